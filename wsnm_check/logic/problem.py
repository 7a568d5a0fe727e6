"""What a claim can say of a whole instance, and of those that are derived from it."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Literal, NamedTuple

from wsnm_check.logic.domains import Domain
from wsnm_check.logic.formula import Formula
from wsnm_check.logic.signals import LanguageError
from wsnm_check.logic.words import Lists, Matching, MatchingKind, State, expect_people
from wsnm_check.logic.world import Person, as_pair


class Change(NamedTuple):
    """How a problem is derived from another."""

    kind: Literal["without", "truncated", "reports", "swapped", "flipped"]
    people: tuple[Person, ...] = ()
    report: tuple[tuple[int, ...], ...] = ()  # The list that is reported, as groups of tied people.


class Problem(Lists, ABC):
    """An instance in a claim, with its stable matchings and the end of the algorithm's run.

    A `claim` and a `circle_claim` are given one. `without`, `truncated`, `misreports`, `swapped`
    and `flipped` derive other problems from it, with the same people. Their matchings can be
    compared with this one's, and speak of the derived lists.

    >>> def the_women_do_as_well(instance):
    ...     return instance.swapped.output.size == instance.output.size
    """

    @property
    def n1(self) -> int:
        """The number of men."""
        return self._world.count("man")

    @property
    def n2(self) -> int:
        """The number of women."""
        return self._world.count("woman")

    @property
    def n(self) -> int:
        """The number of people on a circle."""
        return self._world.count("person")

    @property
    def wsnms(self) -> Domain:
        """The domain of the WSNMs."""
        return self._matchings("wsnm")

    @property
    def ssnms(self) -> Domain:
        """The domain of the SSNMs."""
        return self._matchings("ssnm")

    @property
    def noncrossing_matchings(self) -> Domain:
        """The domain of all noncrossing matchings of acceptable pairs, stable or not."""
        return self._matchings("noncrossing")

    @property
    @abstractmethod
    def output(self) -> State:
        """The state in which the run stops. What is said of it is false if the run is endless."""

    @property
    @abstractmethod
    def scans(self) -> float:
        """The number of steps in the run, which is infinite if it never stops."""

    @property
    @abstractmethod
    def stops(self) -> bool:
        """Whether the run stops."""

    def is_wsnm(self, matching: Matching) -> Formula:
        """Whether a matching, perhaps of `untied` or of a derived problem, is a WSNM here."""
        if not isinstance(matching, Matching):
            raise LanguageError("expected a matching")
        here = copy(matching)
        here._world, here._untied = self._world, self._untied
        return here.is_wsnm

    def without(self, person: Person) -> "Problem":
        """The problem that is left when `person` has gone. A side may become empty."""
        return self._derived(Change("without", expect_people(person)))

    def truncated(self, person: Person, last: Person) -> "Problem":
        """The problem in which `person` lists nobody after `last`."""
        as_pair(person, last)
        return self._derived(Change("truncated", (person, last)))

    @abstractmethod
    def misreports(self, person: Person) -> Domain:
        """The domain of the problems in which `person` gives any other list.

        It may hold any of the people who list `person`, in any order, with ties if the claim
        allows them.
        """

    @property
    def swapped(self) -> "Problem":
        """The problem in which the women propose. `men` are still the men."""
        return self._derived(Change("swapped"))

    @property
    def flipped(self) -> "Problem":
        """The problem with both lines upside down. `above` still means what it did."""
        return self._derived(Change("flipped"))

    @abstractmethod
    def _matchings(self, kind: MatchingKind) -> Domain: ...

    @abstractmethod
    def _derived(self, change: Change) -> "Problem": ...
