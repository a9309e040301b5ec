"""The functions give what the program gives, and their results can be read and shown."""

import base64
import inspect
import json
import math
import os
import re
import shlex
import subprocess
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mislab


def program(line: str, folder: Path) -> subprocess.CompletedProcess[str]:
    command = [os.environ["MISLAB_PROGRAM"], *shlex.split(line)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_each_function_gives_the_programs_rows_and_exit_code(tmp_path: Path) -> None:
    results = {
        "exact two-modes-close --set mu=1/3 --scheme R2,N3 --certify":
            mislab.exact("two-modes-close", set={"mu": Fraction(1, 3)}, scheme=["R2", "N3"],
                         certify=True),
        "exact two-modes-close --set mu=30 --fields scheme,variance":
            mislab.exact(case="two-modes-close", set="mu=30", fields=("scheme", "variance")),
        "run two-modes-close --replicates 1000 --seed 7":
            mislab.run("two-modes-close", replicates=1e3, seed=np.int64(7)),  # type: ignore
        "verify two-modes-close --scheme N3 --effort quick":
            mislab.verify("two-modes-close", scheme="N3", effort="quick"),
        "check two-modes-close --scheme N3 --plan":
            mislab.check("two-modes-close", scheme="N3", plan=True),
        "sweep row-of-normal --vary N=2,3 --vary scale=1:2:3 --compare R2/R3":
            mislab.sweep("row-of-normal", {"N": np.arange(2, 4), "scale": "1:2:3"},
                         compare="R2/R3"),
        "optimise row-of-normal --minimise N3 --over scale=0.8:3":
            mislab.optimize("row-of-normal", minimize="N3", over={"scale": (0.8, 3)}),
        "probe 'pDM <= N3' -N 4 --partition 1,2/3,4 --effort quick":
            mislab.probe("pDM <= N3", N=4, partition=[[1, 2], [3, 4]], effort="quick"),
        "prove 'R1 >= N3' -N 2..3": mislab.prove("R1 >= N3", N=range(2, 4)),
        "reproduce": mislab.reproduce(),
    }
    for line, result in results.items():
        done = program(f"{line} --json --no-report", tmp_path)
        saved = {"witness": None, "proof": None}  # only the program saves these unasked
        rows = json.loads(done.stdout)["results"]
        assert len(rows) > 0, line
        assert [row | saved for row in result] == [row | saved for row in rows], line
        assert result.exit_code == done.returncode, line
        assert result.passed is bool(result) is (done.returncode == 0), line


def test_every_command_and_option_is_in_a_signature(tmp_path: Path) -> None:
    listing = program("--help", tmp_path).stdout
    commands = re.findall(r"^  ([a-z]+) {2,}[A-Z]", listing, re.MULTILINE)
    assert {"exact", "prove"} <= set(commands)
    program_only = {"json", "csv", "latex", "checkpoint", "quiet", "help", "version"}
    for command in commands:
        function = getattr(mislab, command)
        options = re.findall(r"^  --?([\w-]+)", program(f"{command} --help", tmp_path).stdout, re.M)
        keywords = {option.replace("-", "_") for option in options} - program_only
        assert "seed" in keywords and keywords <= set(inspect.signature(function).parameters)
        assert all(f"    {keyword} (" in function.__doc__ for keyword in keywords)


def test_nothing_is_written_unasked(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    mislab.probe("N3 >= R1", N=2, effort="quick")._repr_html_()
    assert list(tmp_path.iterdir()) == []
    assert mislab.exact("two-modes-close").report("report").is_file()


def test_a_witness_is_a_case() -> None:
    witness = mislab.probe("N3 >= R1", N=2, effort="quick").table("witnesses")[0]["text"]
    n3, r1 = mislab.exact(witness, scheme=["N3", "R1"])
    assert Fraction(n3["rational"]) < Fraction(r1["rational"])


def test_a_case_with_data_has_the_conjugate_posterior(tmp_path: Path) -> None:
    frame = pd.DataFrame({"who": ["a", "b\"", None], "gap": math.nan, "y": [0.5, 1.25, -0.25]})
    frame.to_csv(tmp_path / "obs.csv", index=False)
    for table in (frame, {"y": frame.y.to_numpy()}, frame[["y"]].to_records(index=False),
                  tmp_path / "obs.csv"):
        case = mislab.Case(data={"obs": table}, target="normal(0, 1)*prod(obs, normal(y | x, 1))",
                           g="x", proposals=["normal(0, 1)"])
        assert mislab.exact(case, scheme="N3")[0]["I"] == pytest.approx(1.5 / 4, rel=1e-10)
    case.save(tmp_path / "case.yaml")
    assert mislab.exact(tmp_path / "case.yaml", scheme="N3")[0]["I"] == pytest.approx(1.5 / 4)


def test_schemes_may_be_a_dictionary() -> None:
    own, built_in = mislab.exact("two-modes-close", schemes={"mine": {"weighting": "(n*q)^2"}},
                                 scheme=["mine", "power"])
    assert own["variance"] == pytest.approx(built_in["variance"], rel=1e-9)


def test_a_frame_tells_infinite_from_missing() -> None:
    narrow = mislab.Case(target="normal(0, 1)", proposals=["normal(0, 0.5)"])
    frame = mislab.exact(narrow, "two-modes-close", scheme="R3").to_pandas()
    assert list(frame.variance) == [math.inf, pytest.approx((1 + 0.5**2) / 2)]
    assert list(frame.log10_variance.isna()) == [True, False]


def test_a_notebook_shows_the_table_and_the_figures(monkeypatch: pytest.MonkeyPatch) -> None:
    page = mislab.sweep("two-modes-close", {"mu": [0, 1, 2]}, scheme="R3")._repr_html_()
    assert "<table" in page and ">2.5<" in page
    assert b"<svg" in base64.b64decode(re.findall(r"base64,([^\"]+)", page)[0])
    monkeypatch.setenv("PATH", "/nonexistent")
    page = mislab.exact("two-modes-close")._repr_html_()
    assert "<table" in page and "gnuplot" in page


def test_bad_input_is_a_value_error_that_names_the_cause() -> None:
    name = "two-modes-close"
    calls: dict[str, Callable[[], object]] = {
        "did you mean scheme": lambda: mislab.exact(name, shceme="N3"),
        "nowhere: cannot be opened": lambda: mislab.exact("nowhere"),
        "missing: cannot be opened": lambda: mislab.verify(name, "missing", effort="quick"),
        "whole number": lambda: mislab.run(name, replicates=-1),
        "True or False": lambda: mislab.exact(name, certify="no"),
        "null character": lambda: mislab.probe("R2 >= R3\0"),
        "a case is a Case": lambda: mislab.exact(3),  # type: ignore
        "use scheme": lambda: mislab.exact(name, schemes=["R2"]),
        "no field": lambda: mislab.exact(name, fields="varience"),
        "did you mean 'blocks'": lambda: mislab.Case(target="1", proposals=["1"], blokcs=2),
        "sd must be positive": lambda: mislab.exact({"target": 1, "proposals": "normal(0, -1)"}),
    }
    for message, call in calls.items():
        with pytest.raises(ValueError, match=message):
            call()
