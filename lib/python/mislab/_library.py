"""Loads libmislab, and declares the parts of its public headers that the package uses."""

import ctypes
import locale
import os
from ctypes import CFUNCTYPE, POINTER, Structure
from ctypes import c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from ctypes import c_int32, c_uint32, c_uint64
from pathlib import Path
from typing import Any

# The members of mis_status, mis_exit, mis_cell_kind, mis_option_kind and mis_tail_kind, and the
# traits of an option.
OK, NO_MEMORY = 0, 4
EXIT_DONE, EXIT_FAILED, EXIT_ERROR, EXIT_UNDECIDED = range(4)
CELL_MISSING, CELL_TEXT, CELL_COUNT, CELL_DOUBLE, CELL_NUMBER = range(5)
OPTION_FLAG, OPTION_COUNT, OPTION_NUMBER, OPTION_CHOICE, OPTION_TEXT = range(5)
TAIL_UNKNOWN, TAIL_POWER, TAIL_EXPONENTIAL = range(3)
OPERAND, REPEATS, PROGRAM = 1 << 0, 1 << 2, 1 << 7

DEBIAN_PACKAGES = {
    "libflint-arb": "libflint-arb-dev",
    "libflint": "libflint-dev",
    "libgmp": "libgmp-dev",
    "libgomp": "libgomp1",
    "libgsl": "libgsl-dev",
    "libgslcblas": "libgsl-dev",
    "libjansson": "libjansson-dev",
    "libnlopt": "libnlopt-dev",
    "libsleef": "libsleef-dev",
    "libyaml-0": "libyaml-dev",
}

Evaluator = CFUNCTYPE(c_double, POINTER(c_double), c_void_p)
Sampler = CFUNCTYPE(None, c_void_p, POINTER(c_double), c_void_p)
ProgressCallback = CFUNCTYPE(None, c_char_p, c_uint64, c_uint64, c_void_p)


class Error(Structure):
    _fields_ = [("status", c_int), ("message", c_char * 1024)]


class Number(Structure):
    _fields_ = [("log_abs", c_double), ("sign", c_int32)]


class Command(Structure):
    _fields_ = [(name, c_char_p) for name in ("name", "operands", "summary", "example", "columns")]


class Option(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("argument", c_char_p),
        ("help", c_char_p),
        ("kind", c_int),
        ("traits", c_uint32),
    ]


class Breakpoint(Structure):
    _fields_ = [("axis", c_size_t), ("at", c_double), ("width", c_double), ("order", c_double)]


class Tail(Structure):
    _fields_ = [("kind", c_int), ("power", c_double), ("rate", c_double)]


class Function(Structure):
    _fields_ = [
        ("formula", c_char_p),
        ("log_density", Evaluator),
        ("value", Evaluator),
        ("sample", Sampler),
        ("context", c_void_p),
        ("normalised", c_bool),
        ("lower", POINTER(c_double)),
        ("upper", POINTER(c_double)),
        ("described", c_bool),
        ("breakpoints", POINTER(Breakpoint)),
        ("breakpoint_count", c_size_t),
        ("left", Tail),
        ("right", Tail),
    ]


class ProblemOptions(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("dimension", c_size_t),
        ("target", POINTER(Function)),
        ("g", POINTER(Function)),
        ("proposals", POINTER(Function)),
        ("proposal_count", c_size_t),
        ("samples", POINTER(c_size_t)),
        ("blocks", c_size_t),
        ("power_exponent", c_double),
        ("z", Number),
    ]


# Each function's result, and then its arguments. Opaque types are plain pointers.
_error, _made = POINTER(Error), POINTER(c_void_p)
_PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "mis_version": (c_char_p,),
    "mis_number_from_double": (Number, c_double),
    "mis_command_at": (POINTER(Command), c_size_t),
    "mis_command_option": (POINTER(Option), POINTER(Command), c_size_t),
    "mis_case_parse": (c_int, c_char_p, c_size_t, c_char_p, _made, _error),
    "mis_case_free": (None, c_void_p),
    "mis_problem_create": (c_int, POINTER(ProblemOptions), _made, _error),
    "mis_problem_free": (None, c_void_p),
    "mis_stream_uniform": (c_double, c_void_p),
    "mis_stream_normal": (c_double, c_void_p),
    "mis_study_create": (c_int, c_char_p, _made, _error),
    "mis_study_free": (None, c_void_p),
    "mis_study_set": (c_int, c_void_p, c_char_p, c_char_p, _error),
    "mis_study_set_case_text": (c_int, c_void_p, c_char_p, c_char_p, _error),
    "mis_study_set_problem": (c_int, c_void_p, c_void_p, _error),
    "mis_study_set_array": (
        c_int, c_void_p, c_void_p, c_size_t, c_size_t, POINTER(c_char_p), _error
    ),
    "mis_study_on_progress": (c_int, c_void_p, ProgressCallback, c_void_p, _error),
    "mis_study_run": (c_int, c_void_p, _error),
    "mis_study_cancel": (None, c_void_p),
    "mis_study_exit": (c_int, c_void_p),
    "mis_study_rows": (c_void_p, c_void_p),
    "mis_study_table": (c_void_p, c_void_p, c_char_p),
    "mis_study_format": (c_int, c_void_p, c_char_p, POINTER(c_char_p), _error),
    "mis_study_report": (c_int, c_void_p, c_char_p, _error),
    "mis_rows_length": (c_size_t, c_void_p),
    "mis_rows_column": (c_char_p, c_void_p, c_size_t),
    "mis_rows_get_kind": (c_int, c_void_p, c_size_t, c_char_p),
    "mis_rows_get_text": (c_char_p, c_void_p, c_size_t, c_char_p),
    "mis_rows_get_double": (c_double, c_void_p, c_size_t, c_char_p),
}


def _locate() -> Path:
    """An installed package holds the library, and a checkout has it in its build folder."""
    if os.environ.get("MISLAB_LIBRARY"):
        return Path(os.environ["MISLAB_LIBRARY"]).absolute()
    package = Path(__file__).resolve().parent
    in_checkout = package.match("lib/python/mislab")
    return (package.parents[2] / "build" if in_checkout else package) / "libmislab.so"


def _load(path: Path) -> ctypes.CDLL:
    """A CDLL releases the interpreter's lock for the length of every call."""
    if not path.exists():
        raise ImportError(f"mislab's library is not at {path}; install the package with pip, or "
                          "set MISLAB_LIBRARY to the path of libmislab.so")
    try:
        loaded = ctypes.CDLL(str(path))
        for name, (result, *arguments) in _PROTOTYPES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as failure:
        package = DEBIAN_PACKAGES.get(str(failure).split(".")[0])
        advice = f"; on Debian and Ubuntu, install {package}" if package else ""
        raise ImportError(f"mislab cannot load its library: {failure}{advice}") from None
    return loaded


library = _load(_locate())


def encode(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text[:60]!r} holds a null character")
    return text.encode("utf-8", "surrogateescape")


def decode(text: bytes) -> str:
    return text.decode("utf-8", "replace")


def call(function: Any, *arguments: object) -> None:
    """Calls a function whose last argument is a mis_error, and raises its failure."""
    if locale.localeconv()["decimal_point"] != ".":
        raise ValueError("mislab reads and writes decimal points, but this program's locale has "
                         "another mark; call locale.setlocale(locale.LC_NUMERIC, 'C') first")
    error = Error()
    status = function(*arguments, ctypes.byref(error))
    if status != OK:
        raise (MemoryError if status == NO_MEMORY else ValueError)(decode(error.message))


def version() -> str:
    return decode(library.mis_version())
