"""Python's values as the text that the library reads."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any


def plain(value: Any) -> Any:
    """NumPy's scalars and arrays, and pandas' series, as Python's own numbers and lists."""
    return value.tolist() if hasattr(value, "tolist") else value


def is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def scalar_text(value: Any, what: str) -> str:
    """A float has the shortest digits that give it back, so 0.1 is read as exactly 1/10."""
    value = plain(value)
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (numbers.Rational, Decimal)):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    raise ValueError(f"{what} takes a number or text, not {value!r:.60}")


def _flow(value: Any, what: str) -> str:
    value = plain(value)
    if isinstance(value, Mapping):
        pairs = (f"{_flow(str(key), what)}: {_flow(item, what)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if is_sequence(value):
        return "[" + ", ".join(_flow(item, what) for item in value) + "]"
    if value is None:
        return "null"
    text = scalar_text(value, what)
    bare = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return text if bare else json.dumps(text, ensure_ascii=False)


def yaml_text(keys: Mapping[str, Any]) -> str:
    """A key on each line, with its value in the part of YAML that is also JSON."""
    return "".join(f"{key}: {_flow(value, key)}\n" for key, value in keys.items())
