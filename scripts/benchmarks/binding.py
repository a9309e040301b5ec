"""`check` on a million terms: on an array from Python, and on its .npy file by the program."""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from audits import CASE
from runner import Runner

TERMS = 10**6
REPEATS = 5


def measure(runner: Runner) -> Iterator[tuple[str, float, float]]:
    """The least CPU seconds of the program, and of the function."""
    os.environ["MISLAB_LIBRARY"] = str(Path(runner.program).with_name("libmislab.so"))
    sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "lib/python"))
    import mislab

    x = np.random.default_rng(1).normal([-1, 1], 2, (TERMS // 2, 2))
    mixture = (np.exp(-((x + 1) ** 2) / 8) + np.exp(-((x - 1) ** 2) / 8)) / 4
    terms = x * x * np.exp(-x * x / 2) / mixture
    case, path = runner.write(CASE), runner.scratch / "terms.npy"
    for name, array in (("Rows in order", terms), ("Columns in order", np.asfortranarray(terms))):
        np.save(path, array)
        program = runner.usage("check", case, path, "--scheme", "N3", repeats=REPEATS).cpu
        seconds = []
        for _ in range(REPEATS):
            start = time.process_time()
            mislab.check(case, terms=array, scheme="N3", threads=1, progress=False).assert_passed()
            seconds.append(time.process_time() - start)
        yield name, program, min(seconds)
