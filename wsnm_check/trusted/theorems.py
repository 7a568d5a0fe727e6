"""A theorem: a statement, every obligation of which the kernel has checked."""

from collections.abc import Iterable
from dataclasses import InitVar, dataclass

from wsnm_check.trusted.clausal import ProofRejected
from wsnm_check.trusted.first_order import CheckedProof
from wsnm_check.trusted.notation import in_notation, what_is_covered
from wsnm_check.trusted.obligations import assumes_a_stop, questions
from wsnm_check.trusted.statements import Argument


@dataclass(frozen=True)
class Theorem:
    """The goal of `argument` is true.

    One can be made only from a checked proof of each obligation, which it works out for itself.
    So whoever found the proofs may be wrong without harm: that raises `ProofRejected`.
    """

    argument: Argument
    proofs: InitVar[Iterable[object]]

    def __post_init__(self, proofs: Iterable[object]) -> None:
        if self.argument.goal.ties != self.argument.coverage.ties:
            raise ProofRejected("the goal is not about the lists that its setting names")
        refuted = {proof.script for proof in proofs if type(proof) is CheckedProof}
        for question in questions(self.argument):
            if question.script not in refuted:
                raise ProofRejected(f"the kernel has checked no proof of {question.title}")

    @property
    def name(self) -> str:
        """Only a label. What is proved is `formula`, of the instances and runs in `coverage`."""
        return self.argument.goal.name

    @property
    def formula(self) -> str:
        return in_notation(self.argument.goal.formula, self.argument.coverage.assuming)

    @property
    def coverage(self) -> str:
        argument = self.argument
        return what_is_covered(argument.goal, argument.coverage, assumes_a_stop(argument))
