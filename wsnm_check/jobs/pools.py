"""Places to run jobs. A pool takes up to `capacity` at a time and returns them as they finish."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from queue import SimpleQueue
from typing import Any, Protocol

from wsnm_check.support.child import Child, ChildDied, Inbox, borrow, next_reply, stop_idle
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided

Task = Callable[[Deadline], Any]


@dataclass(frozen=True)
class Lost:
    """In place of an outcome: the job did not finish, and so has shown nothing."""

    reason: str


class Pool(Protocol):
    @property
    def capacity(self) -> int: ...

    def submit(self, ticket: int, task: Task) -> None: ...

    def next_finished(self) -> tuple[int, Any]:
        """A ticket and its outcome. Raises what the job raised, or `Undecided` at the deadline."""

    def cancel(self) -> None:
        """Abandon the jobs that are running."""

    def close(self) -> None: ...


def attempt(task: Task, seconds: float) -> Any:
    """Run a task elsewhere. Clocks differ between machines, so it is given a duration."""
    try:
        return task(Deadline(None if seconds == inf else max(seconds, 1e-9)))
    except Undecided as why:
        return Lost(str(why))


class InProcess:
    capacity = 1

    def __init__(self) -> None:
        self._waiting: list[tuple[int, Task]] = []

    def submit(self, ticket: int, task: Task) -> None:
        self._waiting.append((ticket, task))

    def next_finished(self) -> tuple[int, Any]:
        ticket, task = self._waiting.pop()
        return ticket, attempt(task, inf)

    def cancel(self) -> None:
        self._waiting.clear()

    close = cancel


class LocalProcesses:
    def __init__(self, capacity: int, deadline: Deadline) -> None:
        self.capacity, self._deadline = capacity, deadline
        self._busy: dict[Child, int] = {}
        self._inbox: Inbox = SimpleQueue()

    def submit(self, ticket: int, task: Task) -> None:
        child = borrow(__name__, _job_runner.__name__)
        self._busy[child] = ticket
        child.begin(task, self._deadline.remaining(), inbox=self._inbox)

    def next_finished(self) -> tuple[int, Any]:
        reply = next_reply(self._inbox, self._deadline)
        try:
            outcome = reply.value()
            reply.child.release()
        except ChildDied as why:
            outcome = Lost(str(why))
            reply.child.stop()
        return self._busy.pop(reply.child), outcome

    def cancel(self) -> None:
        while self._busy:
            self._busy.popitem()[0].stop()
        self._inbox = SimpleQueue()  # Their replies go to the old one.

    def close(self) -> None:
        self.cancel()
        stop_idle(__name__)  # They have run the user's code, and the next search may have other.


def _job_runner() -> Callable[[Task, float], Any]:
    return attempt
