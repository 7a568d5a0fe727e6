"""Matchings, states and problems in the world of all instances."""

from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from wsnm_check.logic.definitions import (
    Lists,
    Matching,
    MatchingKind,
    State,
    expect_man,
    expect_people,
)
from wsnm_check.logic.domains import Domain
from wsnm_check.logic.formula import TRUE, Body, Formula, all_of, as_formula, implies
from wsnm_check.logic.problem import Problem
from wsnm_check.logic.signals import LanguageError, NotFirstOrder
from wsnm_check.logic.world import OTHER_SIDE, Person, as_pair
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

    def _matchings(self, kind: MatchingKind) -> Domain:
        return _Matchings(self, kind)

    def pending(self, man: Person) -> Formula:
        return self._world.atom(f"{self._label}.pending", expect_man(man))

    def parted(self, man: Person, woman: Person) -> Formula:
        return self._world.atom(f"{self._label}.parted", *as_pair(man, woman))


class UnboundedProblem(Problem):
    """Its output is the state labelled "output". The caller says what is known of that."""

    _world: UnboundedWorld

    def __init__(self, world: UnboundedWorld, witness: Witness | None = None) -> None:
        super().__init__(world)
        self._witness = witness

    @property
    def output(self) -> State:
        self._world.asked_about_the_run = True
        return UnboundedState(self._world, "output", self._untied)

    @property
    def scans(self) -> Any:
        self._world.asked_about_the_run = True
        return self._world.size("scans")

    @property
    def stops(self) -> Any:
        return self._world.stops()

    def _matchings(self, kind: MatchingKind) -> Domain:
        return _Matchings(
            self, kind, None if self._witness is None else partial(self._witness, self)
        )

    def _derived(self, *_: object) -> NoReturn:
        raise NotFirstOrder("it speaks of a derived problem")

    def misreports(self, person: Person) -> NoReturn:
        self._derived()


class _Matchings(Domain):
    """A quantifier over matchings is replaced by a statement about particular ones.

    That statement is stronger where the formula is to be shown, and weaker where it is assumed.
    """

    world: UnboundedWorld

    def __init__(
        self, owner: Lists, kind: MatchingKind, witness: Callable[[], object] | None = None
    ) -> None:
        assert isinstance(owner._world, UnboundedWorld)
        self.world, self._untied, self._kind, self._witness = (
            owner._world,
            owner._untied,
            kind,
            witness,
        )

    def every(self, body: Body) -> Formula:
        world = self.world
        if world.is_assuming:  # It holds of each matching that has been spoken of.
            labels = world.matchings + ["output"] * world.asked_about_the_run
        else:  # It is enough to show it of one, of which nothing is known.
            labels = [world.fresh_name(self._kind)]
            world.matchings += labels
        matchings = [UnboundedState(world, label, self._untied) for label in labels]
        parts = [implies(self._has(matching), body(matching)) for matching in matchings]
        return Formula(all_of(parts).text, is_generic=True)

    def some(self, body: Body) -> Formula:
        world = self.world
        if world.is_assuming:
            return Formula(TRUE.text, is_generic=True)
        if self._witness is None:
            raise NotFirstOrder("it says that a matching exists, and has no `witness`")
        witness = self._witness()
        defined = witness.matched if isinstance(witness, Matching) else witness
        if not callable(defined):
            raise LanguageError("a witness is a matching, or a function of a man and a woman")
        # Asked once, so that the witness is one relation whatever Python does in between.
        pairs = Sorts(world, ["man", "woman"], lambda *_: TRUE).relation(defined)
        matching = UnboundedState(world, "witness", self._untied, pairs)
        shown = self._has(matching) & body(matching)
        if world.asked_about_the_run:  # An output that may never come is no witness.
            shown &= world.stops()
        return Formula(shown.text, is_generic=True)

    def _has(self, matching: Matching) -> Formula:
        return as_formula(getattr(matching, f"is_{self._kind}"))
