"""Settling a proof's questions: with solvers and the kernel, or with the kernel alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from wsnm_check.checking.clausal import ProofRejected
from wsnm_check.checking.first_order import check_instances
from wsnm_check.proving.obligations import Question
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided


@dataclass(frozen=True)
class Settlement:
    outcome: Literal["discharged", "failed", "unknown"]
    detail: str | None = None  # A state that breaks it, or why there is no answer or no proof.
    solver: str | None = None
    proof: Any = None  # The kernel has accepted it.
    has_one_couple: bool = False  # The hypotheses hold with one man and one woman.


class Judge(Protocol):
    def settle(self, question: Question) -> Settlement | None:
        """None for a question that this judge does not ask."""


class SavedProofs:
    """Checks proofs, listed by the title of their question, and imports no solver."""

    def __init__(self, proofs: Mapping[str, Sequence[Any]], deadline: Deadline) -> None:
        self._proofs, self._deadline = proofs, deadline

    def settle(self, question: Question) -> Settlement | None:
        if question.conclusion is None:  # A check against vacuity is no part of a proof.
            return None
        why = "the folder holds no proof of it"
        for proof in self._proofs.get(question.title, ()):
            try:
                check_instances(question.script(), proof, self._deadline)
            except ProofRejected as rejection:
                why = f"its saved proof does not check: {rejection}"
            except Undecided as timeout:
                return Settlement("unknown", str(timeout))
            else:
                return Settlement("discharged", proof=proof)
        return Settlement("unknown", why)
