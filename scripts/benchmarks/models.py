"""Logistic regressions on simulated tables, beside the same models spelled out term by term."""

from pathlib import Path

import numpy as np
import regressions
from runner import Runner, Usage

ROWS = (30, 200, 2000, 20000)
LONGEST_TWIN = 200  # one of 2,000 rows is too long for the oracle to decide


def write(runner: Runner, dimension: int, count: int, spelled_out: bool = False) -> Path:
    random = np.random.default_rng(count)
    design = np.column_stack([np.ones(count), random.normal(size=(count, dimension - 1)).round(4)])
    y = random.random(count) < 1 / (1 + np.exp(-design @ np.linspace(0.3, -0.8, dimension)))
    signed = np.where(y, -1.0, 1.0)[:, None] * design
    mode, factor = regressions.whiten(signed)
    scale = 0.75 * (factor @ factor.T + (factor @ factor.T).T)
    prior = f"iid(normal(0, {regressions.PRIOR_SD}), {dimension})"
    fitted = f"multi_student_t(4, {mode.round(4).tolist()}, {scale.round(9).tolist()})"
    case: dict[str, object] = {
        "g": "x2",
        "proposals": [fitted, prior],
    }
    if spelled_out:
        sums = ("+".join(f"({c})*x{k + 1}" for k, c in enumerate(row)) for row in signed)
        terms = "+".join(f"log1p(exp({eta}))" for eta in sums)
        return runner.write({**case, "target": f"{prior}*exp(-({terms}))"})
    table = runner.scratch / f"table-{dimension}-{count}.csv"
    names = [f"a{k}" for k in range(2, dimension + 1)]
    cells = np.column_stack([design[:, 1:], y])
    np.savetxt(table, cells, "%g", ",", header=",".join([*names, "y"]), comments="")
    eta = " + ".join(["x1", *(f"{name}*x{name[1:]}" for name in names)])
    target = f"{prior}*prod(obs, bernoulli(y | inv_logit({eta})))"
    return runner.write({**case, "data": {"obs": table.name}, "target": target})


def measure(runner: Runner, dimension: int, count: int, spelled_out: bool = False) -> Usage:
    return runner.usage("exact", write(runner, dimension, count, spelled_out))
