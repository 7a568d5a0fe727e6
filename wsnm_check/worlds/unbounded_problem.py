"""Matchings, states and problems in the world of all instances."""

from collections.abc import Callable
from typing import Any, NoReturn

from wsnm_check.logic.definitions import Matching, State, expect_man, expect_people
from wsnm_check.logic.domains import Domain
from wsnm_check.logic.formula import TRUE, Body, Formula, all_of, as_formula, implies
from wsnm_check.logic.problem import Problem
from wsnm_check.logic.signals import LanguageError, NotFirstOrder
from wsnm_check.logic.world import OTHER_SIDE, Person, as_pair
from wsnm_check.worlds.finite import MatchingKind
from wsnm_check.worlds.unbounded import Sorts, UnboundedWorld

Witness = Callable[[Problem], Matching | Body]


class UnboundedState(State):
    """Uninterpreted relations, named after `label`. `defined` may say who is matched instead."""

    _world: UnboundedWorld

    def __init__(
        self, world: UnboundedWorld, label: str, untied: bool = False, defined: Body | None = None
    ) -> None:
        super().__init__(world, untied)
        self._label, self._defined = label, defined

    def matched(self, one: Person, other: Person) -> Formula:
        if self._defined is None:
            return self._world.atom(f"{self._label}.matched", *as_pair(one, other))
        return as_formula(self._defined(*as_pair(one, other)))

    @property
    def edges(self) -> Domain:
        return Sorts(self._world, ["man", "woman"], self.matched)

    def partners(self, person: Person) -> Domain:
        side = OTHER_SIDE[expect_people(person)[0].side]
        return Sorts(self._world, [side], lambda other: self.matched(person, other))

    @property
    def size(self) -> int:
        raise NotFirstOrder("it counts the edges of a matching")

    def pending(self, man: Person) -> Formula:
        return self._world.atom(f"{self._label}.pending", expect_man(man))

    def parted(self, man: Person, woman: Person) -> Formula:
        return self._world.atom(f"{self._label}.parted", *as_pair(man, woman))


class UnboundedProblem(Problem):
    """For a claim that is to be shown, in which quantifiers over matchings become stronger.

    Its output is the state labelled "output". The caller says what is known of that.
    """

    _world: UnboundedWorld

    def __init__(self, world: UnboundedWorld, witness: Witness | None = None) -> None:
        super().__init__(world)
        self._witness = witness

    @property
    def wsnms(self) -> Domain:
        return _Matchings(self, "wsnm")

    @property
    def ssnms(self) -> Domain:
        return _Matchings(self, "ssnm")

    @property
    def noncrossing_matchings(self) -> Domain:
        return _Matchings(self, "noncrossing")

    @property
    def output(self) -> State:
        self._world.asked_about_the_run = True
        return self._state("output")

    @property
    def scans(self) -> Any:
        self._world.asked_about_the_run = True
        return self._world.size("scans")

    @property
    def stops(self) -> Any:
        return self._world.stops()

    def _derived(self, *_: object) -> NoReturn:
        raise NotFirstOrder("it speaks of a derived problem")

    def misreports(self, person: Person) -> NoReturn:
        self._derived()

    def _state(self, label: str, defined: Body | None = None) -> UnboundedState:
        return UnboundedState(self._world, label, self._untied, defined)

    def _of_all(self, kind: MatchingKind, body: Callable[[Matching], Formula]) -> Formula:
        """It is enough to show it of one matching, of which nothing is known."""
        self._world.matchings.append(self._world.fresh_name(kind))
        return body(self._state(self._world.matchings[-1]))

    def _of_some(self, body: Callable[[Matching], Formula]) -> Formula:
        """It is enough to show it of the witness."""
        if self._witness is None:
            raise NotFirstOrder("it says that a matching exists, and has no `witness`")
        witness = self._witness(self)
        defined = witness.matched if isinstance(witness, Matching) else witness
        if not callable(defined):
            raise LanguageError("a witness is a matching, or a function of a man and a woman")
        # Asked once, so that the witness is one relation whatever Python does in between.
        pairs = Sorts(self._world, ["man", "woman"], lambda *_: TRUE).relation(defined)
        shown = body(self._state("witness", pairs))
        # An output that may never come is no witness.
        return shown & self._world.stops() if self._world.asked_about_the_run else shown


class AssumedProblem(UnboundedProblem):
    """For a claim that is assumed, in which quantifiers over matchings become weaker."""

    def _of_all(self, kind: MatchingKind, body: Callable[[Matching], Formula]) -> Formula:
        """It holds of each matching that the claim to be shown has spoken of."""
        labels = self._world.matchings + ["output"] * self._world.asked_about_the_run
        return all_of([body(self._state(label)) for label in labels])

    def _of_some(self, body: Callable[[Matching], Formula]) -> Formula:
        return TRUE


class _Matchings(Domain):
    def __init__(self, problem: UnboundedProblem, kind: MatchingKind) -> None:
        self.world, self._problem, self._kind = problem._world, problem, kind

    def every(self, body: Body) -> Formula:
        shown = self._problem._of_all(self._kind, lambda m: implies(self._has(m), body(m)))
        return Formula(shown.text, is_generic=True)

    def some(self, body: Body) -> Formula:
        shown = self._problem._of_some(lambda m: self._has(m) & body(m))
        return Formula(shown.text, is_generic=True)

    def _has(self, matching: Matching) -> Formula:
        return as_formula(getattr(matching, f"is_{self._kind}"))
