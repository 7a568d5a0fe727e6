"""A pool on a Dask cluster. Its workers need this package, and nothing else from this machine."""

import pickle
import sys
import time
from concurrent.futures import CancelledError
from typing import Any

from wsnm_check.jobs.checkpoint import code_edition
from wsnm_check.jobs.pools import Lost, Task, attempt
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, missing_extra

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_LOOKS = 0.01


class DaskCluster:
    def __init__(self, address: str, deadline: Deadline) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise missing_extra("--scheduler", "dask") from None
        self._deadline = deadline
        self._running: dict[int, Any] = {}
        try:
            seconds = max(0.1, min(_SECONDS_TO_CONNECT, deadline.remaining()))
            self._client = Client(address, timeout=seconds, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    @property
    def capacity(self) -> int:
        # No job waits in a queue, where its share of the time would go stale.
        try:
            return max(1, sum(self._client.nthreads().values()))
        except (OSError, RuntimeError) as error:
            raise Undecided(f"the Dask scheduler went away: {error}") from None

    def submit(self, ticket: int, task: Task) -> None:
        seconds = self._deadline.remaining()
        self._running[ticket] = self._client.submit(
            _on_a_worker, _installation(), pickle.dumps(task), seconds, pure=False
        )

    def next_finished(self) -> tuple[int, Any]:
        from distributed import KilledWorker

        while not (done := [ticket for ticket, future in self._running.items() if future.done()]):
            self._deadline.check()
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        try:
            seconds = min(self._deadline.remaining(), 60)
            return done[0], self._running.pop(done[0]).result(timeout=seconds)
        except (KilledWorker, CancelledError, OSError) as error:
            return done[0], Lost(f"Dask lost it ({type(error).__name__})")

    def cancel(self) -> None:
        self._running.clear()  # Dask forgets a job that no future refers to.

    def close(self) -> None:
        self.cancel()
        self._client.close()


def _installation() -> str:
    """What must be the same on a worker. Claims travel as bytecode, which changes with Python."""
    python = f"{sys.version_info[0]}.{sys.version_info[1]}"
    return f"Python {python} with build {code_edition()} of wsnm-check"


def _on_a_worker(expected: str, task: bytes, seconds: float) -> Any:
    """A worker outlives upgrades, and its old code must not answer for the new."""
    if expected != _installation():
        raise InputError(
            f"a Dask worker runs another version of wsnm-check or of Python: it has "
            f"{_installation()}, and this is {expected}. Install the same there, and restart it"
        )
    return attempt(pickle.loads(task), seconds)
