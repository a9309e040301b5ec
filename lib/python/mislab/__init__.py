"""A verification laboratory for multiple importance sampling.

There is a function for each command of the program, whose keywords are its options:

    case = mislab.Case(target="normal(0, 1)", g="x", proposals=["normal(-1, 2)", "normal(1, 2)"])
    mislab.exact(case).to_pandas()
    mislab.check(case, terms=array, scheme="N3").assert_passed()

Bad input raises ValueError. The manual is docs/python.md in the source.
"""

from ._callbacks import Breakpoint, Function, Stream, Tail
from ._case import Case
from ._commands import check, exact, optimise, optimize, probe, prove, reproduce, run, sweep, verify
from ._distributions import formula
from ._library import version as _version
from ._result import Figure, Result

__version__ = _version()
__all__ = [
    "Breakpoint",
    "Case",
    "Figure",
    "Function",
    "Result",
    "Stream",
    "Tail",
    "check",
    "exact",
    "formula",
    "optimise",
    "optimize",
    "probe",
    "prove",
    "reproduce",
    "run",
    "sweep",
    "verify",
]
