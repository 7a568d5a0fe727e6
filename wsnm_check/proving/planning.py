"""Filling in what a spec leaves to the prover: lemmas, and invariants. It is not trusted."""

from collections.abc import Sequence
from contextlib import suppress

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.signals import NotFirstOrder, Signal
from wsnm_check.proving.argument import Argument, ClaimKey, key
from wsnm_check.proving.clauses import Inference
from wsnm_check.proving.inferring import inferences
from wsnm_check.proving.lemma_search import follows_from, groups, library, smallest_sufficient
from wsnm_check.proving.obligations import own_questions
from wsnm_check.proving.solving import Solvers
from wsnm_check.specfiles.loading import built_in
from wsnm_check.specfiles.spec import Spec
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided

_SECONDS_A_TRY, _SECONDS_ALONE, _SECONDS_PATIENTLY, _SECONDS_TO_INFER = 1, 3, 5, 300


class Planner:
    """Works in the setting of one goal. `found` is what it has settled on, for each claim."""

    def __init__(self, spec: Spec, goal: Claim, solvers: Solvers) -> None:
        self._spec, self._goal, self._solvers = spec, goal, solvers
        self.found: dict[ClaimKey, Sequence[Claim]] = {}
        self.argument = Argument(spec, goal, self.found)
        self._holds: dict[ClaimKey, bool] = {}
        self._searching: set[ClaimKey] = set()

    def find_lemmas(self, claim: Claim) -> None:
        """For it and for all that it uses, where they have no `using`."""
        for one in self.argument.closure(claim):
            is_open = one.hints.using is None and not one.hints.outside_solver
            if is_open and one.kind != "circle" and key(one) not in self.found:
                self.found[key(one)] = []
                self._searching.add(key(one))
                try:
                    self.found[key(one)] = self._lemmas_for(one) or []
                finally:
                    self._searching.remove(key(one))

    def holds(self, claim: Claim) -> bool:
        """Whether attempts of some seconds prove it, with all that it uses."""
        try:
            self.find_lemmas(claim)
            return all(map(self._follows, self.argument.closure(claim)))
        except NotFirstOrder:
            return False

    def infer(self, deadline: Deadline) -> Inference | None:
        """Put into the plan an inferred invariant that proves the goal, if there is one."""
        goal, explicit = self._goal, self._spec.used_by(self._goal)
        given = self._usable(goal) if goal.hints.using is None else explicit
        lemmas = {key(one): one for used in given for one in self.argument.closure(used)}
        lemmas.pop(key(goal), None)
        usable = [one for one in lemmas.values() if one.kind != "instance" and self.holds(one)]
        with suppress(Undecided, Signal):
            for found in inferences(goal, usable, deadline.within(_SECONDS_TO_INFER)):
                invariant = found.invariant(goal)
                steps = [
                    one for one in found.lemmas if one.kind == "step" and goal.kind != "instance"
                ]
                plan = {
                    key(invariant): [*found.lemmas, *[goal] * (goal.kind == "state")],
                    key(goal): list(dict.fromkeys([*explicit, invariant, *steps])),
                }
                trial = Argument(self._spec, goal, {**self.found, **plan})
                if all(
                    follows_from(trial, one, self._solvers, _SECONDS_PATIENTLY)
                    for one in (goal, invariant)
                ):
                    self.found.update(plan)
                    return found
        return None

    def _lemmas_for(self, claim: Claim) -> list[Claim] | None:
        def suffices(lemmas: list[Claim]) -> bool:
            # Each is taken as it is stated, so that none is kept only for what it rests on.
            alone: dict[ClaimKey, Sequence[Claim]] = {key(lemma): [] for lemma in lemmas}
            trial = Argument(self._spec, self._goal, alone | {key(claim): lemmas})
            return follows_from(trial, claim, self._solvers, _SECONDS_A_TRY)

        if follows_from(self.argument, claim, self._solvers, _SECONDS_ALONE):
            return []
        for candidates in groups(self._usable(claim)):
            # A lemma is proved only once it has turned out to be needed.
            while (needed := smallest_sufficient(candidates, suffices)) is not None:
                if all(map(self.holds, needed)):
                    return needed
                candidates = list(filter(self.holds, candidates))
        return None

    def _usable(self, claim: Claim) -> list[Claim]:
        """Its library, less whatever rests on a claim that is still waiting for its own lemmas."""

        def is_usable(one: Claim) -> bool:
            if any(
                key(used) in self._searching | {key(claim)} for used in self.argument.closure(one)
            ):
                return False
            with suppress(NotFirstOrder):
                is_built_in = one.scope is built_in()
                return is_built_in or bool(own_questions(self.argument, self._spec.ready(one)))
            return False

        return list(filter(is_usable, library(self._spec, claim, self._goal.setting)))

    def _follows(self, claim: Claim) -> bool:
        if key(claim) not in self._holds:
            self._holds[key(claim)] = follows_from(
                self.argument, claim, self._solvers, _SECONDS_PATIENTLY
            )
        return self._holds[key(claim)]
