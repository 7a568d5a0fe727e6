"""What a claim is given in the world that puts it into words."""

from collections.abc import Callable
from functools import partial
from typing import Any

from wsnm_check.logic.definitions import Lists, MatchingKind, State
from wsnm_check.logic.domains import Domain
from wsnm_check.logic.formula import TRUE, Formula
from wsnm_check.logic.problem import Change, Problem
from wsnm_check.logic.world import OTHER_SIDE, Person, Side, as_pair
from wsnm_check.worlds.notation import atom
from wsnm_check.worlds.worded import WordedDomain, WordedWorld, said


class WordedLists(Lists):
    """`label` is what it is called, and `derivation` what its problem is, if that is derived."""

    _world: WordedWorld

    def __init__(
        self, world: WordedWorld, label: str, derivation: str = "", untied: bool = False
    ) -> None:
        super().__init__(world, untied)
        self._label, self._derivation = label, derivation

    def _word(self, word: str) -> str:
        return f"{self._label}{'.' * bool(self._label)}{'untied.' * self._untied}{word}"

    def _everyone(self, side: Side) -> Domain:
        return self._world.everyone(side, self._derivation and f"{self._derivation}.")

    men = property(lambda self: self._everyone("man"))
    women = property(lambda self: self._everyone("woman"))
    people = property(lambda self: self._everyone("person"))

    def _of_the_lists(self, word: str) -> str:
        return f"{self._derivation}{'.' * bool(self._derivation)}{'untied.' * self._untied}{word}"

    def acceptable(self, one: Person, other: Person) -> Formula:
        return said(self._of_the_lists("acceptable"), *as_pair(one, other))

    def prefers(self, person: Person, one: Person, other: Person) -> Formula:
        return said(self._of_the_lists("prefers"), person, one, other)

    def rank(self, person: Person, other: Person) -> Any:
        return self._world.term(f"{self._of_the_lists('rank')}({person.key}, {other.key})")


def _relation(word: str) -> Callable[..., Formula]:
    return lambda self, *people: said(self._word(word), *people)


def _fact(word: str) -> Any:
    return property(lambda self: atom(self._word(word)))


def _number(word: str) -> Any:
    return property(lambda self: self._world.term(self._word(word)))


class WordedState(WordedLists, State):
    matched, single, crossed = map(_relation, ("matched", "single", "crossed"))
    gains, loses, blocks = map(_relation, ("gains", "loses", "blocks"))
    available, unstable = map(_relation, ("available", "unstable"))
    pending, parted = map(_relation, ("pending", "parted"))
    is_noncrossing, is_wsnm, is_ssnm = map(_fact, ("is_noncrossing", "is_wsnm", "is_ssnm"))
    size = _number("size")

    @property
    def edges(self) -> Domain:
        sides: list[Side] = ["person"] * 2 if self._world.is_circle else ["man", "woman"]
        return WordedDomain(self._world, self._word("edges"), list(map(self._world.maker, sides)))

    def partners(self, person: Person) -> Domain:
        world, text = self._world, f"{self._word('partners')}({person.key})"
        world.unused.append(WordedDomain(world, text, [world.maker(OTHER_SIDE[person.side])]))
        return world.unused[-1]

    def _matchings(self, kind: MatchingKind) -> Domain:
        problem = WordedProblem(self._world, self._derivation)
        return (problem.untied if self._untied else problem)._matchings(kind)

    def __eq__(self, other: Any) -> Formula:  # type: ignore[override]
        return TRUE if self._label == other._label else atom(f"{self._label} = {other._label}")


class WordedProblem(WordedLists, Problem):
    def __init__(self, world: WordedWorld, label: str = "") -> None:
        super().__init__(world, label, label)

    output = property(lambda self: self._state(self._of_the_lists("output")))
    n1, n2, n, scans = map(_number, ("n1", "n2", "n", "scans"))

    @property
    def stops(self) -> Any:
        return atom(self._world.term(self._word("stops")).text)

    def is_wsnm(self, matching: Any) -> Formula:
        return atom(f"{self._word('is_wsnm')}({matching._label})")

    def misreports(self, person: Person) -> Domain:
        text = f"{self._word('misreports')}({person.key})"
        return WordedDomain(self._world, text, [partial(WordedProblem, self._world)])

    def _derived(self, change: Change) -> Problem:
        people = ", ".join(str(person.key) for person in change.people)
        return WordedProblem(self._world, self._word(change.kind) + (people and f"({people})"))

    def _state(self, label: str) -> WordedState:
        return WordedState(self._world, label, self._derivation, self._untied)

    def _matchings(self, kind: MatchingKind) -> Domain:
        word = "noncrossing_matchings" if kind == "noncrossing" else f"{kind}s"
        return WordedDomain(self._world, self._word(word), [self._state])
