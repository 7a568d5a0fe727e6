"""The audit itself: fixed instances, then samples, and then shrinking the first failure."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, permutations, product
from pathlib import Path

from hypothesis import strategies as st

from wsnm_check.formats import instance_from_json, read_instance
from wsnm_check.instances.audit_programs import Command, Function, Misbehaviour
from wsnm_check.instances.audit_referee import AuditGoal, Referee
from wsnm_check.model import Instance, Stability, from_lists
from wsnm_check.output.claim_results import Audit, Counterexample
from wsnm_check.output.results import Verdict
from wsnm_check.refuting import corpus
from wsnm_check.refuting.sampling import first_failure
from wsnm_check.refuting.shapes import tiny_instances
from wsnm_check.refuting.trial import shrink
from wsnm_check.runtime.errors import Deadline, InputError, Undecided
from wsnm_check.runtime.files import SPECS, PathLike
from wsnm_check.runtime.progress import Activity, progress
from wsnm_check.strategies import circles, instances

# The instances on which a program is tried: which are allowed, and where they come from.

_TINY_SIDE, _TINY_CIRCLE = 2, 3


@dataclass(frozen=True, kw_only=True)
class Scope:
    size: int  # The most people a side, or on the circle, in a sample.
    ties: bool
    complete: bool
    equal_sides: bool  # On a circle: an even number of people.
    circle: bool

    def admits(self, instance: Instance) -> bool:
        people, men, women = len(instance.people), instance.men_count, instance.women_count
        possible = people * (people - 1) // 2 if instance.is_circle else men * women
        is_even = people % 2 == 0 if instance.is_circle else men == women
        return (
            instance.is_circle == self.circle
            and possible > 0
            and (self.ties or not instance.has_ties)
            and (instance.pair_count == possible or not self.complete)
            and (is_even or not self.equal_sides)
        )

    def fixed(self, folder: PathLike | None) -> list[Instance]:
        """Every tiny instance, then the paper's, then the built-in corpus and that in `folder`."""
        return list(filter(self.admits, [*self._tiny(), *_stored(folder)]))

    def strategy(self) -> st.SearchStrategy[Instance]:
        def of_sizes(least: int, most: int) -> st.SearchStrategy[Instance]:
            kind = circles if self.circle else instances
            return kind(most, min_size=least, ties=self.ties, complete=self.complete)

        least = 2 if self.circle else 1
        if not self.equal_sides:
            return of_sizes(least, self.size)
        steps = st.integers(1, self.size // least)
        return steps.flatmap(lambda step: of_sizes(least * step, least * step))

    def _tiny(self) -> Iterator[Instance]:
        if not self.circle:
            yield from tiny_instances(
                min(self.size, _TINY_SIDE), ties=self.ties, complete=self.complete
            )
            return
        for people in range(2, min(self.size, _TINY_CIRCLE) + 1):
            yield from _circles(people)


def _circles(people: int) -> Iterator[Instance]:
    """Every circle of 2 or 3, on which nobody has more than two people to rank."""

    def lists(person: int) -> list[list[list[int]]]:
        others = [other for other in range(people) if other != person]
        orders = (order for count in range(people) for order in permutations(others, count))
        return [*([[other] for other in order] for order in orders), [others]]

    every = (from_lists(own, None) for own in product(*map(lists, range(people))))
    yield from sorted(dict.fromkeys(every), key=lambda instance: instance.pair_count)


def _stored(folder: PathLike | None) -> Iterator[Instance]:
    for path in sorted((SPECS / "instances").glob("*.txt")):
        yield read_instance(path).instance
    for place in filter(None, (corpus.BUILT_IN, folder)):
        for path, entry in corpus.entries(place):
            yield instance_from_json(entry, str(path))


def without_two(instance: Instance) -> Iterator[Instance]:
    """The instance less a man and a woman, or less any two on a circle: its sides stay equal."""
    everyone, men = range(len(instance.people)), instance.men_count
    leavers = (
        combinations(everyone, 2) if instance.is_circle else product(everyone[:men], everyone[men:])
    )
    for gone in leavers:
        number = {old: new for new, old in enumerate(one for one in everyone if one not in gone)}
        lists = [
            [
                [number[other] for other in tie if other in number]
                for tie in instance.preferences(one)
            ]
            for one in number
        ]
        yield from_lists(lists, None if instance.is_circle else men - 1)


_MOST_ANSWER_SHOWN = 2000


@dataclass(kw_only=True)
class Hunt:
    """One audit of one program. No instance is given to the program twice."""

    program: Command | Function
    goal: AuditGoal
    scope: Scope
    stability: Stability
    samples: int
    seed: int
    run_timeout: float
    deadline: Deadline
    _outcomes: dict[Instance, Counterexample | None] = field(default_factory=dict)
    _report: Activity = field(default_factory=lambda: Activity("Auditing"))

    def run(self, stored_in: PathLike | None, save_in: Path | None) -> Audit:
        fixed = self.scope.fixed(stored_in)
        with progress("Auditing") as self._report:
            try:
                found = self._first_failure(fixed)
            except Undecided as why:
                rightly = f"It had answered {len(self._outcomes):,} instances rightly."
                return self._result("unknown", f"The audit is incomplete: {why}. {rightly}")
            if found is None:
                reason = f"Sampled: it answered {len(self._outcomes):,} instances rightly."
                return self._result("no-counterexample", reason)
            found = self._shrunk(found)
        notes: tuple[str, ...] = ()
        if save_in:
            try:
                found = self._saved(found, save_in)
            except InputError as error:
                notes = (f"The counterexample was not saved: {error}",)
        reason = f"It fails on an instance of {len(found.instance.people)} people."
        return replace(self._result("refuted", reason), counterexample=found, notes=notes)

    def _first_failure(self, fixed: list[Instance]) -> Counterexample | None:
        self._report(detail="tiny and stored instances")
        for instance in fixed:
            if found := self._outcome(instance):
                return found
        if not self.samples:
            return None
        self._report(detail=f"{self.samples:,} samples")
        failing = first_failure(self.scope.strategy(), self._fails, self.samples, self.seed)
        return None if failing is None else self._outcomes[failing]

    def _shrunk(self, found: Counterexample) -> Counterexample:
        self._report(detail="shrinking a failure")
        found = shrink(found, self._outcome)
        # With equal sides nobody can leave alone, which is all that `shrink` tries.
        with suppress(Undecided):
            while self.scope.equal_sides and (
                smaller := next(filter(None, map(self._outcome, without_two(found.instance))), None)
            ):
                found = shrink(smaller, self._outcome)
        return found

    def _saved(self, found: Counterexample, folder: Path) -> Counterexample:
        expected = Referee(found.instance, self.goal, self.stability, Deadline()).expected()
        claim = f"audit-{self.goal}"
        path = corpus.save(
            folder, claim, found, "audit", self.seed, goal=self.goal, expected=expected
        )
        return replace(found, saved=path)

    def _result(self, verdict: Verdict, reason: str) -> Audit:
        tried = len(self._outcomes)
        return Audit(verdict=verdict, goal=self.goal, reason=reason, samples=tried, seed=self.seed)

    def _fails(self, instance: Instance) -> bool:
        return self._outcome(instance) is not None

    def _outcome(self, instance: Instance) -> Counterexample | None:
        """What is wrong with the program's answer. Outside the scope, nothing is."""
        if instance not in self._outcomes and self.scope.admits(instance):
            self._outcomes[instance] = self._judge(instance)
            self._report(len(self._outcomes))
        return self._outcomes.get(instance)

    def _judge(self, instance: Instance) -> Counterexample | None:
        self.deadline.check()
        try:
            answer = self.program(instance, min(self.run_timeout, self.deadline.remaining()))
        except Misbehaviour as fault:
            if fault.finding == "hang":
                self.deadline.check()  # Then it was our time that ran out, not the program's.
            return Counterexample(
                instance=instance,
                explanation=str(fault),
                stability=self.stability,
                finding=fault.finding,
                answered=fault.text[:_MOST_ANSWER_SHOWN],
            )
        referee = Referee(instance, self.goal, self.stability, self.deadline)
        objection = referee.objection(answer.matching)
        return objection and replace(objection, answered=answer.text[:_MOST_ANSWER_SHOWN])
