"""Files of samples for `mislab check`: two normal proposals under N3."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from runner import Runner, Usage

CASE = {"target": "normal(0, 1)", "g": "x^2", "proposals": ["normal(-1, 2)", "normal(1, 2)"]}
COUNTS = (10**6, 10**7)


def write_long_table(path: Path, count: int) -> None:
    """Rows of proposal, point and term, with all of the first proposal's rows first."""
    side = np.repeat([-1.0, 1.0], count // 2)
    x = side + 2 * np.random.default_rng(1).normal(size=count)
    mixture = (np.exp(-((x + 1) ** 2) / 8) + np.exp(-((x - 1) ** 2) / 8)) / 4
    np.save(path, np.column_stack([(side + 3) / 2, x, x * x * np.exp(-x * x / 2) / mixture]))


def measure(runner: Runner) -> Iterator[tuple[str, Usage, Usage]]:
    case = runner.write(CASE)
    text, array = runner.scratch / "samples.csv", runner.scratch / "samples.npy"
    of_text, of_array = [], []
    for count in COUNTS:
        runner.usage("run", case, "--scheme", "N3", "--replicates", count // 2, "--samples", text)
        of_text.append(runner.usage("check", case, text, "--scheme", "N3", "--strict"))
        text.unlink()
        write_long_table(array, count)
        of_array.append(runner.usage("check", case, array, "--scheme", "N3", "--strict"))
        array.unlink()
    yield "Text, as `run` writes it", of_text[0], of_text[1]
    yield "A long table in `.npy`, sorted by proposal", of_array[0], of_array[1]
