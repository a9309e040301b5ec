"""The oracle beside hcubature, on two logistic regressions that are spelled out term by term."""

import json
import math
import re
from pathlib import Path

import numpy as np
from runner import Runner

CASES = Path(__file__).resolve().parents[2] / "verify/tests/oracle/hard"
SIX = "R1,R2,R3,N1,N2,N3"
TOLERANCE = 1e-6
PRIOR_SD = 2.5
DEGREES = 4


def path(dimension: int) -> Path:
    return CASES / f"logistic-{dimension}-spelled-out.yaml"


def read_rows(text: str) -> np.ndarray:
    """The coefficients of each term log1p(exp(row . x))."""
    terms = re.findall(r"log1p\(exp\((-?)\(x1(.*?)\)\)\)", text)
    slopes = [[float(number) for number in re.findall(r"\((.*?)\)", rest)] for _, rest in terms]
    signs = np.array([-1.0 if minus else 1.0 for minus, _ in terms])
    return signs[:, None] * np.column_stack([np.ones(len(terms)), slopes])


def whiten(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The posterior's mode by Newton's method, and the Cholesky factor of the inverse Hessian."""
    mode = np.zeros(rows.shape[1])
    for _ in range(20):
        p = 1 / (1 + np.exp(-rows @ mode))
        hessian = (rows.T * p * (1 - p)) @ rows + np.eye(len(mode)) / PRIOR_SD**2
        mode = mode - np.linalg.solve(hessian, rows.T @ p + mode / PRIOR_SD**2)
    return mode, np.linalg.cholesky(np.linalg.inv(hessian))


def hcubature(runner: Runner, dimension: int) -> tuple[float, dict[str, float]]:
    """Its CPU seconds, without the whitening, and the variances that its integrals give."""
    text = "".join(path(dimension).read_text().split())
    rows = read_rows(text)
    mode, factor = whiten(rows)
    location, scale = json.loads("[" + re.findall(r"multi_student_t\(4,(.*?)\)", text)[0] + "]")
    constant = math.gamma((DEGREES + dimension) / 2) / math.gamma(DEGREES / 2)
    constant /= math.sqrt((DEGREES * math.pi) ** dimension * np.linalg.det(scale))
    spare = (0, 3 - dimension)
    matrices = np.hstack([np.pad(factor, spare), np.pad(np.linalg.inv(scale), spare)])
    arrays = (np.pad(mode, spare), np.pad(location, spare), matrices, np.pad(rows, ((0, 0), spare)))
    numbers = [float(number) for array in arrays for number in array.ravel()]
    words = runner.output([runner.timer, "hcubature", dimension, TOLERANCE, constant, *numbers])
    *integrals, rate = map(float, words.split())
    z, u, by_t, by_prior, by_psi, share = np.array(integrals) * np.linalg.det(factor)
    n1 = ((by_t + by_prior) / 2 - u * u) / 2
    n3 = (by_psi - (share**2 + (2 * u - share) ** 2) / 2) / 2
    return 1 / rate, {"N1": n1 / z**2, "N3": n3 / z**2}


def measure(runner: Runner, dimension: int) -> tuple[float, float, float, float]:
    """hcubature's seconds, the oracle's for the same variances, and those of all of `exact`, which
    adds the kurtosis, on one thread and on two."""
    yardstick, variances = hcubature(runner, dimension)
    for result in runner.rows("exact", path(dimension), "--scheme", "N1,N3"):
        if not math.isclose(result["variance"], variances[result["scheme"]], rel_tol=TOLERANCE):
            raise RuntimeError(f"hcubature and the oracle disagree on {result['scheme']}")
    ours = 1 / runner.rate("oracle", path(dimension), SIX, "best")
    arguments = ("exact", path(dimension), "--scheme", SIX)
    one, two = (runner.usage(*arguments, threads=count, repeats=2).wall for count in (1, 2))
    return yardstick, ours, one, two
