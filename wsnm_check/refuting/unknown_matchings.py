"""All instances of one shape, with the matchings as unknowns and no run.

A quantifier over matchings becomes a quantifier over a Boolean for each pair. Z3 makes unknowns of
those that a counterexample would exhibit, and instantiates the others lazily. Where only the size
of a WSNM matters, the path DAG leaves no quantifier at all. The scan's output is the DAG's best
path. Every formula here is exact, given the theorems that the world lists.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import combinations
from math import inf, isnan, nan
from typing import Any, NamedTuple

from wsnm_check.logic.claim import Claim, Setting, blaming
from wsnm_check.logic.formula import (
    FALSE,
    TRUE,
    Body,
    Formula,
    NeedsRealInstances,
    NoRun,
    any_of,
    as_formula,
)
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.words import MatchingKind, State, expect_people
from wsnm_check.logic.world import (
    OTHER_SIDE,
    Aggregate,
    Domain,
    Listed,
    Person,
    as_pair,
    quantified,
)
from wsnm_check.model import Instance, Pair
from wsnm_check.refuting.bounded_world import BoundedWorld
from wsnm_check.refuting.cases import choose
from wsnm_check.refuting.derived_world import DerivedWorld
from wsnm_check.refuting.finite_problem import FiniteProblem
from wsnm_check.refuting.finite_world import (
    Entry,
    FiniteWorld,
    Grouped,
    Symmetry,
    as_number,
    candidates_of,
)
from wsnm_check.refuting.path_formulas import PathFormulas
from wsnm_check.refuting.shapes import Shape
from wsnm_check.runtime.errors import Deadline, InputError, Undecided
from wsnm_check.solvers.solver import Solver

# The built-in claims on which the formulas may rest, and so which they must never be used to check.
THEOREMS = (
    "boxes-hold-the-uncrossed-pairs",
    "wsnms-are-paths",
    "theorem-1",
    "tie-breaking",
    "scan-stops",
    "output-is-wsnm",
    "no-first-man-does-better",
)
# The variables of the quantifier at depth 2 are `x2.0.5` and so on. What is defined from them, and
# from nothing deeper, is `x2.f17`.
_BOUND_SYMBOL = re.compile(r"\bx(\d+)\.[\w.]+")


class UnknownsWorld(BoundedWorld):
    """A formula that depends on an open quantifier is named here, and not in the solver."""

    logic = "ALL"

    def __init__(self, shape: Shape, setting: Setting, solver: Solver) -> None:
        self.theorems: set[str] = set()  # Those on which its formulas rest so far.
        self.depth = 0  # How many quantifiers over matchings are open.
        self._definitions: dict[str, str] = {}  # Of the symbols that depend on a quantifier.
        self.paths, self.best_wsnm = cache(self._paths), cache(self._best_wsnm)
        self.domain = cache(UnlistedMatchings)
        super().__init__(shape, setting, solver)

    def named(self, formula: Formula) -> Formula:
        if not formula.text.startswith("("):
            return formula
        if formula.text not in self._names:
            depths = set(map(int, _BOUND_SYMBOL.findall(formula.text)))
            depth = max((k for k in depths if k <= self.depth), default=0)
            name = f"f{len(self._names)}"
            if depth:
                name = f"x{depth}.{name}"
                self._definitions[name] = formula.text
            else:
                self._solver.add(f"(define-fun {name} () Bool {formula.text})")
            self._names[formula.text] = Formula(name)
        return self._names[formula.text]

    def is_certain(self, domain: Domain) -> bool:
        return not isinstance(domain, UnlistedMatchings) and super().is_certain(domain)

    def bound_by(self, variables: Sequence[Formula], formula: Formula) -> Formula:
        """That some values of the innermost quantifier's variables satisfy the formula."""
        text, _ = self.spelled_out(formula, set())
        declared = " ".join(f"({name} Bool)" for name in variables)
        return Formula(f"(exists ({declared}) {text})") if variables else formula

    def spelled_out(self, formula: Formula, given: set[str]) -> tuple[str, bool]:
        """Its text, with the definitions that it needs of the innermost quantifier.

        Also whether it depends on that quantifier only through the `given` symbols.
        """
        symbols = re.compile(rf"\bx{self.depth}\.[\w.]+").findall
        needed, waiting = set(), symbols(formula.text)
        while waiting:
            if (name := waiting.pop()) not in needed and name not in given:
                needed.add(name)
                waiting += symbols(self._definitions.get(name, ""))
        # Each is numbered after all that it uses.
        defined = sorted(needed & self._definitions.keys(), key=lambda n: int(n.partition("f")[2]))
        bindings = "".join(f"(let (({name} {self._definitions[name]})) " for name in defined)
        return bindings + formula.text + ")" * len(defined), len(defined) == len(needed)

    def outcomes(
        self, how: Aggregate, domains: tuple[Domain, ...], function: Callable[..., Any]
    ) -> list[tuple[Formula, float]]:
        """An extreme over matchings is the best value that one of them reaches."""
        if how in ("count", "total") or not any(isinstance(d, UnlistedMatchings) for d in domains):
            return super().outcomes(how, domains, function)
        sign = 1 if how == "largest" else -1
        measured: dict[object, list[tuple[Formula, float]]] = {}

        def reaches(goal: float, *members: object) -> Formula:
            key = tuple(map(id, members))  # The domains keep their members alive.
            if key not in measured:
                found = self.values(function, *members)
                measured[key] = [(self.named(when), as_number(value)) for when, value in found]
            return any_of(when for when, value in measured[key] if sign * value >= sign * goal)

        quantified("some", domains, partial(reaches, nan))  # Nothing does, so all are measured.
        values = {value for found in measured.values() for _, value in found}
        if any(map(isnan, values)):
            raise NeedsRealInstances("it compares a value that is not a number")
        outcomes, is_beaten = [], FALSE
        for value in sorted(values, key=lambda value: -sign * value):
            is_reached = self.named(quantified("some", domains, partial(reaches, value)))
            outcomes.append((self.named(is_reached & ~is_beaten), value))
            is_beaten = is_reached
        return [*outcomes, (self.named(~is_beaten), -sign * inf)]

    def _paths(self, world: FiniteWorld, untied: bool) -> PathFormulas:
        order = world.order if isinstance(world, DerivedWorld) else world.present
        people = [world.persons[k] for k in order]
        rows = [person for person in people if person.side == people[0].side]
        paths = PathFormulas(world, untied, rows, people[len(rows) :])
        if not self.always_has_a_wsnm(world, untied):
            self.theorems.add("boxes-hold-the-uncrossed-pairs")
            return paths
        # That there is a WSNM would take Z3 far longer to see than most claims do.
        self._solver.add(f"(assert {paths.has_a_path})")
        self.theorems |= {"wsnms-are-paths", "theorem-1"}
        if world.has_ties and not untied:
            self.theorems.add("tie-breaking")
        return paths

    def always_has_a_wsnm(self, world: FiniteWorld, untied: bool) -> bool:
        return not self.is_circle and (self.stability == "weak" or untied or not world.has_ties)

    def _best_wsnm(self, world: FiniteWorld, untied: bool) -> "UnknownMatching":
        """Once ties are broken, the best for the first to propose, then the second, and so on."""
        if world.has_ties and not untied and self.stability == "weak":
            self.theorems.add("tie-breaking")
        best = UnknownMatching(world, untied, self.paths(world, world.has_ties).best_path)
        # It is a path, so this follows. Being told makes Z3 several times faster.
        self._solver.add(f"(assert {best.untied.is_wsnm})")
        return best


def _root(world: FiniteWorld) -> UnknownsWorld:
    assert isinstance(world.root, UnknownsWorld)
    return world.root


class UnknownMatching(State):
    """`pairs` has each pair that may be an edge, with the condition under which it is."""

    _world: FiniteWorld

    def __init__(self, world: FiniteWorld, untied: bool, pairs: Mapping[Pair, Formula]) -> None:
        super().__init__(world, untied)
        self._pairs_held, self._named = pairs, world.root.named
        self._crossed: dict[object, Formula] = {}

    def matched(self, one: Person, other: Person) -> Formula:
        a, b = sorted(int(person.key) for person in as_pair(one, other))
        return self._pairs_held.get((a, b), FALSE)

    @cached_property
    def edges(self) -> Domain:
        firsts = (p for p in self._world.persons if p.side != "woman")
        return Grouped(
            self._world, ([(self.matched(a, b), (a, b)) for b in self._others(a)] for a in firsts)
        )

    def partners(self, person: Person) -> Domain:
        others = self._others(*expect_people(person))
        return Grouped(self._world, [[(self.matched(person, p), (p,)) for p in others]])

    def _others(self, person: Person) -> list[Person]:
        return [p for p in self._world.persons if p.side == OTHER_SIDE[person.side]]

    def crossed(self, one: Person, other: Person) -> Formula:
        key = frozenset(person.key for person in as_pair(one, other))
        if key not in self._crossed:
            self._crossed[key] = self._named(super().crossed(one, other))
        return self._crossed[key]

    @property
    def size(self) -> int:
        return choose([(holds, size) for size, holds in enumerate(self.has_size)])

    @cached_property
    def has_size(self) -> list[Formula]:
        """A unary counter, of the people whose partner comes after them."""
        firsts, seconds = ({pair[k] for pair in self._pairs_held} for k in (0, 1))
        most = min(len(firsts), len(seconds), len(firsts | seconds) // 2)
        at_least = [TRUE] + [FALSE] * (most + 1)
        for person in sorted(firsts):
            counts = self._named(any_of(f for (a, _), f in self._pairs_held.items() if a == person))
            for k in range(most, 0, -1):
                at_least[k] = self._named(at_least[k] | (at_least[k - 1] & counts))
        return [self._named(at_least[k] & ~at_least[k + 1]) for k in range(most + 1)]

    def pending(self, man: Person) -> Formula:
        raise NoRun

    def parted(self, man: Person, woman: Person) -> Formula:
        raise NoRun

    def _matchings(self, kind: MatchingKind) -> Domain:
        return _root(self._world).domain(self._world, kind, self._untied)


class UnlistedMatchings(Listed):
    """The matchings of one kind. They are listed only for a word that needs that, like `count`."""

    world: FiniteWorld

    def __init__(self, world: FiniteWorld, kind: MatchingKind, untied: bool) -> None:
        self.world, self._kind, self._untied = world, kind, untied
        self._member = cache(self._member_at)

    @cached_property
    def candidates(self) -> list[Entry]:  # type: ignore[override]
        return candidates_of(self.world.matchings(self._kind, self._untied))

    def every(self, body: Body) -> Formula:
        return ~self._exists(lambda member: ~as_formula(body(member)))[0]

    def some(self, body: Body) -> Formula:
        root, world = _root(self.world), self.world
        formula, is_quantified = self._exists(body)
        if is_quantified and self._kind == "wsnm" and root.always_has_a_wsnm(world, self._untied):
            # This changes no meaning. It spares Z3 trying every matching where this one will do.
            return as_formula(root.truth(body, root.best_wsnm(world, self._untied))) | formula
        return formula

    def _exists(self, body: Body) -> tuple[Formula, bool]:
        """The formula, and whether it took a quantifier."""
        root = _root(self.world)
        root.depth += 1
        try:
            member, variables, belongs = self._member(root.depth)
            holds = root.truth(body, member)
            formula = FALSE if holds is FALSE else self._by_size(member, holds)
            is_quantified = formula is None
            if formula is None:
                formula = root.bound_by(variables, belongs() & holds)
        finally:
            root.depth -= 1
        return root.named(formula), is_quantified

    def _by_size(self, member: UnknownMatching, holds: Formula) -> Formula | None:
        """That some WSNM satisfies `holds`, if that speaks of nothing of `member` but its size."""
        if self._kind != "wsnm" or self.world.is_circle or len(member.has_size) == 1:
            return None
        root, names = _root(self.world), [symbol.text for symbol in member.has_size]
        text, is_of_the_size = root.spelled_out(holds, set(names))
        if not is_of_the_size:
            return None

        def holds_at(size: int) -> Formula:
            values = (f"({name} {as_formula(k == size)})" for k, name in enumerate(names))
            return Formula(f"(let ({' '.join(values)}) {text})")

        possible = root.paths(self.world, self._untied).sizes
        return any_of(possible[size] & holds_at(size) for size in possible)

    def _member_at(
        self, depth: int
    ) -> tuple[UnknownMatching, list[Formula], Callable[[], Formula]]:
        world = self.world
        pairs = {
            (int(a.key), int(b.key)): Formula(f"x{depth}.{a.key}.{b.key}")
            for a, b in combinations(world.persons, 2)
            if (world.is_circle or a.side != b.side) and world.acceptable(a, b) is not FALSE
        }
        member = UnknownMatching(world, self._untied, pairs)
        belongs = cache(lambda: world.root.named(getattr(member, f"is_{self._kind}")))
        return member, list(pairs.values()), belongs


class UnknownsProblem(FiniteProblem):
    """What only a run can tell raises `NoRun`."""

    @property
    def output(self) -> State:
        self._check_is_the_scan()
        root = _root(self._world)
        root.theorems |= {"scan-stops", "output-is-wsnm", "no-first-man-does-better"}
        return root.best_wsnm(self._world, self._untied)

    @property
    def scans(self) -> float:
        raise NoRun

    @property
    def stops(self) -> bool:
        self._check_is_the_scan()
        _root(self._world).theorems.add("scan-stops")
        return True

    def _check_is_the_scan(self) -> None:
        if self._world.is_circle or self._world.setting.rules != SCAN:
            raise NoRun

    def _matchings(self, kind: MatchingKind) -> Domain:
        return _root(self._world).domain(self._world, kind, self._untied)

    def _of(self, world: FiniteWorld) -> FiniteProblem:
        return UnknownsProblem(world)


# All instances of one shape as one question to Z3, for a claim that needs no walk of the runs.

# The matchings that a counterexample would exhibit become constants. If no quantifier is left, the
# SAT solver is far the fastest. Otherwise the general one instantiates them from its models.
_OPTIONS = {"tactic.default_tactic": "|(then snf simplify (cond has-quantifiers smt sat))|"}


class ShapeAnswer(NamedTuple):
    has_instances: bool
    counterexample: Instance | None
    theorems: set[str]


def ask_once(
    claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]
) -> ShapeAnswer | None:
    """None if the claim has to be left to the walk, which also reports any mistake in it."""
    if claim.kind in ("step", "state"):
        return None
    try:
        with blaming(claim):
            if claim.setting.assuming and not _has_instances(claim, shape, deadline, broken):
                return ShapeAnswer(False, None, set())
            return _answer(claim, shape, deadline, broken)
    except (NoRun, NeedsRealInstances, InputError):
        return None
    except Undecided:  # Z3 may give up on a quantifier.
        deadline.check()
        return None


def _has_instances(claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]) -> bool:
    with Solver("z3", deadline) as solver:
        broken |= BoundedWorld(shape, claim.setting, solver).broken
        return solver.satisfiable()


def _answer(
    claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]
) -> ShapeAnswer | None:
    with Solver("z3", deadline, options=_OPTIONS) as solver:
        world = UnknownsWorld(shape, claim.setting, solver)
        breach = ~claim.about(UnknownsProblem(world))
        if world.theorems and claim.name in THEOREMS:  # That would be to argue in a circle.
            return None
        broken |= world.broken
        solver.add(f"(assert {breach.text})")
        return ShapeAnswer(True, world.model() if solver.satisfiable() else None, world.theorems)
