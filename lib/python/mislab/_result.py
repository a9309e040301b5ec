"""What a command returns."""

import base64
import html
import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Union, overload

from . import _library
from ._study import Row, Study

OUTCOMES = {_library.EXIT_DONE: "passed", _library.EXIT_FAILED: "failed",
            _library.EXIT_UNDECIDED: "is undecided"}

# The fields that say which row a reason is about, and those that give its evidence.
SUBJECT_FIELDS = ("case", "experiment", "quantity", "claim", "scheme", "check", "source")
EVIDENCE_FIELDS = ("expected", "observed", "std_error", "replicates_needed", "lhs", "rhs",
                   "published", "ours")

MOST_REASONS = 20
MOST_ROWS_SHOWN = 200
MOST_FIGURES_SHOWN = 12

STYLE = """<style>
.mislab .table { max-height: 30em; overflow: auto }
.mislab th, .mislab td { text-align: left; padding: 0.2em 0.6em }
.mislab td.reason { padding-left: 2em; font-style: italic }
.mislab .shared span { margin-right: 1em }
.mislab .good { color: #009e73 }
.mislab .doubtful { color: #b87900; font-weight: bold }
.mislab .bad { color: #d55e00; font-weight: bold }
.mislab figure { margin: 1em 0 }
.mislab img { max-width: 100%; background: white }
</style>"""


class Figure(NamedTuple):
    """One figure of a report. A notebook shows it."""

    name: str
    caption: str
    svg: str

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<mislab figure {self.name}: {self.caption}>"


def _reason(row: Row) -> str:
    subject = [str(row[field]) for field in SUBJECT_FIELDS if row.get(field) is not None]
    subject += [f"N = {row['N']}"] if "claim" in row else []
    evidence = ", ".join(f"{field} {row[field]:.6g}" for field in EVIDENCE_FIELDS
                         if isinstance(row.get(field), (int, float)))
    parts = (", ".join(subject), row.get("verdict") or row.get("status"), row.get("reason"))
    return ": ".join(filter(None, parts)) + (f" ({evidence})" if evidence else "")


class Result(Sequence[Row]):
    """The rows of a command. Each is a dictionary, with the fields and values of its JSON.

    passed: whether the command would exit with 0. This is also the result's truth value
    exit_code: 0, or 1 if a check failed or a claim was refuted, or 3 if it is undecided
    messages: the remarks that the program would write to standard error
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._rows: list[Row] = json.loads(study.format("json"))["results"]
        self.command: str = study.command
        self.exit_code: int = study.exit_code()
        self.passed: bool = self.exit_code == _library.EXIT_DONE
        self.messages: list[str] = [row["text"].strip() for row in study.table("messages") or []]
        self.messages += study.remarks

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...

    def __getitem__(self, index: Union[int, slice]) -> Union[Row, list[Row]]:
        return self._rows[index]

    def __bool__(self) -> bool:
        return self.passed

    def __reduce__(self) -> str:
        raise TypeError("a Result cannot be pickled or copied, but list(result) and "
                        "result.to_pandas() can")

    @cached_property
    def reasons(self) -> list[str]:
        """Why it did not pass: a line for each row that failed, or else for each that is open."""
        rows = [] if self.passed else self._study.table(None) or []
        failed = [row for row in rows if row.get("verdict") in ("fail", "refuted", "differs")]
        undecided = [row for row in rows if "undecided" in (row.get("verdict"), row.get("status"))]
        explained = [row for row in rows if row.get("reason")]
        return list(map(_reason, failed or undecided or explained or rows))

    def _explanation(self) -> str:
        more = len(self.reasons) - MOST_REASONS
        lines = self.reasons[:MOST_REASONS] + ([f"and {more} more"] if more > 0 else [])
        heading = f"mislab {self.command} {OUTCOMES[self.exit_code]}:"
        return "\n  ".join([heading, *lines])

    def assert_passed(self) -> None:
        """Raises AssertionError, with the reasons, if the result has failed or is undecided."""
        __tracebackhide__ = True  # noqa: F841 (pytest then points at the caller)
        if not self.passed:
            raise AssertionError("\n".join([self._explanation(), *self.messages]))

    def to_pandas(self) -> Any:
        """The rows as a data frame. A missing number is NaN, and an infinite one is inf."""
        import pandas

        columns = list(self._rows[0]) if self._rows else self._study.columns()
        frame = pandas.DataFrame(self._rows, columns=columns)
        for column in frame.columns[frame.isna().any()]:
            numbers = self._study.numbers(column)
            if numbers is not None:
                frame[column] = frame[column].astype(float).fillna(pandas.Series(numbers))
        return frame

    def format(self, form: str = "text") -> str:
        """The rows as "text", "csv", "json", "html" or "latex", as the program writes them."""
        return self._study.format(form)

    def table(self, name: str) -> list[Row]:
        """Another table of the command, such as "witnesses", "proofs" or "cases"."""
        rows = self._study.table(name)
        if rows is None:
            raise ValueError(f"this result of {self.command} has no table {name!r}")
        return rows

    def report(self, folder: Union[str, os.PathLike[str]]) -> Path:
        """Writes the report, with its figures, and gives the path of its page. It needs gnuplot."""
        self._study.report(os.fspath(folder))
        return Path(folder, "index.html")

    @cached_property
    def figures(self) -> list[Figure]:
        """The figures of the report, which gnuplot draws when they are first asked for."""
        with tempfile.TemporaryDirectory(prefix="mislab-") as folder:
            self.report(folder)
            drawn = ((Path(row["path"]), row["caption"])
                     for row in self._study.table("figures") or [])
            return [Figure(path.stem, caption or "", path.read_text("utf-8"))
                    for path, caption in drawn if path.is_relative_to(folder)]

    def __str__(self) -> str:
        return "\n".join([self.format().rstrip(), *self.messages])

    def __repr__(self) -> str:
        """pytest shows this when `assert result.passed` fails, so it is then the reasons."""
        if self.passed:
            return str(self)
        return "\n".join([self._explanation(), *self._study.remarks])

    def _repr_html_(self) -> str:
        head, *rows = self.format("html").split("<tbody>")
        table = "<tbody>".join([head, *rows[:MOST_ROWS_SHOWN]])
        notes = [] if self.passed else [f"mislab {self.command} {OUTCOMES[self.exit_code]}."]
        notes += self.messages
        if len(rows) > MOST_ROWS_SHOWN:
            table += "</table></div>"
            notes.append(f"These are the first {MOST_ROWS_SHOWN} of {len(rows):,} rows.")
        try:
            figures = self.figures
        except ValueError as failure:
            figures = []
            notes.append(f"There are no figures: {failure}")
        if len(figures) > MOST_FIGURES_SHOWN:
            notes.append(f"These are the first {MOST_FIGURES_SHOWN} of {len(figures)} figures.")
        parts = [f"<p>{html.escape(note)}</p>" for note in notes]
        for figure in figures[:MOST_FIGURES_SHOWN]:
            image, caption = base64.b64encode(figure.svg.encode()), html.escape(figure.caption)
            parts.append(f'<figure><img src="data:image/svg+xml;base64,{image.decode()}" '
                         f'alt="{caption}"><figcaption>{caption}</figcaption></figure>')
        return f'{STYLE}<div class="mislab">{table}{"".join(parts)}</div>'
