"""The world of one real instance, in which every formula folds to TRUE or FALSE."""

from collections.abc import Iterable
from functools import cached_property
from math import inf

from wsnm_check.algorithms.backtracking import circle_matchings
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.checking import brute_force, direct
from wsnm_check.logic.finite import FiniteWorld
from wsnm_check.logic.formula import FALSE, TRUE, Formula
from wsnm_check.logic.world import Person
from wsnm_check.model import Instance, Notion, NumberedMatching, Stability, from_lists
from wsnm_check.support.deadline import NEVER, Deadline

_BRUTE_FORCE_PEOPLE = 8


class RealWorld(FiniteWorld):
    def __init__(
        self, instance: Instance, stability: Stability, deadline: Deadline = NEVER
    ) -> None:
        self._men_count = None if instance.is_circle else instance.men_count
        super().__init__(len(instance.people), self._men_count, stability, instance.has_ties)
        self.instance, self.deadline = instance, deadline
        self.listed: dict[
            Notion, list[NumberedMatching]
        ] = {}  # What claims have asked for, to show it.
        self._lists = [instance.preferences(person) for person in range(len(instance.people))]
        self._rank: dict[tuple[int | str, int | str], int] = {
            (person, other): rank
            for person, groups in enumerate(self._lists)
            for rank, group in enumerate(groups)
            for other in group
        }

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return TRUE if (man.key, woman.key) in self._rank else FALSE

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        ours = self._rank.get((person.key, one.key), inf)
        theirs = self._rank.get((person.key, other.key), inf)
        if untied and ours == theirs < inf:
            return self.earlier(one, other)
        return TRUE if ours < theirs else FALSE

    def candidates(
        self, notion: Notion, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        instance = self._untied if untied and self.instance.has_ties else self.instance
        stability = self.stability
        if len(instance.people) <= _BRUTE_FORCE_PEOPLE:
            found = brute_force.stable_matchings(instance, notion, stability)
        else:
            wsnms = (
                circle_matchings(instance, stability, self.deadline)
                if instance.is_circle
                else PathDag(instance, stability, self.deadline).matchings()
            )
            found = [m for m in wsnms if not direct.violations(instance, m, notion, stability)]
        self.listed[notion] = found
        return [(TRUE, matching) for matching in found]

    @cached_property
    def _untied(self) -> Instance:
        lists = [[other for group in groups for other in group] for groups in self._lists]
        return from_lists(lists, self._men_count, self.instance.people)
