"""Python functions in a case; progress; the interpreter's lock; Ctrl-C; and loading."""

import dataclasses
import gc
import itertools
import math
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import mislab
from mislab import Breakpoint, Case, Function, Stream, Tail

BELL = Function(log_density=lambda x: -x * x / 2, breakpoints=[Breakpoint(0, width=1)],
                tails=Tail(power=2, rate=1 / 2))
WIDE = Function(log_density=lambda x: -x * x / 8 - math.log(2 * math.sqrt(2 * math.pi)),
                sample=lambda stream: 2 * stream.normal(), normalised=True,
                breakpoints=[Breakpoint(0, width=2)], tails=Tail(2, 1 / 8))
ENDLESS = 10**12


class Fault(Exception):
    pass


def failing(function: Any, calls: int) -> Callable[[Any], Any]:
    count = itertools.count()

    def wrapped(argument: Any) -> Any:
        if next(count) >= calls:
            raise Fault
        return function(argument)

    return wrapped


def python(code: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, "-B", "-c", code], env=os.environ | variables,
                          capture_output=True, text=True, check=False)


def test_described_functions_have_the_closed_form() -> None:
    """For q = normal(0, s), the second moment of the weight is s^2/sqrt(2 s^2 - 1)."""
    case = Case(target=BELL, proposals=[{"density": WIDE, "samples": 2}], blocks=3)
    result = mislab.exact(case, scheme="N1")
    assert result[0]["variance"] == pytest.approx((4 / math.sqrt(7) - 1) / 6, rel=1e-9)
    assert result[0]["basis"] == "heuristic"
    del case
    gc.collect()
    assert result.figures


def test_a_plain_function_is_simulated_but_not_solved() -> None:
    case = Case(target="iid(normal(0, 1), 2)", g=lambda x: x @ x, dimension=2,
                proposals=["iid(normal(0, 1), 2)"])
    mean = mislab.run(case, scheme="N1", replicates=10_000)[0]["mean"]
    assert mean == pytest.approx(2, abs=0.1)  # five standard errors
    result = mislab.exact(case, scheme="N1")
    assert result[0]["status"] == "undecided" and "breakpoints" in repr(result)
    with pytest.raises(ValueError, match="(?s)give `Z`.*breakpoints"):
        mislab.run(Case(target=lambda x: math.exp(-x * x), proposals=["normal(0, 1)"]))


def test_an_exception_comes_back_from_any_stage() -> None:
    commands: list[Callable[[Case], object]] = [
        lambda case: mislab.run(case, replicates=ENDLESS, threads=2), mislab.verify]
    for calls, command in itertools.product((0, 3, 100, 3000), commands):
        for target, proposal in (
            (dataclasses.replace(BELL, log_density=failing(BELL.log_density, calls)), WIDE),
            (BELL, dataclasses.replace(BELL, log_density=failing(BELL.log_density, calls))),
            (BELL, dataclasses.replace(WIDE, sample=failing(WIDE.sample, calls))),
        ):
            with pytest.raises(Fault):
                command(Case(target=target, proposals=[proposal, WIDE]))


def test_misuse_is_refused() -> None:
    kept: list[Stream] = []

    def keep(stream: Stream) -> float:
        kept.append(stream)
        return kept[0].normal()

    wrong: dict[str, dict[str, Any]] = {
        "one real number": {"g": lambda x: None},
        "2 coordinates": {"proposals": [dataclasses.replace(WIDE, sample=lambda _: (1, 2))]},
        "a stream lasts": {"proposals": [dataclasses.replace(WIDE, sample=keep)]},
        "the function shows": {"target": dataclasses.replace(BELL, tails=Tail(2, 5))},
        "support": {"target": dataclasses.replace(BELL, support=[1])},
        "cannot have domain": {"domain": [0, 1]},
        "whole numbers": {"proposals": ["poisson(2)"]},
    }
    for message, keys in wrong.items():
        keys = {"target": BELL, "proposals": [WIDE], **keys}
        with pytest.raises(ValueError, match=message):
            mislab.run(Case(**keys), replicates=10)


def test_progress_ends_at_the_total() -> None:
    seen: list[tuple[Any, ...]] = []
    mislab.sweep("two-modes-close", {"mu": "0:1:5"}, progress=lambda *state: seen.append(state))
    assert seen[-1][1] == seen[-1][2] > 0


def test_progress_is_printed(capsys: pytest.CaptureFixture[str],
                             monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("mislab._progress.QUIET_SECONDS", 0)
    mislab.exact("two-modes-close")
    assert capsys.readouterr().err == ""
    mislab.exact("two-modes-close", progress=True)
    assert "mislab exact: " in capsys.readouterr().err


def test_ctrl_c_stops_an_endless_call() -> None:
    """The timer's thread can run only if the interpreter's lock has been released."""
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        mislab.run("two-modes-close", replicates=ENDLESS, threads=2)
    for thread in threading.enumerate():
        if thread.name == "mislab":
            thread.join()
    assert mislab.exact("two-modes-close").passed


def test_it_works_without_numpy_scipy_and_pandas() -> None:
    done = python("""
import random, sys
sys.modules.update(numpy=None, scipy=None, pandas=None)
import mislab
random.seed(1)
case = mislab.Case(target="uniform(0, 1)", g="x", proposals=["uniform(0, 1)"])
mislab.check(case, estimates=[random.random() for _ in range(20000)], scheme="N1").assert_passed()
""")
    assert done.returncode == 0, done.stderr


def test_a_missing_system_library_is_named(tmp_path: Path) -> None:
    built = Path(os.environ["MISLAB_LIBRARY"]).read_bytes()
    (tmp_path / "libmislab.so").write_bytes(built.replace(b"libgsl.so.", b"libgsl.no."))
    done = python("import mislab", MISLAB_LIBRARY=str(tmp_path / "libmislab.so"))
    assert "ImportError" in done.stderr and "install libgsl-dev" in done.stderr
