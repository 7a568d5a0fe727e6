"""The claims that a proof goes through, and the order in which it may use them."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.mistakes import blaming
from wsnm_check.logic.signals import LanguageError
from wsnm_check.specfiles.spec import Spec

ClaimKey = object


def key(claim: Claim) -> ClaimKey:
    """The same for a claim under any variant, and never for two claims of one name."""
    return claim.identity


class Argument:
    """A goal, and what each claim is to follow from. `found` fills in for a missing `using`.

    Everything in it is proved in the goal's setting, whatever setting it was declared with.
    """

    def __init__(self, spec: Spec, goal: Claim, found: Mapping[ClaimKey, Sequence[Claim]]) -> None:
        self.spec, self.goal, self._found = spec, goal, found

    def used_by(self, claim: Claim) -> Sequence[Claim]:
        found = self._found.get(key(claim))
        return self.spec.used_by(claim) if found is None else found

    def closure(self, claim: Claim) -> list[Claim]:
        """The claim and all that it uses, directly or not."""
        reached, queue = {key(claim)}, [claim]
        for user in queue:
            for used in self.used_by(user):
                if key(used) not in reached:
                    reached.add(key(used))
                    queue.append(used)
        return queue

    def label(self, claim: Claim) -> str:
        """Its name, marked if the user's file gives that name to another claim."""
        visible = self.spec.scope.claims.get(claim.name, claim)
        return claim.name if key(visible) == key(claim) else f"other.{claim.name}"

    def in_order(self) -> list[Claim]:
        """The invariants, then each other claim after those that it uses, and the goal last."""
        claims = self.closure(self.goal)
        lemmas = {key(claim): claim for claim in claims if claim.kind != "state"}
        uses = {k: [key(u) for u in self.used_by(lemmas[k]) if key(u) in lemmas] for k in lemmas}
        try:
            order = [lemmas[k] for k in TopologicalSorter(uses).static_order()]
        except CycleError as error:
            circle = [lemmas[k] for k in error.args[1]]
            with blaming(circle[0]):
                names = " → ".join(claim.name for claim in circle)
                raise LanguageError(f"the proof goes round in a cycle: {names}") from None
        invariants = sorted((c for c in claims if c.kind == "state"), key=self.label)
        return sorted(invariants + order, key=lambda claim: claim is self.goal)
