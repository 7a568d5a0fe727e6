"""Running jobs so that the result does not depend on where they ran, or on how many ran at once."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from functools import partial
from math import inf
from typing import Any, Self, TypeVar

from wsnm_check.runtime.checkpoint import Checkpoint
from wsnm_check.runtime.errors import Deadline, InputError, at_least
from wsnm_check.runtime.files import PathLike
from wsnm_check.runtime.pools import DaskCluster, InProcess, LocalProcesses, Lost, Pool
from wsnm_check.runtime.progress import progress

AnyJob = TypeVar("AnyJob")
Outcome = TypeVar("Outcome")

MOST_SAMPLES = 10**6  # The jobs of a size are listed before any of them runs.


class Dispatcher:
    """A context manager. Jobs and their outcomes must be JSON data."""

    def __init__(
        self,
        search: dict[str, Any],
        deadline: Deadline,
        jobs: int,
        scheduler: str | None,
        checkpoint: PathLike | None,
    ) -> None:
        if at_least(jobs, 1, "the number of jobs") > 1 and scheduler:
            raise InputError("give --jobs or --scheduler, not both")
        self._deadline, self._checkpoint = deadline, Checkpoint(checkpoint, search)
        self.resumed = 0
        self._is_shared_out, self._why_here = jobs > 1 or bool(scheduler), ""
        self._pool: Pool
        if scheduler:
            self._pool = DaskCluster(scheduler, deadline)
        elif jobs > 1 or deadline.remaining() < inf:
            # Only a process can always be stopped in time.
            self._pool = LocalProcesses(jobs, deadline)
        else:
            self._pool = InProcess(deadline)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()

    def stay_here(self, why: str) -> None:
        """Run all jobs in this process after all."""
        self._pool.close()
        self._pool = InProcess(self._deadline)
        if self._is_shared_out:
            self._why_here = f"The search ran in this process alone: {why}."

    @property
    def notes(self) -> tuple[str, ...]:
        counts = {
            "Jobs taken from the checkpoint": self.resumed,
            "Jobs in it that were run again, since the code has changed": self._checkpoint.outdated,
        }
        notes = [f"{what}: {count}." for what, count in counts.items() if count]
        return tuple(filter(None, [self._why_here, *notes, self._checkpoint.failure]))

    def outcomes(
        self,
        work: Callable[[AnyJob, Deadline], Outcome],
        jobs: Sequence[AnyJob],
        label: str,
        meaning: Callable[[AnyJob], object] = lambda _: None,
    ) -> Generator[Outcome | Lost, None, None]:
        """The outcome of each job, in the order of `jobs`. Raises `Undecided` at the deadline.

        A lost job is tried once more. Close the generator to abandon the jobs that are left.
        """
        finished = {
            k: found
            for k, job in enumerate(jobs)
            if (found := self._checkpoint.outcome(job, meaning(job))) is not None
        }
        self.resumed += len(finished)
        waiting = deque(k for k in range(len(jobs)) if k not in finished)
        retried: set[int] = set()
        running = 0
        try:
            with progress(f"Jobs at {label}", len(jobs)) as report:
                for wanted in range(len(jobs)):
                    while wanted not in finished:
                        report(len(jobs) - len(waiting) - running)
                        self._deadline.check()
                        while waiting and running < self._pool.capacity:
                            self._pool.submit(waiting[0], partial(work, jobs[waiting.popleft()]))
                            running += 1
                        ticket, outcome = self._pool.next_finished()
                        running -= 1
                        if not isinstance(outcome, Lost):
                            self._checkpoint.record(jobs[ticket], meaning(jobs[ticket]), outcome)
                        elif ticket not in retried:
                            retried.add(ticket)
                            waiting.appendleft(ticket)
                            continue
                        finished[ticket] = outcome
                    yield finished.pop(wanted)
        finally:
            self._pool.cancel()
