"""check takes data in each of Python's forms, and serves as an assertion."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mislab

CASE = mislab.Case(target="normal(0, 1)", g="x", proposals=[stats.norm(-1, 2), "normal(1, 2)"])
X = np.random.default_rng(1).normal([-1, 1], 2, (20_000, 2))
WEIGHTS = stats.norm.pdf(X) / ((stats.norm.pdf(X, -1, 2) + stats.norm.pdf(X, 1, 2)) / 2)
TERMS = X * WEIGHTS


def observed(**data: Any) -> list[float]:
    result = mislab.check(CASE, scheme="N3", **data)
    result.assert_passed()
    return [row["observed"] for row in result if row["check"] in ("mean", "variance")]


def test_every_form_of_the_data_is_read_alike(tmp_path: Path) -> None:
    np.save(tmp_path / "terms.npy", TERMS)
    long = {"proposal": np.tile([1, 2], len(X)), "x": X.reshape(-1, 1), "term": TERMS.ravel()}
    estimates = TERMS.mean(axis=1)
    forms: list[dict[str, Any]] = [
        {"terms": TERMS}, {"terms": np.asfortranarray(TERMS)}, {"terms": TERMS.astype(">f8")},
        {"terms": TERMS.ravel()}, {"terms": TERMS.tolist()}, {"terms": TERMS[:, None, :]},
        {"terms": pd.DataFrame(TERMS)}, {"terms": tmp_path / "terms.npy"}, {"file": TERMS},
        {"terms": pd.DataFrame(TERMS, columns=["term1", "term2"]).assign(label="a, b")},
        {"estimates": estimates}, {"estimates": pd.Series(estimates)},
        {"estimates": iter(estimates)}, {"file": pd.DataFrame({"time": 0.5, "est": estimates})},
        {"samples": long},
        {"samples": pd.DataFrame({"proposal": long["proposal"], "x1": X.ravel(),
                                  "log_weight": np.log(WEIGHTS).ravel()}).set_index("proposal")},
    ]
    for form in forms:
        mean, variance = observed(**form)
        assert mean == pytest.approx(estimates.mean(), rel=1e-9)
        # Samples with no replicate numbers are grouped anew, which changes the observed variance.
        assert "samples" in form or variance == pytest.approx(estimates.var(), rel=1e-3)


def test_a_failure_gives_its_reasons() -> None:
    result = mislab.check(CASE, terms=TERMS + 0.1, scheme="N3")
    assert not result.passed and not result and result.exit_code == 1
    reason = next(row["reason"] for row in result if row["check"] == "mean")
    assert reason in repr(result)
    with pytest.raises(AssertionError, match="mean: fail") as failure:
        result.assert_passed()
    assert reason in str(failure.value)


def test_undecided_is_no_pass() -> None:
    with pytest.raises(AssertionError, match="undecided.*replicates"):
        mislab.check(CASE, terms=TERMS[:10], scheme="N3").assert_passed()


def test_bad_data_are_refused() -> None:
    few = TERMS[:50]
    bad = [np.where(few > 1, np.nan, few), np.ma.masked_greater(few, 1), few.T, few * 1j,
           np.empty((0, 2)), [], {}, 3.5, [[1.5, 2.5], [1.5]], [[1.5, None]] * 9, object(),
           {"term1": [1.5, 2.5], "term2": [1.5]}, pd.DataFrame({"term1": [], "term2": []}),
           pd.DataFrame(few, columns=["term1", "term2"]).assign(scheme=["N3", "R3"] * 25)]
    for data in bad:
        with pytest.raises(ValueError):
            mislab.check(CASE, terms=data, scheme="N3")
    with pytest.raises(ValueError, match="exactly one"):
        mislab.check(CASE, terms=few, estimates=few[:, 0], scheme="N3")
