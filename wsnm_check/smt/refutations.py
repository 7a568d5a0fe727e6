"""Refutations of clauses, found by CaDiCaL for `checking.clausal` to check. Nothing trusts them."""

import marshal
from collections.abc import Sequence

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
        request = marshal.dumps((PROOF_LIMIT, list(clauses)))
        return worker.ask(request, deadline) or None
    finally:
        worker.release()


def warm_up_cadical() -> None:
    """Start CaDiCaL now, so that it loads while the caller does other things."""
    _worker().release()


def _worker() -> SolverProcess:
    return SolverProcess("CaDiCaL", "wsnm_check.smt.cadical_worker", "serve")
