"""Worlds with a fixed number of people, in which matchings and states are plain data."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from wsnm_check.logic.definitions import Problem, State, expect_man
from wsnm_check.logic.formula import FALSE, TRUE, Domain, Formula, LanguageError, Listed, NoOutput
from wsnm_check.logic.world import Person, Side, World, as_pair
from wsnm_check.model import Notion, NumberedMatching, Pair, Stability


class Shape(NamedTuple):
    """Who there is. Only people of different `sides` can list each other."""

    sides: tuple[int, ...]
    men_count: int | None  # None on a circle.

    @classmethod
    def lines(cls, men: int, women: int) -> "Shape":
        return cls((0,) * men + (1,) * women, men)

    def pairs(self) -> list[Pair]:
        people = range(len(self.sides))
        return [(a, b) for a in people for b in people if a < b and self.sides[a] != self.sides[b]]

    def __str__(self) -> str:
        if self.men_count is None:
            return str(len(self.sides))
        return f"{self.men_count}×{len(self.sides) - self.men_count}"


class Config(NamedTuple):
    """A state of a run, as data."""

    matching: NumberedMatching
    pending: frozenset[int] = frozenset()
    parted: frozenset[Pair] = frozenset()


class Ending(NamedTuple):
    final: Config | None  # None if the run never stops.
    scans: float


class NoRun(BaseException):
    """A claim asks about the run, and was evaluated without one. No spec should catch this."""


class FiniteWorld(World):
    def __init__(
        self, people: int, men_count: int | None, stability: Stability, has_ties: bool
    ) -> None:
        self.stability, self.has_ties = stability, has_ties
        self.is_circle, self.men_count = men_count is None, men_count or 0
        self.persons = [
            Person(self, "person" if men_count is None else "man" if k < men_count else "woman", k)
            for k in range(people)
        ]
        self.history_reads = 0  # Lets a caller see whether a formula depends on more than M.
        self.scans_reads = 0
        self._sides: dict[Side, Domain] = {}
        self._stable: dict[tuple[Notion, bool], Domain] = {}

    @abstractmethod
    def candidates(
        self, notion: Notion, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        """Every matching that may be a WSNM, or an SSNM, with the condition under which it is."""

    def stable(self, notion: Notion, untied: bool) -> Domain:
        if (notion, untied) not in self._stable:
            self._stable[notion, untied] = Listed(
                (condition, (FiniteState(self, Config(matching), untied, in_run=False),))
                for condition, matching in self.candidates(notion, untied)
            )
        return self._stable[notion, untied]

    def everyone(self, side: Side) -> Domain:
        if side not in self._sides:
            if (side == "person") != self.is_circle:
                raise LanguageError(
                    "a circle has `people` and `n`; two lines have `men`, `women`, `n1` and `n2`"
                )
            self._sides[side] = Listed((TRUE, (p,)) for p in self.persons if p.side == side)
        return self._sides[side]

    def count(self, side: Side) -> int:
        self.everyone(side)
        return sum(person.side == side for person in self.persons)

    def same(self, one: Person, other: Person) -> Formula:
        return TRUE if one.key == other.key else FALSE

    def earlier(self, one: Person, other: Person) -> Formula:
        return TRUE if int(one.key) < int(other.key) else FALSE


class FiniteState(State):
    _world: FiniteWorld

    def __init__(
        self, world: FiniteWorld, config: Config, untied: bool = False, in_run: bool = True
    ) -> None:
        super().__init__(world, untied)
        self._config, self._in_run = config, in_run
        self._partner: dict[int | str, int] = {}
        for one, other in config.matching:
            self._partner[one], self._partner[other] = other, one

    def matched(self, one: Person, other: Person) -> Formula:
        one, other = as_pair(one, other)
        return TRUE if self._partner.get(one.key) == other.key else FALSE

    @cached_property
    def edges(self) -> Domain:
        persons, pairs = self._world.persons, self._config.matching
        if self._world.is_circle:  # Both ways round, so that no claim can tell where seat 1 is.
            pairs += tuple((b, a) for a, b in pairs)
        return Listed((TRUE, (persons[a], persons[b])) for a, b in pairs)

    def partners(self, person: Person) -> Domain:
        partner = self._partner.get(person.key)
        return _NOBODY if partner is None else Listed([(TRUE, (self._world.persons[partner],))])

    @property
    def size(self) -> int:
        return len(self._config.matching)

    def pending(self, man: Person) -> Formula:
        return self._remembers(expect_man(man).key in self._config.pending)

    def parted(self, man: Person, woman: Person) -> Formula:
        man, woman = as_pair(man, woman)
        return self._remembers((man.key, woman.key) in self._config.parted)

    def _remembers(self, fact: bool) -> Formula:
        if not self._in_run:
            raise LanguageError("`pending` and `parted` belong to a run, not to a WSNM or an SSNM")
        self._world.history_reads += 1
        return TRUE if fact else FALSE


_NOBODY = Listed([])


class FiniteProblem(Problem):
    _world: FiniteWorld

    def __init__(self, world: FiniteWorld, ending: Ending | None = None) -> None:
        super().__init__(world)
        self._ending = ending

    @property
    def wsnms(self) -> Domain:
        return self._world.stable("wsnm", self._untied)

    @property
    def ssnms(self) -> Domain:
        return self._world.stable("ssnm", self._untied)

    @property
    def output(self) -> State:
        final = self._run().final
        if final is None:
            raise NoOutput
        return FiniteState(self._world, final, self._untied)

    @property
    def scans(self) -> float:
        ending = self._run()
        self._world.history_reads += 1
        self._world.scans_reads += 1
        return ending.scans

    @property
    def stops(self) -> bool:
        return self._run().final is not None

    def _run(self) -> Ending:
        if self._world.is_circle:
            raise LanguageError("no algorithm runs on a circle, so it has no output and no scans")
        if self._ending is None:
            raise NoRun
        return self._ending
