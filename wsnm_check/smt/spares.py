"""Solvers' processes. Starting one costs more than most problems, so one of each kind is kept.

A worker takes an empty request as the end of a problem, and does not reply to it. To any other it
replies with its answer after "+", or its error after "-".
"""

import atexit
import os
import threading

from wsnm_check.support.child import Child, ChildDied, wait_for_reply
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided


class SolverProcess:
    """A child that serves `function` of `module`, until `release`. Messages call it `name`."""

    def __init__(self, name: str, module: str, function: str) -> None:
        self._name, self._kind = name, (module, function)
        spare = _spares.workers.pop(self._kind, None)
        self.child = spare if spare and spare.is_alive() else Child(module, function)

    def ask(self, request: bytes, deadline: Deadline) -> bytes:
        """The answer. Raises `Undecided`, and kills the child, if it fails or time runs out."""
        deadline.check()
        try:
            self.child.send(request)
            reply = wait_for_reply([self.child], deadline).receive()
            if not reply.startswith(b"+"):
                raise Undecided(f"{self._name} failed: {reply[1:].decode().strip()[:300]}")
        except BaseException as error:
            self.child.kill()  # Otherwise its next reply might be to this question.
            if isinstance(error, ChildDied):
                raise Undecided(f"{self._name} died, perhaps for lack of memory") from None
            raise
        return reply[1:]

    def release(self) -> None:
        """End the problem, and keep the child for the next if there is no spare yet."""
        if self.child.is_alive() and self._kind not in _spares.workers:
            self.child.send(b"")
            _spares.workers[self._kind] = self.child
        else:
            self.child.kill()


class _Spares(threading.local):
    """Idle workers. On Linux a worker dies with the thread that started it, so none is shared."""

    def __init__(self) -> None:
        self.workers: dict[tuple[str, str], Child] = {}


_spares = _Spares()
os.register_at_fork(after_in_child=lambda: _spares.workers.clear())


@atexit.register
def stop_spares() -> None:
    while _spares.workers:
        _spares.workers.popitem()[1].kill()
