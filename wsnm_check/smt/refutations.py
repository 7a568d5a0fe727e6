"""Refutations of clauses, found by CaDiCaL for `trusted.clausal` to check. Nothing trusts them."""

from collections.abc import Sequence

from wsnm_check.smt.solver import SolverProcess
from wsnm_check.support.deadline import NEVER, Deadline

# Bytes of text. A maximum at 100 a side, with complete lists, takes 150 MB.
PROOF_LIMIT = 512 << 20


def refutation(clauses: Sequence[Sequence[int]], deadline: Deadline = NEVER) -> bytes | None:
    """A proof in text DRAT that `clauses` cannot all be satisfied, or None if they can.

    Raises `Undecided` at the deadline, or as soon as the proof grows past `PROOF_LIMIT`.

    >>> refutation([[1, 2], [-1]]) is None
    True
    """
    with SolverProcess("CaDiCaL", deadline) as cadical:
        proof: bytes | None = cadical.call("refute", list(clauses), PROOF_LIMIT)
    return proof


class GrowingFormula(SolverProcess):
    """Clauses in CaDiCaL that grow from one question to the next, as a context manager."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__("CaDiCaL", deadline)

    def solve(self, more: list[list[int]], assuming: list[int]) -> tuple[bool, set[int]]:
        """Add clauses. Returns True and the true variables, or False and the assumptions needed."""
        satisfiable, literals = self.call("solve", more, assuming)
        return satisfiable, literals
