"""SciPy's frozen distributions as formulas, with SciPy's own parameters."""

import math
import numbers
import sys
from typing import Any, NamedTuple, Optional

from ._values import scalar_text

# The distributions that are families of the library, whatever their loc and scale.
FAMILIES = {
    "cauchy": "cauchy({loc}, {scale})",
    "gennorm": "gen_normal({loc}, {scale}, {beta})",
    "laplace": "laplace({loc}, {scale})",
    "logistic": "logistic({loc}, {scale})",
    "norm": "normal({loc}, {scale})",
    "t": "student_t({df}, {loc}, {scale})",
    "uniform": "uniform({loc}, {loc} + {scale})",
}

# Those that are families if loc is 0. Where the formula has no {scale}, that must be 1.
UNSHIFTED_FAMILIES = {
    "arcsine": "beta(1/2, 1/2)",
    "bernoulli": "bernoulli({p})",
    "beta": "beta({a}, {b})",
    "binom": "binomial({n}, {p})",
    "chi2": "gamma({df}/2, 1/(2*{scale}))",
    "erlang": "gamma({a}, 1/{scale})",
    "expon": "exponential(1/{scale})",
    "gamma": "gamma({a}, 1/{scale})",
    "lognorm": "lognormal(log({scale}), {s})",
    "pareto": "pareto({scale}, {b})",
    "poisson": "poisson({mu})",
    "powerlaw": "beta({a}, 1)",
}

# The densities f(y) of SciPy's reference guide, where y = (x - loc)/scale. That of x is f(y)/scale.
DENSITIES = {
    "arcsine": "beta({y} | 1/2, 1/2)",
    "beta": "beta({y} | {a}, {b})",
    "betaprime": "({y} > 0)*{y}^({a} - 1)*(1 + {y})^(-{a} - {b})"
                 "*exp(lgamma({a} + {b}) - lgamma({a}) - lgamma({b}))",
    "chi": "({y} > 0)*{y}^({df} - 1)*exp(-{y}^2/2 - lgamma({df}/2))/2^({df}/2 - 1)",
    "chi2": "gamma({y} | {df}/2, 1/2)",
    "erlang": "gamma({y} | {a}, 1)",
    "expon": "exponential({y} | 1)",
    "f": "({y} > 0)*{dfd}^({dfd}/2)*{dfn}^({dfn}/2)*{y}^({dfn}/2 - 1)"
         "*({dfd} + {dfn}*{y})^(-({dfn} + {dfd})/2)"
         "*exp(lgamma(({dfn} + {dfd})/2) - lgamma({dfn}/2) - lgamma({dfd}/2))",
    "fisk": "({y} > 0)*{c}*{y}^({c} - 1)/(1 + {y}^{c})^2",
    "gamma": "gamma({y} | {a}, 1)",
    "gumbel_l": "exp({y} - exp({y}))",
    "gumbel_r": "exp(-{y} - exp(-{y}))",
    "halfcauchy": "({y} >= 0)*2*cauchy({y} | 0, 1)",
    "halfnorm": "({y} >= 0)*2*normal({y} | 0, 1)",
    "hypsecant": "1/(pi*cosh({y}))",
    "invgamma": "({y} > 0)*{y}^(-{a} - 1)*exp(-1/{y} - lgamma({a}))",
    "invgauss": "({y} > 0)*{y}^(-3/2)*exp(-({y} - {mu})^2/(2*{y}*{mu}^2))/sqrt(2*pi)",
    "levy": "({y} > 0)*{y}^(-3/2)*exp(-1/(2*{y}))/sqrt(2*pi)",
    "loggamma": "exp({c}*{y} - exp({y}) - lgamma({c}))",
    "lognorm": "lognormal({y} | 0, {s})",
    "loguniform": "between({y}, {a}, {b})/({y}*log({b}/{a}))",
    "lomax": "({y} >= 0)*{c}*(1 + {y})^(-{c} - 1)",
    "maxwell": "({y} > 0)*sqrt(2/pi)*{y}^2*exp(-{y}^2/2)",
    "pareto": "pareto({y} | 1, {b})",
    "powerlaw": "beta({y} | {a}, 1)",
    "rayleigh": "({y} > 0)*{y}*exp(-{y}^2/2)",
    "reciprocal": "between({y}, {a}, {b})/({y}*log({b}/{a}))",
    "semicircular": "between({y}, -1, 1)*2/pi*sqrt(1 - {y}^2)",
    "skewnorm": "2*normal({y} | 0, 1)*Phi({a}*{y})",
    "triang": "(between({y}, 0, {c})*2*{y}/{c} + between({y}, {c}, 1)*2*(1 - {y})/(1 - {c}))",
    "truncexpon": "between({y}, 0, {b})*exp(-{y})/(-expm1(-{b}))",
    "truncnorm": "between({y}, {a}, {b})*normal({y} | 0, 1)/{normal_mass}",
    "weibull_min": "({y} > 0)*{c}*{y}^({c} - 1)*exp(-{y}^{c})",
}

# The same for the masses of whole numbers, which have no scale.
MASSES = {
    "bernoulli": "bernoulli({y} | {p})",
    "betabinom": "({y} >= 0)*({y} <= {n})*exp(lgamma({n} + 1) - lgamma({y} + 1)"
                 " - lgamma({n} - {y} + 1) + lgamma({y} + {a}) + lgamma({n} - {y} + {b})"
                 " - lgamma({n} + {a} + {b}) + lgamma({a} + {b}) - lgamma({a}) - lgamma({b}))",
    "binom": "binomial({y} | {n}, {p})",
    "dlaplace": "tanh({a}/2)*exp(-{a}*abs({y}))",
    "geom": "({y} >= 1)*{p}*(1 - {p})^({y} - 1)",
    "nbinom": "({y} >= 0)*{p}^{n}*(1 - {p})^{y}"
              "*exp(lgamma({y} + {n}) - lgamma({y} + 1) - lgamma({n}))",
    "poisson": "poisson({y} | {mu})",
    "randint": "({y} >= {low})*({y} < {high})/({high} - {low})",
}

# A discrete distribution with no formula here is listed point by point, up to this many.
MOST_LISTED_POINTS = 1000


class Translation(NamedTuple):
    text: Optional[str]  # None if there is no formula
    is_family: bool = False  # which, unlike a plain formula, is not cut by a case's domain
    whole: bool = False
    dimension: int = 1


def is_distribution(value: object) -> bool:
    """Does not import SciPy: whoever holds a distribution has done so."""
    return "scipy.stats" in sys.modules and any(
        kind.__module__.startswith("scipy.stats") for kind in type(value).__mro__)


def name_of(distribution: Any) -> str:
    generator = getattr(distribution, "dist", distribution)
    return getattr(generator, "name", None) or type(generator).__name__.removesuffix("_frozen")


def frozen(distribution: Any) -> Any:
    """One that needs no parameters, such as stats.norm, may be given without them."""
    if not hasattr(distribution, "numargs"):
        return distribution
    if distribution.numargs > 0:
        raise ValueError(f"SciPy's {name_of(distribution)} needs its parameters: "
                         f"{distribution.shapes}")
    return distribution.freeze()


def _number(value: Any) -> str:
    text = scalar_text(value, "a distribution's parameter")
    return f"({text})" if text.startswith("-") or "/" in text else text


def _list(values: Any) -> str:
    items = (_list(v) if isinstance(v, list) else scalar_text(v, "a parameter") for v in values)
    return f"[{', '.join(items)}]"


def _symmetric(matrix: Any) -> str:
    """SciPy reads the lower triangle. A matrix that is far from symmetric is left to be refused."""
    import numpy

    mirrored = numpy.tril(matrix) + numpy.tril(matrix, -1).T
    close = numpy.allclose(matrix, mirrored, rtol=0, atol=1e-12 * abs(matrix).max())
    return _list((mirrored if close else matrix).tolist())


def _multivariate(distribution: Any) -> Translation:
    name = name_of(distribution)
    if name == "multivariate_normal":
        text = f"multi_normal({_list(distribution.mean)}, {_symmetric(distribution.cov)})"
    elif name == "multivariate_t":
        text = (f"multi_student_t({_number(distribution.df)}, {_list(distribution.loc)}, "
                f"{_symmetric(distribution.shape)})")
    else:
        raise ValueError(f"SciPy's {name} is not a frozen distribution on a line, nor a frozen "
                         "multivariate_normal or multivariate_t. Write it as a formula, or as a "
                         "mislab.Function")
    return Translation(text, is_family=True, dimension=int(distribution.dim))


def _parameters(distribution: Any) -> dict[str, Any]:
    import numpy

    shapes = (distribution.dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0, "scale": 1, **dict(zip([*shapes, "loc", "scale"], distribution.args)),
             **distribution.kwds}
    name = name_of(distribution)
    if any(numpy.size(value) != 1 for value in given.values()):
        raise ValueError(f"SciPy's {name} has arrays for parameters, so it is several "
                         "distributions; give each by itself, or use multivariate_normal")
    given = {key: numpy.asarray(value).item() for key, value in given.items()}
    numeric = all(isinstance(value, numbers.Real) for value in given.values())
    if not numeric or numpy.isnan(distribution.support()).any():
        raise ValueError(f"SciPy's {name} is not defined for the parameters {given}")
    return given


def _normal_mass(a: float, b: float) -> str:
    """Phi(b) - Phi(a), taken in the lower tail so that it does not cancel."""
    low, high = (-b, -a) if a > 0 else (a, b)
    upper = "1" if high == math.inf else f"Phi({_number(high)})"
    return upper if low == -math.inf else f"({upper} - Phi({_number(low)}))"


def _listed(distribution: Any) -> Translation:
    """Masses on whole numbers, one by one."""
    name = name_of(distribution)
    low, high = distribution.support()
    generator = distribution.dist
    if hasattr(generator, "xk"):
        points, masses = generator.xk + (low - generator.xk.min()), generator.pk
    elif high - low < MOST_LISTED_POINTS:
        points = [low + k for k in range(int(high - low) + 1)]
        masses = distribution.pmf(points)
    else:
        raise ValueError(f"SciPy's {name} has no formula here, and too many points to list; write "
                         "its mass as a formula, and give integer=['x']")
    if any(point != math.floor(point) for point in points):
        raise ValueError(f"SciPy's {name} has mass at points that are not whole numbers")
    terms = (f"{_number(mass)}*(x == {_number(point)})" for point, mass in zip(points, masses))
    return Translation(f"({' + '.join(terms)})", whole=True)


def translate(distribution: Any) -> Translation:
    from scipy import stats

    distribution = frozen(distribution)
    if not hasattr(distribution, "dist"):
        return _multivariate(distribution)
    given = _parameters(distribution)
    whole = isinstance(distribution.dist, stats.rv_discrete)
    # A user's subclass may have the name of one of SciPy's own.
    name = name_of(distribution)
    if distribution.dist.__class__ is not getattr(stats, name, None).__class__:
        name = ""
    if name == "vonmises":
        raise ValueError("SciPy's vonmises repeats along the whole line, so it is no density "
                         "there; use vonmises_line")
    if whole and (name not in MASSES or given["loc"] % 1 != 0):
        return _listed(distribution)

    texts = {key: _number(value) for key, value in given.items()}
    family = FAMILIES.get(name) or (UNSHIFTED_FAMILIES.get(name) if given["loc"] == 0 else None)
    if family is not None and ("{scale}" in family or given["scale"] == 1):
        texts["loc"] = texts["loc"].strip("()")  # it stands first in its argument
        return Translation(family.format(**texts), is_family=True, whole=whole)
    density = (MASSES if whole else DENSITIES).get(name)
    if density is None:
        return Translation(None)
    if name == "truncnorm":
        texts["normal_mass"] = _normal_mass(given["a"], given["b"])
    y = "x" if given["loc"] == 0 else f"(x - {texts['loc']})"
    if given["scale"] != 1:
        y, density = f"({y}/{texts['scale']})", density + "/{scale}"
    return Translation(f"({density.format(y=y, **texts)})", whole=whole)


def formula(distribution: Any) -> str:
    """The density of a frozen SciPy distribution, as a formula that others can be built from.

    For example, f"0.3*{formula(a)} + 0.7*{formula(b)}" is a mixture, and
    f"product({formula(a)}, {formula(b)})" has two independent axes.
    """
    if not is_distribution(distribution):
        raise ValueError(f"{distribution!r:.60} is not one of SciPy's distributions")
    text = translate(distribution).text
    if text is None:
        raise ValueError(f"SciPy's {name_of(distribution)} has no formula here")
    return text
