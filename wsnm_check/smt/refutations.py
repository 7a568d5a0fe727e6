"""Refutations of clauses, found by CaDiCaL for `trusted.clausal` to check. Nothing trusts them."""

import marshal
from collections.abc import Sequence
from typing import Self

from wsnm_check.smt.spares import SolverProcess
from wsnm_check.support.deadline import NEVER, Deadline

PROOF_LIMIT = (
    512 << 20
)  # Bytes of text. A maximum at 100 a side, with complete lists, takes 150 MB.


def refutation(clauses: Sequence[Sequence[int]], deadline: Deadline = NEVER) -> bytes | None:
    """A proof in text DRAT that `clauses` cannot all be satisfied, or None if they can.

    Raises `Undecided` at the deadline, or as soon as the proof grows past `PROOF_LIMIT`.

    >>> refutation([[1, 2], [-1]]) is None
    True
    """
    worker = _worker()
    try:
        request = marshal.dumps(("refute", list(clauses), PROOF_LIMIT))
        return worker.ask(request, deadline) or None
    finally:
        worker.release()


class GrowingFormula:
    """Clauses in CaDiCaL that grow from one question to the next, as a context manager."""

    def __init__(self, deadline: Deadline) -> None:
        self._worker, self._deadline = _worker(), deadline

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.release()

    def solve(self, more: list[list[int]], assuming: list[int]) -> tuple[bool, set[int]]:
        """Add clauses. Returns True and the true variables, or False and the assumptions needed."""
        request = marshal.dumps(("solve", more, assuming))
        satisfiable, literals = marshal.loads(self._worker.ask(request, self._deadline))
        return satisfiable, set(literals)


def _worker() -> SolverProcess:
    return SolverProcess("CaDiCaL", "wsnm_check.smt.cadical_worker", "serve")
