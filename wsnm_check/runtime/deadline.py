"""One time budget, shared by everything that a task does."""

import math
import time

from wsnm_check.runtime.errors import InputError, Undecided


class Deadline:
    """Ends `seconds` from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not seconds > 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {seconds}")
        self._seconds = math.inf if seconds is None else seconds
        self._end = time.monotonic() + self._seconds

    def remaining(self) -> float:
        """Seconds left: never negative, and infinite without a timeout."""
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        """Raise `Undecided` once the time is up."""
        if time.monotonic() >= self._end:
            raise Undecided(f"timed out after {self._seconds:g} s")

    def within(self, seconds: float) -> "Deadline":
        """A deadline for one part of the work: `seconds` from now, or this one if it is sooner."""
        return Deadline(seconds) if seconds < self.remaining() else self


NEVER = Deadline()
