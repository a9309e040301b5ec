"""Arrays, dictionaries of columns and data frames, as the library's tables."""

import csv
import io
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Optional, Union

from ._values import is_sequence, plain


class Array(NamedTuple):
    values: Any  # a NumPy array of doubles, with two axes, row after row
    names: Optional[list[str]]


def columns_of(table: Any) -> Optional[list[tuple[Any, Any]]]:
    """The names and columns of a dictionary, a data frame or a structured array."""
    if isinstance(table, Mapping):
        return list(table.items())
    if hasattr(table, "reset_index") and hasattr(table, "columns"):
        indexed = all(name is not None and name not in table.columns for name in table.index.names)
        return list((table.reset_index() if indexed else table).items())
    names = getattr(getattr(table, "dtype", None), "names", None) or getattr(table, "columns", None)
    return None if names is None else [(name, table[name]) for name in names]


def _cell(value: Any) -> Any:
    """The library reads only the columns that it needs, so the others may hold anything."""
    value = plain(value)
    return value if value is None or isinstance(value, numbers.Real) else str(value)


def inline_table(table: Any) -> Any:
    """A table as the key `data` of a case holds it. What is no table is left as it is."""
    columns = columns_of(table)
    if columns is None:
        return table
    if len({str(name) for name, _ in columns}) < len(columns):
        raise ValueError("two columns of a table of data have the same name")
    lists = ((str(name), plain(column)) for name, column in columns)
    return {name: list(map(_cell, cells)) if is_sequence(cells) else cells for name, cells in lists}


def _doubles(values: Any) -> Any:
    """Raises TypeError unless they are all real numbers. A masked value becomes NaN."""
    import numpy

    try:
        array = numpy.asanyarray(values)
    except ValueError as ragged:
        raise TypeError from ragged
    if array.dtype.kind not in "fiub":
        raise TypeError
    return numpy.ma.filled(array.astype(float, copy=False), numpy.nan)


def _stack(columns: list[tuple[Any, Any]]) -> Array:
    """A column x with two axes stands for x1, x2 and so on."""
    import numpy

    arrays = [_doubles(column) for _, column in columns]
    names: list[str] = []
    for (name, _), array in zip(columns, arrays):
        if array.ndim not in (1, 2) or len(array) != len(arrays[0]):
            raise ValueError(f"the column {name!r} has the shape {array.shape}, but each column "
                             "needs one value, or one row, for each row of the table")
        names += [str(name)] if array.ndim == 1 else [
            f"{name}{k + 1}" for k in range(array.shape[1])]
    named = any(isinstance(name, str) for name, _ in columns)
    return Array(numpy.column_stack(arrays), names if named else None)


def _flatten(data: Any, samples: bool) -> Array:
    """Replicates lie along the first axis, and a sample lies along the last."""
    array = _doubles(data)
    if array.size == 0:
        raise ValueError("there is no data: the array is empty")
    name = getattr(data, "name", None)
    shape = (-1, array.shape[-1]) if samples and array.ndim > 2 else (len(array), -1)
    named = isinstance(name, str) and array.ndim == 1
    return Array(array.reshape(shape), [str(name)] if named else None)


def _csv_text(data: Any, columns: Optional[list[tuple[Any, Any]]]) -> str:
    rows: Iterable[Iterable[Any]]
    if columns is None:
        rows = (row if is_sequence(row) else [row] for row in map(plain, data))
    else:
        lists = [plain(column) for _, column in columns]
        if not all(map(is_sequence, lists)) or len({len(cells) for cells in lists}) > 1:
            raise ValueError("the columns of a table must be lists of the same length")
        rows = [[name for name, _ in columns], *zip(*lists)]
    text = io.StringIO()
    text.write("sep=,\n")
    csv.writer(text).writerows(["NaN" if cell is None else _cell(cell) for cell in row]
                               for row in rows)
    return text.getvalue()


def checked_table(data: Any, samples: bool) -> Union[Array, str]:
    """The data of `check`. An array of doubles is not copied.

    A table with labels or with rows of several lengths becomes CSV text, and so does any table if
    NumPy is not installed. The library then decides what to pass over and what to refuse.
    """
    columns = columns_of(data)
    if columns is None and not hasattr(data, "__array__") and is_sequence(data):
        data = list(data)
    if columns is None and not (isinstance(data, list) or getattr(data, "ndim", 0) > 0):
        raise ValueError("the data must be an array, a data frame, a dictionary of columns or a "
                         f"path, not {data!r:.60}")
    if columns is None and isinstance(data, list) and data and isinstance(data[0], Mapping):
        columns = [(name, [row.get(name) for row in data]) for name in data[0]]
    if columns == []:
        raise ValueError("there is no data: the table has no columns")
    try:
        table = _flatten(data, samples) if columns is None else _stack(columns)
    except (ImportError, TypeError):
        return _csv_text(data, columns)
    if table.values.size == 0:
        raise ValueError("there is no data: the table has no rows")
    import numpy

    return Array(numpy.require(table.values, float, ["C", "A", "E"]), table.names)
