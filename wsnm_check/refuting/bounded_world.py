"""The world of all instances of one shape: the lists are Boolean unknowns."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import combinations, count, permutations
from math import inf
from typing import Any, TypeVar

from wsnm_check.logic.claim import Setting
from wsnm_check.logic.formula import (
    FALSE,
    TRUE,
    Body,
    Formula,
    NeedsRealInstances,
    NoOutput,
    all_of,
    any_of,
    as_formula,
)
from wsnm_check.logic.reach import Watch
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.tracing import COLLECTS
from wsnm_check.logic.words import Lists, MatchingKind
from wsnm_check.logic.world import (
    Aggregate,
    Domain,
    Person,
    Quantifier,
    as_pair,
    is_definition,
    or_false,
    quantified,
)
from wsnm_check.model import Instance, NumberedMatching, from_lists
from wsnm_check.refuting.cases import cases, choices_made, choose
from wsnm_check.refuting.derived_world import RootWorld
from wsnm_check.refuting.finite_world import Config, Ending, FiniteState, FiniteWorld, candidates_of
from wsnm_check.refuting.moves import may_stop, moves, start
from wsnm_check.refuting.shapes import Shape
from wsnm_check.solvers.solver import Solver
from wsnm_check.trusted.brute_force import noncrossing_matchings

# The matchings, and the end of the run, of a finite world whose lists are unknown.


class SymbolicExplorer:
    def __init__(self, world: FiniteWorld, solver: Solver) -> None:
        self._world, self._solver = world, solver

    def candidates(
        self, kind: MatchingKind, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        world = self._world
        men = None if world.is_circle else world.men_count
        pairs = {
            (int(a.key), int(b.key))
            for a, b in combinations(world.persons, 2)
            if (world.is_circle or a.side != b.side) and world.acceptable(a, b) is not FALSE
        }
        seating = from_lists([[] for _ in world.persons], men).seating
        for matching in noncrossing_matchings(seating, pairs):
            self._solver.deadline.check()
            state = FiniteState(world, Config(matching), untied)
            yield world.named(getattr(state, f"is_{kind}")), matching

    def endings(self) -> list[tuple[Formula, Ending]]:
        """The scan, a step at a time. Runs that reach one state at one step are merged."""
        world = self._world
        if world.setting.rules != SCAN:
            raise NeedsRealInstances("it runs a variant on a derived problem")

        @cache
        def options(config: Config) -> list[tuple[Formula, Config | None]]:
            self._solver.deadline.check()
            found: list[tuple[Formula, Config | None]] = [(may_stop(SCAN, world, config), None)]
            found += [
                (c, Config(m.matching, m.pending, None)) for c, m in moves(SCAN, world, config)
            ]
            return [(world.named(c), after) for c, after in found if c is not FALSE]

        women = len(world.persons) - world.men_count
        expected = world.men_count * (1 + 2 * women) - 2 * women  # Theorem 2, which is not assumed.
        running, endings = {start(world)._replace(parted=None): TRUE}, []
        for scans in count():
            still_runs = world.named(any_of(running.values()))
            if not running or (scans > expected and not self._is_possible(still_runs)):
                break
            ways = defaultdict(list)
            for config, reached in running.items():
                for condition, after in options(config):
                    if after is None:
                        endings.append((world.named(reached & condition), Ending(config, scans)))
                    else:
                        ways[after].append(reached & condition)
            running = {config: world.named(any_of(ways[config])) for config in ways}
        return endings

    def _is_possible(self, condition: Formula) -> bool:
        return condition is TRUE or self._solver.satisfiable([condition.text])


Made = TypeVar("Made")


class BoundedWorld(RootWorld):
    """Tells `solver` of the instances that `setting` ranges over."""

    logic = "QF_UF"

    always_has_an_output = property(lambda self: self.setting.rules == SCAN)
    choices = property(lambda _: choices_made())

    def __init__(self, shape: Shape, setting: Setting, solver: Solver) -> None:
        super().__init__(len(shape.sides), shape.men_count, setting, shape.sides)
        self._shape, self._solver = shape, solver
        self._names: dict[str, Formula] = {}
        self._symbols: set[str] = set()
        self._ranks: dict[object, list[tuple[Formula, float]]] = {}
        self.unknown_lists: list[str] = []
        self.splits = 0  # How often a function has been called for several cases.
        solver.add(f"(set-logic {self.logic})")

        self._acceptable: dict[tuple[int | str, int | str], Formula] = {}
        self._choices: list[list[int]] = [[] for _ in shape.sides]
        for a, b in shape.pairs():
            listed = TRUE if setting.complete else self._of_the_lists(f"lists.{a}.{b}")
            self._acceptable[a, b] = self._acceptable[b, a] = listed
            self._choices[a].append(b)
            self._choices[b].append(a)
        self._prefers: dict[tuple[int | str, int | str, int | str], Formula] = {
            (person, a, b): self._of_the_lists(f"prefers.{person}.{a}.{b}")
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

    def rank(self, person: Person, other: Person) -> float | None:
        """As `Lists.rank` counts it, but only once: a claim asks again in each of its cases."""
        if self.has_ties:
            return None
        listed, key = self.acceptable(*as_pair(person, other)), (person.key, other.key)
        if key not in self._ranks:
            is_better = partial(Lists(self).prefers, person, other=other)
            better = self.outcomes("count", (self.others(person.side),), is_better)
            places = [(self.named(listed & when), 1 + number) for when, number in better]
            self._ranks[key] = [(~listed, inf), *places]
        return choose(self._ranks[key])

    def candidates(
        self, kind: MatchingKind, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        return self.explorer(self).candidates(kind, untied)

    def explorer(self, world: FiniteWorld) -> "SymbolicExplorer":
        return SymbolicExplorer(world, self._solver)

    def truth(self, function: Body, *arguments: object) -> Formula:
        found = [(when, as_formula(v)) for when, v in cases(or_false, function, *arguments)]
        if len(found) == 1:
            return found[0][1]
        self.splits += 1
        if all(value is found[0][1] for _, value in found):
            return found[0][1]
        return all_of(~when | value for when, value in found)

    def values(self, function: Callable[..., Any], *arguments: object) -> list[tuple[Formula, Any]]:
        try:
            return list(cases(function, *arguments))
        except NoOutput:
            raise NeedsRealInstances(
                "it measures the output of a run that may be endless"
            ) from None

    def quantify(self, how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
        return self._watching(partial(quantified, how, domains), domains, body)

    def select(self, people: Domain, body: Body) -> Domain:
        return self._watching(people.where, (people,), body)

    def aggregate(
        self, how: Aggregate, domains: tuple[Domain, ...], function: Callable[..., Any]
    ) -> float:
        watch = Watch(function) if self.watches_effects and not is_definition(function) else None
        value = super().aggregate(how, domains, function)
        if watch and watch.has_changed():
            raise NeedsRealInstances(COLLECTS)
        return value

    def _watching(
        self, run: Callable[[Body], Made], domains: tuple[Domain, ...], body: Body
    ) -> Made:
        """A body is called on all that may be members, so what it collects may not be there."""
        is_faithful = all(map(self.is_certain, domains))
        watch = Watch(body) if self.watches_effects else None

        def truth(*values: object) -> Formula:
            nonlocal is_faithful
            splits = self.splits
            formula = self.truth(body, *values)
            is_faithful &= splits == self.splits and (formula is TRUE or formula is FALSE)
            return formula

        result = run(truth)
        if (not is_faithful or self.setting.two_sided) and watch and watch.has_changed():
            raise NeedsRealInstances(COLLECTS)
        return result

    def is_certain(self, domain: Domain) -> bool:
        """Whether a function over the domain is given its members, and nothing else."""
        return all(when is TRUE for when, _ in candidates_of(domain))

    def named(self, formula: Formula) -> Formula:
        """A symbol for the formula, which is short to repeat and can be assumed."""
        if formula is TRUE or formula is FALSE:
            return formula
        if formula.text in self._symbols:
            return formula
        if formula.text not in self._names:
            name = self._names[formula.text] = Formula(f"f{len(self._names)}")
            self._symbols.add(name.text)
            self._solver.add(f"(declare-const {name} Bool)(assert (= {name} {formula.text}))")
        return self._names[formula.text]

    def model(self) -> Instance:
        """The instance that the solver has just found."""
        true = self._solver.true_among(self.unknown_lists) | {TRUE.text}
        lists = []
        for person, choices in enumerate(self._choices):
            listed = [a for a in choices if self._acceptable[person, a].text in true]
            groups: list[list[int]] = [[] for _ in listed]
            for a in listed:
                better = [b for b in listed if b != a and self._prefers[person, b, a].text in true]
                groups[len(better)].append(a)
            lists.append(groups)
        return from_lists(lists, self._shape.men_count)

    def unknown(self, name: str) -> Formula:
        if name not in self._symbols:
            self._symbols.add(name)
            self._solver.add(f"(declare-const {name} Bool)")
        return Formula(name)

    def _of_the_lists(self, name: str) -> Formula:
        self.unknown_lists.append(name)
        return self.unknown(name)
