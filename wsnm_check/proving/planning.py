"""Filling in what a spec leaves to the prover: lemmas, and invariants. It is not trusted."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.signals import NotFirstOrder, Signal
from wsnm_check.proving.clauses import Inference
from wsnm_check.proving.inferring import inferences
from wsnm_check.proving.outline import ClaimKey, Outline, key
from wsnm_check.proving.solving import Solvers
from wsnm_check.specfiles.loading import built_in
from wsnm_check.specfiles.spec import Spec
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided

_SECONDS_A_TRY, _SECONDS_ALONE, _SECONDS_PATIENTLY, _SECONDS_TO_INFER = 1, 3, 5, 300
_MAY_USE = {
    "state": ("state", "step"),
    "step": ("state", "step"),
    "instance": ("state", "instance"),
}


class Planner:
    """Works in the setting of one goal. `found` is what it has settled on, for each claim."""

    def __init__(self, spec: Spec, goal: Claim, solvers: Solvers) -> None:
        self._spec, self._goal, self._solvers = spec, goal, solvers
        self.found: dict[ClaimKey, Sequence[Claim]] = {}
        self.outline = Outline(spec, goal, self.found)
        self._holds: dict[ClaimKey, bool] = {}
        self._searching: set[ClaimKey] = set()

    def find_lemmas(self, claim: Claim) -> None:
        """For it and for all that it uses, where they have no `using`."""
        for one in self.outline.closure(claim):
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
            return all(map(self._follows, self.outline.closure(claim)))
        except NotFirstOrder:
            return False

    def infer(self, deadline: Deadline) -> Inference | None:
        """Put into the plan an inferred invariant that proves the goal, if there is one."""
        goal, explicit = self._goal, self._spec.used_by(self._goal)
        given = self._usable(goal) if goal.hints.using is None else explicit
        lemmas = {key(one): one for used in given for one in self.outline.closure(used)}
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
                trial = Outline(self._spec, goal, {**self.found, **plan})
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
            trial = Outline(self._spec, self._goal, alone | {key(claim): lemmas})
            return follows_from(trial, claim, self._solvers, _SECONDS_A_TRY)

        if follows_from(self.outline, claim, self._solvers, _SECONDS_ALONE):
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
                key(used) in self._searching | {key(claim)} for used in self.outline.closure(one)
            ):
                return False
            with suppress(NotFirstOrder):
                is_built_in = one.scope is built_in()
                return is_built_in or bool(self.outline.own_questions(self._spec.ready(one)))
            return False

        return list(filter(is_usable, library(self._spec, claim, self._goal.setting)))

    def _follows(self, claim: Claim) -> bool:
        if key(claim) not in self._holds:
            self._holds[key(claim)] = follows_from(
                self.outline, claim, self._solvers, _SECONDS_PATIENTLY
            )
        return self._holds[key(claim)]


def library(spec: Spec, claim: Claim, setting: Setting) -> list[Claim]:
    """The built-in claims and the user's earlier ones, as far as they could be its lemmas."""
    own = list(spec.scope.claims.values()) if spec.scope is not built_in() else []
    earlier = own[: next((k for k in range(len(own)) if key(own[k]) == key(claim)), len(own))]
    visible = [one for name, one in built_in().claims.items() if spec.scope.claim(name) is one]
    return [
        one
        for one in (*(one for one in visible if one.carries_proof), *earlier)
        if one.expected and not one.hints.outside_solver and one.kind in _MAY_USE[claim.kind]
        if key(one) != key(claim) and one.setting.assuming in (None, setting.assuming)
    ]


def smallest_sufficient(
    candidates: Sequence[Claim], suffices: Callable[[list[Claim]], bool]
) -> list[Claim] | None:
    """A list that suffices, and from which no claim can be left out. Early ones are preferred."""
    kept = list(candidates)
    if not suffices(kept):
        return None

    def leave_out(some: Sequence[Claim]) -> None:
        nonlocal kept
        if suffices(rest := [claim for claim in kept if claim not in some]):
            kept = rest
        elif len(some) > 1:
            leave_out(some[len(some) // 2 :])
            leave_out(some[: len(some) // 2])

    leave_out(kept)
    return kept


def follows_from(outline: Outline, claim: Claim, solvers: Solvers, seconds: float) -> bool:
    return all(solvers.follows(question, seconds) for question in outline.own_questions(claim))


def groups(candidates: Sequence[Claim]) -> Iterator[list[Claim]]:
    """The sets to try. Claims about whole instances swamp a solver, so they first come singly."""
    about_runs = [claim for claim in candidates if claim.kind != "instance"]
    others = [claim for claim in candidates if claim.kind == "instance"]
    yield about_runs
    yield from ([*about_runs, claim] for claim in others)
    if others[1:]:
        yield [*about_runs, *others]
