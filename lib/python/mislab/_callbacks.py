"""Python functions as the library's callbacks."""

import math
import numbers
from collections.abc import Callable, Sequence
from ctypes import c_double
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Optional, Union

from . import _library
from ._distributions import frozen
from ._library import library
from ._values import is_sequence, plain


class Breakpoint(NamedTuple):
    """A place where a function has a mode, a jump, a kink, a pole or a zero.

    A mode has a `width`, such as its standard deviation. Near a pole or a zero the function goes
    as |x - at|^order. A jump or a kink has neither. Axes count from 0.
    """

    at: float
    width: float = 0
    order: float = 0
    axis: int = 0


class Tail(NamedTuple):
    """Far out a function goes as |x|^power or, if there is a rate, as exp(-rate*|x|^power)."""

    power: float
    rate: Optional[float] = None


class Stream:
    """The random numbers that a sampler must use, so that a seed fixes the results."""

    def __init__(self, address: int) -> None:
        self._address: Optional[int] = address

    def _draw(self, function: Callable[[int], float]) -> float:
        if self._address is None:
            raise ValueError("a stream lasts only as long as the call of the sampler that got it")
        return function(self._address)

    def uniform(self) -> float:
        """Strictly between 0 and 1."""
        return self._draw(library.mis_stream_uniform)

    def normal(self) -> float:
        """With mean 0 and variance 1."""
        return self._draw(library.mis_stream_normal)


@dataclass(frozen=True)
class Function:
    """A target, a proposal or a g that is Python code.

    Give `value`, or better `log_density`, which does not underflow in the tails. It takes one
    point: a float, or in several dimensions a NumPy array.

    sample: takes a Stream, and returns one point. A described proposal in one dimension needs none
    normalised: the function integrates to 1. A proposal that does not is scaled so that it does
    support: (low, high), or such a pair for each axis. The function is not called outside it
    breakpoints: every mode, jump, kink, pole and zero. Giving this list, even an empty one,
        describes the function as smooth everywhere else. Without it, exact values are undecided
    tails: one Tail for both infinite ends of a line, or a pair (left, right)
    """

    value: Optional[Callable[[Any], Any]] = None
    _: KW_ONLY
    log_density: Optional[Callable[[Any], Any]] = None
    sample: Optional[Callable[[Stream], Any]] = None
    normalised: bool = False
    support: Optional[Sequence[Any]] = None
    breakpoints: Optional[Sequence[Breakpoint]] = None
    tails: Union[None, Tail, tuple[Optional[Tail], Optional[Tail]]] = None

    def __post_init__(self) -> None:
        given = [f for f in (self.value, self.log_density, self.sample) if f is not None]
        if (self.value is None) == (self.log_density is None) or not all(map(callable, given)):
            raise ValueError("a Function needs either value or log_density, and these and sample "
                             "must be functions")

    @classmethod
    def from_scipy(cls, distribution: Any, **description: Any) -> "Function":
        """Calls a frozen continuous distribution. The keywords are `breakpoints` and `tails`."""
        law = frozen(distribution)
        return cls(log_density=law.logpdf, sample=lambda stream: law.ppf(stream.uniform()),
                   normalised=True, support=law.support(), **description)


class Guard:
    """An exception cannot pass through C. So the first one is kept and the work is cancelled, and
    until that ends the callbacks return NaN without calling anything."""

    def __init__(self, cancel: Callable[[], None]) -> None:
        self.failure: Optional[BaseException] = None
        self._cancel = cancel

    def stop(self, failure: BaseException) -> None:
        if self.failure is None:
            self.failure = failure
        self._cancel()


def _real(value: Any, what: str) -> float:
    """One number, which may come in an array of its own."""
    if isinstance(value, float):
        return value
    number = value.item() if getattr(value, "size", 0) == 1 else value
    if not isinstance(number, numbers.Real):
        raise ValueError(f"{what} must be one real number, not {value!r:.60}")
    return float(number)


def _evaluator(function: Callable[[Any], Any], label: str, dimension: int, guard: Guard) -> Any:
    if dimension > 1:
        import numpy
    what = f"the value of {label}"

    def evaluate(x: Any, _: object) -> float:
        try:
            if guard.failure is None:
                point = x[0] if dimension == 1 else numpy.array(x[:dimension])
                return _real(function(point), what)
        except BaseException as failure:
            guard.stop(failure)
        return math.nan

    return _library.Evaluator(evaluate)


def _sampler(function: Callable[[Stream], Any], label: str, dimension: int, guard: Guard) -> Any:
    what = f"a coordinate from the sampler of {label}"

    def sample(address: int, x: Any, _: object) -> None:
        stream = Stream(address)
        try:
            if guard.failure is None:
                drawn = plain(function(stream))
                point = list(drawn) if is_sequence(drawn) else [drawn]
                if len(point) != dimension:
                    raise ValueError(f"the sampler of {label} gave {len(point)} coordinates, but "
                                     f"the case has {dimension}")
                for axis, coordinate in enumerate(point):
                    x[axis] = _real(coordinate, what)
                return
        except BaseException as failure:
            guard.stop(failure)
        finally:
            stream._address = None
        for axis in range(dimension):
            x[axis] = math.nan

    return _library.Sampler(sample)


def _tail(tail: Optional[Tail]) -> _library.Tail:
    if tail is None:
        return _library.Tail()
    if tail.rate is None:
        return _library.Tail(_library.TAIL_POWER, tail.power)
    return _library.Tail(_library.TAIL_EXPONENTIAL, tail.power, tail.rate)


def _describe(function: Function, dimension: int, made: _library.Function) -> None:
    if function.support is not None:
        given = plain(function.support)
        pairs = given if is_sequence(plain(given[0])) else [given] * dimension
        lower, upper = zip(*pairs, strict=True)
        if len(pairs) != dimension:
            raise ValueError(f"its support has {len(pairs)} axes, but the case has {dimension}")
        made.lower, made.upper = (c_double * dimension)(*lower), (c_double * dimension)(*upper)
    if function.breakpoints is not None:
        points = [_library.Breakpoint(p.axis, p.at, p.width, p.order) for p in function.breakpoints]
        made.breakpoints = (_library.Breakpoint * len(points))(*points)
        made.breakpoint_count, made.described = len(points), True
    tails = function.tails
    left, right = (tails, tails) if tails is None or isinstance(tails, Tail) else tails
    made.left, made.right = _tail(left), _tail(right)


def declare(function: Union[str, Function], label: str, dimension: int,
            guard: Guard) -> _library.Function:
    """The mis_function, which keeps its callbacks alive."""
    if isinstance(function, str):
        return _library.Function(formula=_library.encode(function))
    made = _library.Function(normalised=bool(function.normalised))
    if function.value is not None:
        made.value = _evaluator(function.value, label, dimension, guard)
    if function.log_density is not None:
        made.log_density = _evaluator(function.log_density, label, dimension, guard)
    if function.sample is not None:
        made.sample = _sampler(function.sample, label, dimension, guard)
    try:
        _describe(function, dimension, made)
    except (AttributeError, LookupError, TypeError, ValueError) as failure:
        raise ValueError(f"{label}: support takes pairs of numbers, breakpoints a list of "
                         f"Breakpoint, and tails one Tail or two: {failure}") from None
    return made
