"""One mis_study: its inputs, its run, and its tables."""

import itertools
import math
import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable, Mapping
from ctypes import byref, c_char_p, c_void_p
from functools import partial
from typing import Any, Optional

from . import _library, _options
from ._callbacks import Guard
from ._case import LABEL, Case
from ._library import call, decode, encode, library
from ._progress import Meter, Progress
from ._tables import checked_table
from ._values import is_path, is_sequence, yaml_text

Row = dict[str, Any]

POLL_SECONDS = 0.1
STOP_SECONDS = 2  # how long an interrupted call waits for its thread, which then ends by itself

UNDESCRIBED = ("The case has a Python function that is not described, so exact values that depend "
               "on it are undecided. Write it as a formula, or give mislab.Function its "
               "breakpoints and tails.")


def _release(handle: c_void_p, problems: list[c_void_p]) -> None:
    library.mis_study_free(handle)
    for problem in problems:
        library.mis_problem_free(problem)


def _remove(folder: str, owner: int) -> None:
    """A forked process leaves its parent's files alone."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _cell(rows: int, row: int, column: bytes) -> Any:
    kind = library.mis_rows_get_kind(rows, row, column)
    if kind == _library.CELL_TEXT:
        return decode(library.mis_rows_get_text(rows, row, column))
    if kind in (_library.CELL_MISSING, _library.CELL_NUMBER):
        return None
    number = library.mis_rows_get_double(rows, row, column)
    return int(number) if kind == _library.CELL_COUNT else number


class Study:
    def __init__(self, command: str) -> None:
        self.command = command
        self.remarks: list[str] = []
        self._handle = c_void_p()
        self._problems: list[c_void_p] = []
        self._borrowed: list[object] = []  # what the library points to
        self._lock = threading.Lock()  # a study serves one thread at a time
        call(library.mis_study_create, encode(command), byref(self._handle))
        weakref.finalize(self, _release, self._handle, self._problems).atexit = False
        self._guard = Guard(partial(library.mis_study_cancel, self._handle))

    def _in_thread(self, work: Callable[[], None], poll: Callable[[], None] = lambda: None) -> None:
        """Python acts on a signal only in its main thread, and only between calls of C. So the
        work has a thread of its own, and this one waits and cancels it on Ctrl-C."""
        finished = threading.Event()

        def guarded() -> None:
            try:
                with self._lock:
                    work()
            except BaseException as failure:
                self._guard.stop(failure)
            finally:
                finished.set()

        try:
            threading.Thread(target=guarded, name="mislab", daemon=True).start()
            while not finished.wait(POLL_SECONDS):
                poll()
            poll()
        except BaseException as interruption:
            self._guard.stop(interruption)
            finished.wait(STOP_SECONDS)
            raise
        if self._guard.failure is not None:
            raise self._guard.failure

    def _temporary_file(self, name: str, text: str) -> str:
        folder = tempfile.mkdtemp(prefix="mislab-")
        weakref.finalize(self, _remove, folder, os.getpid())
        path = os.path.join(folder, name)
        with open(path, "wb") as file:
            file.write(encode(text))
        return path

    def set(self, keyword: str, value: Any) -> None:
        if keyword == "schemes" and isinstance(value, Mapping):
            value = self._temporary_file("schemes.yaml", yaml_text({"schemes": value}))
        elif keyword == "schemes" and is_sequence(value):
            raise ValueError("schemes defines schemes, in a file or a dictionary; to choose among "
                             "them, use scheme")
        for name, text in _options.settings(self.command, keyword, value):
            call(library.mis_study_set, self._handle, encode(name),
                 None if text is None else encode(text))

    def add_case(self, case: Any) -> None:
        if isinstance(case, Mapping):
            case = Case(**{str(key): value for key, value in case.items()})
        if isinstance(case, Case) and case._functions:
            if any(function.breakpoints is None for function in case._functions):
                self.remarks = [UNDESCRIBED]
            self._add_problem(case._problem_options(self._guard))
        elif isinstance(case, Case) or (isinstance(case, str) and "\n" in case):
            text = case.text if isinstance(case, Case) else case
            call(library.mis_study_set_case_text, self._handle, encode(text), encode(LABEL))
        elif is_path(case):
            self.set("case", case)
        elif isinstance(case, (list, tuple)) and case:
            for item in case:
                self.add_case(item)
        else:
            raise ValueError("a case is a Case, a path or the name of a shipped case, not "
                             f"{case!r:.60}")

    def _add_problem(self, options: _library.ProblemOptions) -> None:
        problem = c_void_p()
        self._borrowed.append(options)
        self._problems.append(problem)
        self._in_thread(partial(call, library.mis_problem_create, options, byref(problem)))
        call(library.mis_study_set_problem, self._handle, problem)
        self.set("threads", 1)  # more would only queue for the interpreter's lock

    def add_data(self, data: Any, samples: bool) -> None:
        table = None if is_path(data) else checked_table(data, samples)
        if table is None or isinstance(table, str):
            self.set("file", data if table is None else self._temporary_file("table.csv", table))
            return
        self._borrowed.append(table.values)
        names = table.names and (c_char_p * len(table.names))(*map(encode, table.names))
        call(library.mis_study_set_array, self._handle, table.values.ctypes.data,
             *table.values.shape, names)

    def run(self, progress: Progress) -> None:
        meter = Meter(self.command, progress)
        if meter.callback is not None:
            self._borrowed.append(meter.callback)
            call(library.mis_study_on_progress, self._handle, meter.callback, None)

        def work() -> None:
            try:
                call(library.mis_study_run, self._handle)
            except ValueError as refusal:
                raise ValueError("\n".join([str(refusal), *self.remarks])) from None

        try:
            self._in_thread(work, meter.update)
        finally:
            meter.erase()
        if self.exit_code() == _library.EXIT_ERROR:
            messages = self.table("messages") or []
            errors = [row["text"] for row in messages if row["kind"] == "error"]
            raise ValueError("\n".join(errors + self.remarks))

    def exit_code(self) -> int:
        return int(library.mis_study_exit(self._handle))

    def format(self, form: str) -> str:
        text = c_char_p()
        with self._lock:
            call(library.mis_study_format, self._handle, encode(form), byref(text))
            return decode(text.value or b"")

    def report(self, folder: str) -> None:
        """A figure of a density calls the case's Python functions again."""
        self._guard.failure = None
        self._in_thread(partial(call, library.mis_study_report, self._handle, encode(folder)))

    def _rows(self, name: Optional[str]) -> tuple[int, list[bytes]]:
        rows = (library.mis_study_rows(self._handle) if name is None
                else library.mis_study_table(self._handle, encode(name)))
        columns = map(partial(library.mis_rows_column, rows), itertools.count())
        return rows, list(itertools.takewhile(lambda column: column is not None, columns))

    def columns(self) -> list[str]:
        with self._lock:
            return list(map(decode, self._rows(None)[1]))

    def table(self, name: Optional[str]) -> Optional[list[Row]]:
        """A named table, or with None the command's own rows, whatever `fields` has chosen."""
        with self._lock:
            rows, columns = self._rows(name)
            return None if rows is None else [
                {decode(column): _cell(rows, row, column) for column in columns}
                for row in range(library.mis_rows_length(rows))]

    def numbers(self, column: str) -> Optional[list[float]]:
        """A column as doubles, or None if it has text. One beyond their range is NaN."""
        with self._lock:
            rows, name = library.mis_study_rows(self._handle), encode(column)
            cells = [_cell(rows, row, name) for row in range(library.mis_rows_length(rows))]
        if any(isinstance(cell, str) for cell in cells):
            return None
        return [math.nan if cell is None else float(cell) for cell in cells]
