"""The world of all instances of every size: two uninterpreted, totally ordered sorts."""

from collections.abc import Callable, Sequence
from copy import copy
from itertools import count
from typing import NoReturn

from wsnm_check.logic.definitions import Lists, Problem, State, expect_man
from wsnm_check.logic.formula import (
    FALSE,
    TRUE,
    Body,
    Domain,
    Formula,
    LanguageError,
    NotFirstOrder,
    forall,
    implies,
)
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.world import Person, Side, World, above, as_pair


class UnboundedWorld(World):
    """Collects in `declarations` the symbols that the formulas built in it use."""

    def __init__(self, setting: Setting) -> None:
        self.stability, self.has_ties, self._setting = setting.stability, setting.ties, setting
        self.declarations = dict.fromkeys(["(declare-sort Man 0)", "(declare-sort Woman 0)"])
        self._numbers = count(1)

    def copy(self) -> "UnboundedWorld":
        """A world in which more can be declared without changing this one."""
        twin = copy(self)
        twin.declarations = dict(self.declarations)
        return twin

    def atom(self, relation: str, *people: Person) -> Formula:
        sorts = " ".join(person.side.title() for person in people)
        self.declarations[f"(declare-fun {relation} ({sorts}) Bool)"] = None
        return Formula(f"({relation} {' '.join(str(person.key) for person in people)})")

    def constant(self, side: Side, name: str) -> Person:
        self.declarations[f"(declare-const {name} {side.title()})"] = None
        return Person(self, side, name)

    def speaks_of(self, label: str) -> bool:
        """Whether any formula so far mentions the state with this label."""
        return any(f"(declare-fun {label}." in declaration for declaration in self.declarations)

    def fresh_name(self, prefix: str) -> str:
        return f"{prefix}.{next(self._numbers)}"

    def everyone(self, side: Side) -> Domain:
        if side == "person":
            raise LanguageError("two lines have `men` and `women`, not `people`")
        return _Sorts(self, [side], lambda _: TRUE)

    def count(self, side: Side) -> int:
        _no_counting()

    def same(self, one: Person, other: Person) -> Formula:
        return Formula(f"(= {one.key} {other.key})")

    def earlier(self, one: Person, other: Person) -> Formula:
        return self.atom(f"{one.side}.above", one, other)

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return TRUE if self._setting.complete else self.atom("acceptable", man, woman)

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        suffix = ".untied" if untied and self.has_ties else ""
        return self.atom(f"{person.side}.prefers{suffix}", person, one, other)

    def axioms(self) -> dict[str, Formula]:
        """All that is assumed of an instance, by description."""
        lists = Lists(self)
        axioms = {
            "the men stand in a line": _is_a_line(lists.men),
            "the women stand in a line": _is_a_line(lists.women),
            "the lists are strict orders": self.lists_are_orders(untied=True, strict=True),
            "the claim's own assumption": self._setting.admits(lists),
        }
        if self.has_ties:

            def refines(p: Person, a: Person, b: Person) -> Formula:
                return implies(lists.prefers(p, a, b), lists.untied.prefers(p, a, b))

            # The strict orders are arbitrary, so a proof covers every way to break the ties.
            axioms["they break the ties of weak orders"] = (
                self.lists_are_orders(untied=False, strict=False)
                & forall(lists.men, lists.women, lists.women, refines)
                & forall(lists.women, lists.men, lists.men, refines)
            )
        return axioms


def _is_a_line(side: Domain) -> Formula:
    return (
        forall(side, lambda a: ~above(a, a))
        & forall(side, side, lambda a, b: above(a, b) | (a == b) | above(b, a))
        & forall(side, side, side, lambda a, b, c: implies(above(a, b) & above(b, c), above(a, c)))
    )


def _no_counting() -> NoReturn:
    raise NotFirstOrder("it counts people, edges or steps")


class _Sorts(Domain):
    def __init__(
        self, world: UnboundedWorld, sides: Sequence[Side], member: Callable[..., Formula]
    ) -> None:
        self._world, self._sides, self._member = world, sides, member

    def every(self, body: Body) -> Formula:
        return self._bound("forall", lambda *people: implies(self._member(*people), body(*people)))

    def some(self, body: Body) -> Formula:
        found = self._bound("exists", lambda *people: self._member(*people) & body(*people))
        if found.is_generic:  # The arbitrary matching would be fixed before the person is chosen.
            raise NotFirstOrder("it speaks of all matchings inside `exists`")
        return found

    def _bound(self, quantifier: str, body: Callable[..., Formula]) -> Formula:
        world = self._world
        people = [Person(world, side, world.fresh_name(side[0])) for side in self._sides]
        matrix = body(*people)
        if matrix is TRUE or matrix is FALSE:  # Sorts are never empty.
            return matrix
        variables = " ".join(f"({person.key} {person.side.title()})" for person in people)
        return Formula(f"({quantifier} ({variables}) {matrix.text})", matrix.is_generic)


class UnboundedState(State):
    """Uninterpreted relations, named after `label`."""

    _world: UnboundedWorld

    def __init__(self, world: UnboundedWorld, label: str, untied: bool = False) -> None:
        super().__init__(world, untied)
        self._label = label

    def matched(self, one: Person, other: Person) -> Formula:
        return self._world.atom(f"{self._label}.matched", *as_pair(one, other))

    @property
    def edges(self) -> Domain:
        return _Sorts(self._world, ["man", "woman"], self.matched)

    def partners(self, person: Person) -> Domain:
        side: Side = "woman" if person.side == "man" else "man"
        return _Sorts(self._world, [side], lambda other: self.matched(person, other))

    @property
    def size(self) -> int:
        _no_counting()

    def pending(self, man: Person) -> Formula:
        return self._world.atom(f"{self._label}.pending", expect_man(man))

    def parted(self, man: Person, woman: Person) -> Formula:
        return self._world.atom(f"{self._label}.parted", *as_pair(man, woman))


class _Matchings(Domain):
    def __init__(self, world: UnboundedWorld, untied: bool, notion: str) -> None:
        self._world, self._untied, self._notion = world, untied, notion

    def every(self, body: Body) -> Formula:
        arbitrary = UnboundedState(self._world, self._world.fresh_name(self._notion), self._untied)
        member = arbitrary.is_wsnm if self._notion == "wsnm" else arbitrary.is_ssnm
        return Formula(implies(member, body(arbitrary)).text, is_generic=True)

    def some(self, body: Body) -> Formula:
        raise NotFirstOrder("it says that a matching exists")


class UnboundedProblem(Problem):
    """Its output is the state labelled "output". The caller says what is known of that."""

    _world: UnboundedWorld

    @property
    def wsnms(self) -> Domain:
        return _Matchings(self._world, self._untied, "wsnm")

    @property
    def ssnms(self) -> Domain:
        return _Matchings(self._world, self._untied, "ssnm")

    @property
    def output(self) -> State:
        return UnboundedState(self._world, "output", self._untied)

    @property
    def scans(self) -> float:
        _no_counting()

    @property
    def stops(self) -> bool:
        _no_counting()
