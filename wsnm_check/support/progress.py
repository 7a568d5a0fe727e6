"""Telling someone at a terminal how long work is going.

Work opens `with progress("Counting") as report`, and calls `report(...)` as often as it likes.
That costs almost nothing, and shows nothing, unless standard error is a terminal and the work
has run for `_QUIET_SECONDS`. The line is drawn by a thread, so it appears during a silent wait too.
"""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

_QUIET_SECONDS = 1.5
_SECONDS_BETWEEN_LOOKS = 0.1
ERASE_LINE = "\r\x1b[K"


@dataclass
class Activity:
    """One piece of work. Call it to say how far the work has got."""

    label: str
    total: int | None = None
    done: int = 0
    detail: str = ""
    started: float = field(default_factory=time.monotonic)

    def __call__(self, done: int | None = None, detail: str | None = None) -> None:
        self.done = self.done if done is None else done
        self.detail = self.detail if detail is None else detail

    def __str__(self) -> str:
        count = ""
        if self.total:
            count = f"{self.done:,} of {self.total:,}"
        elif self.done:
            count = f"{self.done:,}"
        state = ", ".join(filter(None, [count, self.detail]))
        return f"{self.label}: {state}" if state else self.label


class _Display:
    """The one status line. It shows the open activities, the outermost first."""

    def __init__(self) -> None:
        self.activities: list[Activity] = []
        self.milestones: list[str] = []
        self._lock = threading.Lock()
        self._is_drawn = False
        self._thread: threading.Thread | None = None

    def open(self, activity: Activity) -> None:
        with self._lock:
            self.activities.append(activity)
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._keep_drawing, daemon=True)
                self._thread.start()

    def close(self, activity: Activity) -> None:
        with self._lock:
            self.activities = [other for other in self.activities if other is not activity]
            if not self.activities:
                self.milestones.clear()
                self._erase()

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._erase()
            yield

    def _erase(self) -> None:
        if self._is_drawn:
            self._write("")
            self._is_drawn = False

    def _keep_drawing(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            with self._lock:
                if not self.activities:
                    self._thread = None
                    return
                if (seconds := time.monotonic() - self.activities[0].started) >= _QUIET_SECONDS:
                    self._draw(seconds)

    def _draw(self, seconds: float) -> None:
        from shutil import get_terminal_size

        while self.milestones:
            self._write(f"{self.milestones.pop(0)}\n")
        doing = " / ".join(filter(None, map(str, self.activities))) or "Working"
        status = f"[{seconds:.0f} s] {doing}"
        self._write("".join(filter(str.isprintable, status))[: get_terminal_size().columns - 1])
        self._is_drawn = True

    def _write(self, text: str) -> None:
        with suppress(OSError, ValueError):
            sys.stderr.write(ERASE_LINE + text)
            sys.stderr.flush()


_display = _Display()
# Whoever writes to the terminal while work is under way does it inside `with paused()`.
paused = _display.paused


@contextmanager
def progress(label: str = "", total: int | None = None) -> Iterator[Activity]:
    """Show this work while it lasts, as `label: done of total, detail`. Activities may nest.

    One with no label only keeps the clock running, across the short activities inside it.
    """
    activity = Activity(label, total)
    if not _is_watched():
        yield activity
        return
    _display.open(activity)
    try:
        yield activity
    finally:
        _display.close(activity)


def milestone(line: str) -> None:
    """Leave a line above the status, if the work goes on for long enough to show one."""
    if _display.activities:
        _display.milestones.append(line)


def _is_watched() -> bool:
    with suppress(AttributeError, ValueError):  # It is missing, or closed.
        return sys.stderr.isatty()
    return False
