"""A case made in Python: the text of a case file or, if it has Python functions, a problem."""

import ctypes
import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Optional, Union

from . import _distributions, _library
from ._callbacks import Function, Guard, declare
from ._library import call, encode, library
from ._tables import inline_table
from ._values import is_sequence, plain, scalar_text, yaml_text

# SciPy's distributions have no public type, so they are `object` to a type checker.
Density = Union[str, float, Function, Callable[[Any], Any], object]

LABEL = "case"

# All that mis_problem_options can hold, and the most axes that it takes.
PROBLEM_KEYS = ("name", "target", "g", "integrand", "proposals", "blocks", "power_exponent", "Z")
MOST_DIMENSIONS = 1000


def _count(value: Any, what: str, most: int = 2**63) -> int:
    value = plain(value)
    if not isinstance(value, (int, float)) or not 1 <= value <= most or value % 1 != 0:
        raise ValueError(f"{what} must be a whole number from 1 to {most}, not {value!r:.60}")
    return int(value)


def _positive(value: Any, what: str) -> float:
    value = plain(value)
    if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"beside Python functions, {what} must be a positive number, not "
                         f"{value!r:.60}")
    return float(value)


def _lies_within(support: tuple[float, float], domain: Any) -> bool:
    ends = plain(domain)
    try:
        low, high = ends[0] if len(ends) == 1 else ends
        return float(low) <= support[0] and support[1] <= float(high)
    except (TypeError, ValueError):
        return False


class Case:
    """An estimation problem. The keywords are the keys of a case file.

    target: the density under which the mean of g is wanted, at any scale
    g: the function whose mean is wanted, or a list of them
    integrand: the whole function to be integrated, in place of target and g
    proposals: a list of densities, or of entries such as {"density": ..., "samples": 3}
    data: named tables, each a data frame, a dictionary of columns, a structured array or a path
    dimension: the number of axes, for a case with Python functions

    Each density or function is a formula, a frozen SciPy distribution, a Python function of one
    point, or a Function. Other keys, such as params, domain, blocks, define and schemes, take the
    numbers, lists and dictionaries that they do in a file.
    """

    def __init__(self, *, target: Optional[Density] = None, g: Optional[Density] = None,
                 integrand: Optional[Density] = None, proposals: Optional[Iterable[Density]] = None,
                 data: Optional[Mapping[str, Any]] = None, dimension: Optional[int] = None,
                 **keys: Any) -> None:
        given = {"target": target, "g": g, "integrand": integrand, "proposals": proposals, **keys}
        self._keys = {key: value for key, value in given.items() if value is not None}
        self._translations: list[_distributions.Translation] = []
        self._functions: list[Function] = []
        for key in ("target", "g", "integrand", "proposals"):
            if key in self._keys:
                self._keys[key] = self._translate(self._keys[key], key == "proposals")
        if data is not None:
            tables = data.items() if isinstance(data, Mapping) else None
            if tables is None:
                raise ValueError("data must give each table a name, as in data={'obs': table}")
            self._keys["data"] = {name: inline_table(table) for name, table in tables}
        self._declare_whole_numbers()
        self._text: Optional[str] = None
        if self._functions:
            implied = max((found.dimension for found in self._translations), default=1)
            self._dimension = _count(implied if dimension is None else dimension, "dimension",
                                     MOST_DIMENSIONS)
            self._problem_options(Guard(lambda: None))
        elif dimension is not None:
            raise ValueError("dimension is only for a case with Python functions; otherwise it "
                             "follows from the proposals")
        else:
            self._text = yaml_text(self._keys)
            text, parsed = encode(self._text), ctypes.c_void_p()
            call(library.mis_case_parse, text, len(text), encode(LABEL), ctypes.byref(parsed))
            library.mis_case_free(parsed)

    def _translate(self, value: Any, proposal: bool) -> Any:
        """Puts a formula or a Function in the place of each distribution and callable."""
        if _distributions.is_distribution(value):
            value = self._translate_distribution(value, proposal)
        if isinstance(value, Function) or callable(value):
            self._functions.append(value if isinstance(value, Function) else Function(value))
            return self._functions[-1]
        value = plain(value)
        if isinstance(value, Mapping):
            return {key: self._translate(item, proposal) for key, item in value.items()}
        return [self._translate(item, proposal) for item in value] if is_sequence(value) else value

    def _translate_distribution(self, distribution: Any, proposal: bool) -> Union[str, Function]:
        found = _distributions.translate(distribution)
        self._translations.append(found)
        if found.text is None:
            return Function.from_scipy(distribution)
        # A domain would cut this formula and scale it anew, which SciPy's sampler does not.
        if proposal and not found.is_family and "domain" in self._keys and not _lies_within(
                _distributions.frozen(distribution).support(), self._keys["domain"]):
            raise ValueError(
                f"the domain would cut the proposal {_distributions.name_of(distribution)}. To "
                "keep it whole, leave out the domain and multiply the target by between(a, b). To "
                "have it cut, give mislab.formula(distribution)")
        return found.text

    def _declare_whole_numbers(self) -> None:
        kinds = {found.whole for found in self._translations}
        if kinds == {True, False}:
            raise ValueError("the case has both discrete and continuous distributions of SciPy")
        if kinds == {True}:
            self._keys.setdefault("integer", ["x"])

    def _problem_options(self, guard: Guard) -> _library.ProblemOptions:
        """The options keep the callbacks alive, so they must outlive the problem."""
        keys = self._keys
        for key in keys:
            if key not in PROBLEM_KEYS:
                raise ValueError(f"a case with Python functions cannot have {key}; it takes only "
                                 f"{', '.join(PROBLEM_KEYS)} and dimension")
        if "integrand" in keys and ("target" in keys or "g" in keys):
            raise ValueError("integrand excludes target and g")
        if "integrand" not in keys and "target" not in keys:
            raise ValueError("a case needs a target or an integrand")

        def function(value: Any, label: str) -> _library.Function:
            if not isinstance(value, Function):
                value = scalar_text(value, label)
            return declare(value, label, self._dimension, guard)

        listed = keys.get("proposals", [])
        entries = [entry if isinstance(entry, Mapping) else {"density": entry}
                   for entry in (listed if isinstance(listed, list) else [listed])]
        if any(set(entry) - {"samples"} != {"density"} for entry in entries):
            raise ValueError("beside Python functions, a proposal has a density and may have "
                             "samples, but no other key")
        proposals = [function(entry["density"], f"proposal {k + 1}")
                     for k, entry in enumerate(entries)]
        samples = [_count(entry.get("samples", 1), "samples") for entry in entries]
        options = _library.ProblemOptions(
            name=encode(str(keys.get("name", LABEL))),
            dimension=self._dimension,
            proposals=(_library.Function * len(entries))(*proposals),
            proposal_count=len(entries),
            samples=(ctypes.c_size_t * len(entries))(*samples),
            blocks=_count(keys.get("blocks", 1), "blocks"))
        for key, member in (("target", "target"), ("g", "g"), ("integrand", "g")):
            if key in keys:
                setattr(options, member, ctypes.pointer(function(keys[key], key)))
        if "power_exponent" in keys:
            options.power_exponent = _positive(keys["power_exponent"], "power_exponent")
        if "Z" in keys:
            options.z = library.mis_number_from_double(_positive(keys["Z"], "Z"))
        return options

    @property
    def text(self) -> str:
        """The case as the text of a file, which the program reads too."""
        if self._text is None:
            raise ValueError("a case with Python functions cannot be written as text")
        return self._text

    def save(self, path: Union[str, os.PathLike[str]]) -> None:
        """Writes the case file."""
        Path(path).write_bytes(encode(self.text))

    def __repr__(self) -> str:
        keys = (f"{key}={'...' if key == 'data' else repr(value)}"
                for key, value in self._keys.items())
        return f"Case({', '.join(keys)})"
