"""The world of all instances of one shape: the lists are Boolean unknowns."""

from collections.abc import Iterable
from itertools import permutations

from wsnm_check.checking.brute_force import noncrossing_matchings
from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.finite import Config, FiniteState, FiniteWorld, Shape
from wsnm_check.logic.formula import FALSE, TRUE, Formula
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.world import Person
from wsnm_check.model import Instance, Notion, NumberedMatching, from_lists
from wsnm_check.smt.solver import Solver


class BoundedWorld(FiniteWorld):
    """Tells `solver` of the instances that `setting` ranges over."""

    def __init__(self, shape: Shape, setting: Setting, solver: Solver) -> None:
        super().__init__(len(shape.sides), shape.men_count, setting.stability, setting.ties)
        self._shape, self._solver = shape, solver
        self._names: dict[str, Formula] = {}
        self._unknowns: list[str] = []
        solver.add("(set-logic QF_UF)")

        self._acceptable: dict[tuple[int | str, int | str], Formula] = {}
        self._choices: list[list[int]] = [[] for _ in shape.sides]
        for a, b in shape.pairs():
            listed = TRUE if setting.complete else self._unknown(f"lists.{a}.{b}")
            self._acceptable[a, b] = self._acceptable[b, a] = listed
            self._choices[a].append(b)
            self._choices[b].append(a)
        self._prefers: dict[tuple[int | str, int | str, int | str], Formula] = {
            (person, a, b): self._unknown(f"prefers.{person}.{a}.{b}")
            for person, choices in enumerate(self._choices)
            for a, b in permutations(choices, 2)
        }
        axioms = self.lists_are_orders(untied=False, strict=not setting.ties)
        solver.add(f"(assert {(axioms & setting.admits(Lists(self))).text})")

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return self._acceptable.get((man.key, woman.key), FALSE)

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        if (person.key, one.key, other.key) not in self._prefers:
            return FALSE if one.key == other.key else self.acceptable(person, one)
        if untied and self.has_ties and self.earlier(one, other) is TRUE:
            return self.acceptable(person, one) & ~self._prefers[person.key, other.key, one.key]
        return self._prefers[person.key, one.key, other.key]

    def candidates(
        self, notion: Notion, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        seating = from_lists([[] for _ in self.persons], self._shape.men_count).seating
        for matching in noncrossing_matchings(seating, set(self._shape.pairs())):
            self._solver.deadline.check()
            state = FiniteState(self, Config(matching), untied)
            yield self.named(state.is_wsnm if notion == "wsnm" else state.is_ssnm), matching

    def named(self, formula: Formula) -> Formula:
        """A symbol for the formula, which is short to repeat and can be assumed."""
        if formula is TRUE or formula is FALSE:
            return formula
        if formula.text not in self._names:
            name = self._names[formula.text] = Formula(f"f{len(self._names)}")
            self._solver.add(f"(declare-const {name} Bool)(assert (= {name} {formula.text}))")
        return self._names[formula.text]

    def model(self) -> Instance:
        """The instance that the solver has just found."""
        true = self._solver.true_among(self._unknowns) | {TRUE.text}
        lists = []
        for person, choices in enumerate(self._choices):
            listed = [a for a in choices if self._acceptable[person, a].text in true]
            groups: list[list[int]] = [[] for _ in listed]
            for a in listed:
                better = [b for b in listed if b != a and self._prefers[person, b, a].text in true]
                groups[len(better)].append(a)
            lists.append(groups)
        return from_lists(lists, self._shape.men_count)

    def _unknown(self, name: str) -> Formula:
        self._unknowns.append(name)
        self._solver.add(f"(declare-const {name} Bool)")
        return Formula(name)
