"""A translated distribution has SciPy's own density: the same mass, mean and probabilities."""

from typing import Any

import numpy as np
import pytest
from scipy import stats

import mislab
from mislab import _distributions as translations

SHAPES = {"a": 2.5, "b": 3.5, "beta": 1.5, "c": 3.25, "df": 5, "dfd": 7, "dfn": 3, "mu": 0.8,
          "s": 0.6, "n": 7, "p": 0.3, "low": -2, "high": 5}
OWN_SHAPES = {"erlang": (3,), "triang": (0.3,), "skewnorm": (-2,)}


def freeze(name: str, **placing: float) -> Any:
    generator = getattr(stats, name)
    names = (generator.shapes or "").replace(",", " ").split()
    return generator(*OWN_SHAPES.get(name, [SHAPES[shape] for shape in names]), **placing)


def assert_same_law(law: Any) -> None:
    """With Z = 1 given, I is the density's own integral below a point. It is also the proposal."""
    points = law.ppf([0.2, 0.7])
    case = mislab.Case(target=law, Z=1, g=[1, *(f"x <= {point}" for point in points)],
                       proposals=[law])
    rows = mislab.exact(case, scheme="N1", threads=1)
    masses = [1, *law.cdf(points)]
    assert [row["I"] for row in rows] == pytest.approx(masses, rel=1e-8), case
    assert [row["variance"] for row in rows] == pytest.approx(
        [p * (1 - p) for p in masses], abs=1e-8), case


def test_continuous_distributions() -> None:
    for name in {**translations.FAMILIES, **translations.DENSITIES}:
        assert_same_law(freeze(name, loc=-1.5, scale=0.4))
    for name in translations.UNSHIFTED_FAMILIES.keys() - translations.MASSES.keys():
        assert_same_law(freeze(name))
        assert_same_law(freeze(name, scale=2.5))
    for law in (stats.truncnorm(-1, np.inf), stats.truncnorm(9, 11), stats.truncnorm(-np.inf, -1),
                stats.triang(0), stats.triang(1), stats.gamma(scale=2, a=0.5), stats.t(3, 1, 2)):
        assert_same_law(law)


def test_discrete_distributions() -> None:
    for name in translations.MASSES:
        assert_same_law(freeze(name))
        assert_same_law(freeze(name, loc=-3))
    assert_same_law(stats.hypergeom(20, 7, 12))
    assert_same_law(stats.rv_discrete(values=([-1, 2, 7], [0.25, 0.25, 0.5]))(loc=1))


def test_multivariate_distributions() -> None:
    mean, matrix = [1, -2], [[2, 0.6], [0.6, 1]]
    for law, covariance in ((stats.multivariate_normal(mean, matrix), 0.6),
                            (stats.multivariate_t(mean, matrix, df=6), 0.6 * 6 / 4)):
        case = mislab.Case(target=law, g="x1*x2", proposals=[law])
        row = mislab.exact(case, scheme="N1", threads=1)[0]
        assert row["I"] == pytest.approx(covariance - 2, rel=1e-6)


def test_another_distribution_is_called() -> None:
    class Ramp(stats.rv_continuous):  # type: ignore[misc]
        def _pdf(self, x: Any) -> Any:
            return 2 * x

        def _ppf(self, p: Any) -> Any:
            return np.sqrt(p)

    case = mislab.Case(integrand="x*between(0, 1)", proposals=[Ramp(a=0, b=1, name="norm")()])
    assert mislab.run(case, scheme="N1", replicates=50)[0]["mean"] == pytest.approx(0.5)


def test_what_cannot_be_translated_is_refused() -> None:
    refused = {
        "not defined": stats.norm(0, -1),
        "several distributions": stats.norm([0, 1], 1),
        "needs its parameters": stats.gamma,
        "dirichlet": stats.dirichlet([1, 2]),
        "repeats": stats.vonmises(1),
        "too many points": stats.zipf(3),
        "not whole": stats.binom(3, 0.5, loc=0.5),
        "discrete and continuous": stats.poisson(2),
        "would cut": stats.rayleigh(),
    }
    for message, law in refused.items():
        with pytest.raises(ValueError, match=message):
            mislab.Case(target=stats.norm, proposals=[law], domain=[0, 5])
