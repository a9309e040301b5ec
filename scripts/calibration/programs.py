"""Correct programs, whose output `mislab check` should fail at most one time in twenty.

scripts/calibrate starts it as `programs.py MISLAB SEEDS`. It prints a line for each program, with
its name and the numbers of runs that failed and that were undecided.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Array = Any
Random = Any
DRAWS = 20000


class Program(NamedTuple):
    case: str
    options: str
    write: Callable[[Random], Array]


def normal(x: Array, mean: float, deviation: float) -> Array:
    return np.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))


def samples(*columns: Array) -> Array:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def two_points(random: Random, count: int, chance: float) -> Array:
    """The mean and the variance of a uniform draw, with all the variance in one rare value."""
    hit = random.random(count) < chance
    return 0.5 + (hit - chance) / np.sqrt(12 * chance * (1 - chance))


def error_bars(random: Random, divisor: int) -> Array:
    terms = random.exponential(size=(DRAWS, 5))
    return np.column_stack([terms.mean(1), terms.std(1, ddof=5 - divisor) / np.sqrt(5)])


def sorted_table(random: Random) -> Array:
    proposal = np.repeat([1, 2], DRAWS)
    x = 2 * proposal - 3 + 2 * random.normal(size=2 * DRAWS)
    term = 2 * x * x * normal(x, 0, 1) / (normal(x, -1, 2) + normal(x, 1, 2))
    return np.column_stack([proposal, x, term])[np.argsort(term)]


def coupled(random: Random) -> Array:
    """The density x1 + x2 is an even mixture of 2 x1 and 2 x2."""
    x = random.random((DRAWS, 2))
    first = random.random(DRAWS) < 0.5
    x = np.where(np.column_stack([first, ~first]), np.sqrt(x), x)
    return samples(*x.T, x.prod(1) / x.sum(1))


def independent(random: Random) -> Array:
    x = random.random((DRAWS, 3))
    return samples(*x.T, x.prod(1))


def failing(random: Random) -> Array:
    """Directions about the normal, of which a quarter fall below the horizon."""
    z = 2 * np.sqrt(random.random(DRAWS)) - 1
    turn = 2 * np.pi * random.random(DRAWS)
    sine = np.sqrt(1 - z * z)
    term = 4 * np.pi * np.maximum(z, 0) / (1 + z)
    return samples(sine * np.cos(turn), sine * np.sin(turn), z, term)


def counts(random: Random) -> Array:
    x = random.poisson(4, DRAWS)
    return samples(x, np.e * 0.75**x)


def pole(random: Random) -> Array:
    x = random.beta(1, 0.01, DRAWS)
    return samples(x, x)


def infinite_variance(random: Random) -> Array:
    return (0.25 * random.random((2000, 2)) ** -0.75).mean(1)


UNIFORM = "{integrand: x, domain: [0, 1], proposals: ['uniform(0, 1)']}"
AT_MOST = "--scheme N1 --variance-at-most 1"
EXPONENTIAL = "{target: exponential(1), g: x, proposals: [exponential(1)], blocks: 5}"
ERROR_BAR = "--scheme N1 --std-error 2 --checks error-bar"
SAMPLER = "--scheme N1 --input samples --checks sampler,terms"

PROGRAMS = {
    "at-most": Program(UNIFORM, AT_MOST, lambda random: two_points(random, DRAWS, 0.5)),
    "at-most-rare": Program(UNIFORM, AT_MOST, lambda random: two_points(random, DRAWS, 1e-4)),
    "at-most-few": Program(UNIFORM, AT_MOST, lambda random: two_points(random, 5, 0.1)),
    "error-bar": Program(EXPONENTIAL, ERROR_BAR, lambda random: error_bars(random, 4)),
    "error-bar-by-n": Program(EXPONENTIAL, ERROR_BAR, lambda random: error_bars(random, 5)),
    "not-negative": Program(
        "{integrand: 0.25*x^-0.75, domain: [0, 1], proposals: ['uniform(0, 1)'], blocks: 2}",
        "--scheme N1 --checks mean",
        infinite_variance,
    ),
    "heavy-terms": Program(
        "{integrand: x^-0.7, domain: [0, 1], proposals: ['uniform(0, 1)'], blocks: 2}",
        "--scheme N1",
        lambda random: random.random((2 * DRAWS, 2)) ** -0.7,
    ),
    "sorted-table": Program(
        "{target: 'normal(0, 1)', g: x^2, proposals: ['normal(-1, 2)', 'normal(1, 2)']}",
        "--scheme N3 --input samples",
        sorted_table,
    ),
    "coupled-cells": Program(
        "{integrand: x1*x2, domain: [0, 1], proposals: [x1 + x2]}", SAMPLER, coupled
    ),
    "pairs-of-axes": Program(
        "{integrand: x1*x2*x3, domain: [0, 1], proposals: ['iid(uniform(0, 1), 3)']}",
        SAMPLER,
        independent,
    ),
    "failing-directions": Program(
        "{integrand: x3, domain: hemisphere,"
        " proposals: [{density: (1 + x3)/(4*pi), normalise: false}]}",
        SAMPLER,
        failing,
    ),
    "whole-numbers": Program("{target: poisson(3), proposals: [poisson(4)]}", SAMPLER, counts),
    "onto-a-pole": Program(
        "{target: 'beta(1, 0.01)', g: x, proposals: ['beta(1, 0.01)']}", SAMPLER, pole
    ),
}


def main() -> int:
    mislab, seeds = sys.argv[1], int(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        case, data = Path(folder) / "case.yaml", Path(folder) / "data.npy"
        for name, program in PROGRAMS.items():
            case.write_text(program.case)
            command = [mislab, "check", str(case), str(data), *program.options.split()]
            command += ["--alpha", "0.05", "--threads", "1", "--no-report"]
            codes = []
            for seed in range(1, seeds + 1):
                np.save(data, program.write(np.random.default_rng(seed)))
                done = subprocess.run(command, capture_output=True, text=True, check=False)
                if done.returncode not in (0, 1, 3):
                    print(f"{name}: {done.stderr}", file=sys.stderr)
                    return 2
                codes.append(done.returncode)
            print(name, codes.count(1), codes.count(3), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
