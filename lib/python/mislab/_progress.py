"""Shows how far a long call has come."""

import sys
import time
from collections.abc import Callable
from typing import Union

from ._library import ProgressCallback, decode

Progress = Union[None, bool, Callable[[str, int, int], object]]

QUIET_SECONDS = 1  # a call that ends sooner shows nothing


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Meter:
    """The library's threads only note their counts. The calling thread passes them on."""

    def __init__(self, command: str, progress: Progress) -> None:
        if not callable(progress) and progress not in (None, True, False):
            raise ValueError(f"progress is True, False or a function, not {progress!r:.60}")
        self._listener = progress if callable(progress) else None
        self._prints = self._listener is None and (_is_watched() if progress is None else progress)
        self._command = command
        self._started = time.monotonic()
        self._stage = ""
        self._width = 0
        counts: dict[bytes, tuple[int, int]] = {}
        self._counts = counts

        def note(stage: bytes, done: int, total: int, _: object) -> None:
            counts[stage or b""] = (done, total)

        self.callback = ProgressCallback(note) if self._listener or self._prints else None

    def update(self) -> None:
        for stage in list(self._counts):
            done, total = self._counts.pop(stage)
            self._stage = f"{decode(stage)} {done:,} of {total:,}, "
            if self._listener is not None:
                self._listener(decode(stage), done, total)
        seconds = time.monotonic() - self._started
        if self._prints and seconds >= QUIET_SECONDS:
            line = f"mislab {self._command}: {self._stage}{seconds:.0f} s"
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
