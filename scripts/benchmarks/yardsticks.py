"""The NumPy and SciPy yardsticks. Each runs in a process of its own, and prints JSON.

    yardsticks.py numpy normal|student|product DIMENSION COUNT
    yardsticks.py scipy COUNT
"""

import itertools
import json
import math
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import quad

SCALE = 5.0
DEGREES = 5.0


def log_densities(family: str, x: np.ndarray, mu: np.ndarray) -> Callable[[slice], np.ndarray]:
    """Gives a function from a block of rows to their log densities, up to a constant."""
    if family == "product":
        x, columns = x / (SCALE * DEGREES**0.5), mu.T.copy() / (SCALE * DEGREES**0.5)

        def product(rows: slice) -> np.ndarray:
            total = 1.0
            for axis, column in enumerate(columns):
                factor = x[rows, axis, None] - column
                factor *= factor
                factor += 1
                factor *= total
                total = factor
            np.log(total, out=total)
            total *= -(DEGREES + 1) / 2
            return total

        return product

    # One matrix product gives |x - mu|^2. It is NumPy's quickest way, and loses digits far from 0.
    left = np.column_stack([x, (x * x).sum(1), np.ones(len(x))])
    right = np.vstack([-2 * mu.T, np.ones(len(mu)), (mu * mu).sum(1)]) / SCALE**2
    right *= -0.5 if family == "normal" else 1 / DEGREES

    def elliptical(rows: slice) -> np.ndarray:
        value = left[rows] @ right
        if family == "student":
            np.log1p(value, out=value)
            value *= -(DEGREES + x.shape[1]) / 2
        return value

    return elliptical


def numpy_mixture(family: str, dimension: int, count: int) -> float:
    """Evaluations a second of a blocked log-sum-exp, at the best size of block."""
    rng = np.random.default_rng(1)
    mu = rng.uniform(-20, 20, (count, dimension))
    x = mu[:512] + SCALE * rng.standard_normal(mu[:512].shape)
    block_of = log_densities(family, x, mu)
    result = np.empty(len(x))
    best = math.inf
    for block in (4, 8, 16, 32, 128):
        start = time.process_time()
        for first in range(0, len(x), block):
            rows = slice(first, first + block)
            value = block_of(rows)
            peak = value.max(axis=1)
            value -= peak[:, None]
            np.exp(value, out=value)
            result[rows] = np.log(value.sum(axis=1)) + peak
        best = min(best, time.process_time() - start)
    return len(x) * count / best


def scipy_variances(n: int) -> dict[str, object]:
    """The six variances for the case `line` in cases.py, from one quad for each term."""
    means = [-3 + 6 * k / (n - 1) for k in range(n)]

    def normal(x: float, mu: float, sd: float) -> float:
        return math.exp(-0.5 * ((x - mu) / sd) ** 2) / (sd * math.sqrt(2 * math.pi))

    def u(x: float) -> float:
        return x * (0.5 * normal(x, -1, 1) + 0.5 * normal(x, 2, 1))

    def integral(f: Callable[..., float]) -> float:
        return quad(f, -20, 20, epsabs=1e-12, epsrel=1e-9, limit=200)[0]

    def mixture(indices: Sequence[int]) -> Callable[[float], float]:
        parts = [(means[k], c / len(indices)) for k, c in Counter(indices).items()]
        return lambda x: sum(share * normal(x, mu, 2) for mu, share in parts)

    def second_moment(indices: Sequence[int]) -> float:
        q = mixture(indices)
        return integral(lambda x: u(x) ** 2 / q(x))

    def stratified(indices: Sequence[int]) -> float:
        q = mixture(indices)
        return second_moment(indices) - sum(
            c / n * integral(lambda x, k=k: u(x) * normal(x, means[k], 2) / q(x)) ** 2
            for k, c in Counter(indices).items()
        )

    def probability(indices: Sequence[int]) -> float:
        ways = math.factorial(n) / math.prod(map(math.factorial, Counter(indices).values()))
        return ways / n**n

    start = time.process_time()
    everyone = range(n)
    square = integral(u) ** 2
    own = sum(second_moment([k]) for k in everyone) / n**2 - square / n
    selections = itertools.combinations_with_replacement(everyone, n)
    subsets = (a for size in range(1, n + 1) for a in itertools.combinations(everyone, size))
    variances = {
        "R1": own,
        "N1": own,
        "R2": sum(probability(c) * stratified(c) for c in selections) / n,
        "R3": (second_moment(everyone) - square) / n,
        "N2": sum(second_moment(a) / math.comb(n, len(a)) for a in subsets) / n**2 - square / n,
        "N3": stratified(everyone) / n,
    }
    return {"seconds": time.process_time() - start, "variances": variances}


if __name__ == "__main__":
    if sys.argv[1] == "numpy":
        print(json.dumps(numpy_mixture(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))))
    else:
        print(json.dumps(scipy_variances(int(sys.argv[2]))))
