"""A small model of a proof's question, told in men and women."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, product

from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.domains import Domain, forall
from wsnm_check.logic.formula import Formula, all_of, any_of
from wsnm_check.logic.world import Person, Side, above
from wsnm_check.model import in_braces
from wsnm_check.proving.obligations import Question
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline
from wsnm_check.worlds.notation import Tree, parsed
from wsnm_check.worlds.unbounded_problem import UnboundedState

# Solvers search poorly for a model of quantified formulas, and well once its size is fixed.
_MODEL_SIZES = sorted(product(range(1, 5), repeat=2), key=sum)


def small_model(question: Question, solver_name: str, deadline: Deadline) -> str | None:
    """A state with the fewest people, up to four a side, that satisfies the question's script."""
    for men, women in _MODEL_SIZES:
        model = _SmallModel(question, men, women)
        with Solver(solver_name, deadline, quantified=True) as solver:
            solver.add(model.script())
            if solver.satisfiable():
                return model.describe(solver.true_among(model.symbols.values()))
    return None


def has_model_of_one_couple(question: Question, solver_name: str, deadline: Deadline) -> bool:
    """The quickest way to see that hypotheses can hold. Each relation is then a single truth."""
    relations: set[str] = set()

    def ground(tree: Tree) -> str:
        head, *parts = [tree] if isinstance(tree, str) else tree
        if head in ("forall", "exists"):
            return ground(parts[-1])
        if head in ("and", "or", "not"):
            return f"({head} {' '.join(map(ground, parts))})"
        if head not in ("=", "true", "false"):
            relations.add(str(head))
        return "true" if head == "=" else str(head)

    facts = [f"(assert {ground(parsed(fact))})" for fact in question.hypotheses.values()]
    with Solver(solver_name, deadline) as solver:
        solver.add("(set-logic QF_UF)")
        solver.add(
            "".join([*(f"(declare-const {name} Bool)" for name in sorted(relations)), *facts])
        )
        return solver.satisfiable()


class _SmallModel:
    """A question about exactly these men and women, with a symbol for each fact about them."""

    def __init__(self, question: Question, men: int, women: int) -> None:
        self._world = question.world.copy()
        self._question = replace(question, world=self._world)
        self._lists = Lists(self._world)
        self._labels = list(filter(self._world.speaks_of, ("before", "after", "output")))
        self._men, self._women = self._line("man", men), self._line("woman", women)
        self.symbols: dict[str, str] = {}
        self._true: set[str] | None = None

    def _line(self, side: Side, count: int) -> list[Person]:
        return [self._world.constant(side, f"{side[0]}{k}") for k in range(1, count + 1)]

    def script(self) -> str:
        self.describe(None)  # Meets every fact that a description needs.
        sides = ((self._lists.men, self._men), (self._lists.women, self._women))
        exactly = all_of(_is_exactly(domain, people) for domain, people in sides)
        facts = [
            f"(declare-const {name} Bool)(assert (= {name} {text}))"
            for text, name in self.symbols.items()
        ]
        return "\n".join([self._question.script(), f"(assert {exactly})", *facts])

    def _holds(self, fact: Formula) -> bool:
        symbol = self.symbols.setdefault(fact.text, f"fact.{len(self.symbols)}")
        return self._true is None or symbol in self._true

    def describe(self, true: set[str] | None) -> str:
        self._true = true
        lines = [self._list(man, self._women) for man in self._men]
        lines += [self._list(woman, self._men) for woman in self._women]
        for label in self._labels:
            if label == "after":
                lines.append(self._step())
            state = UnboundedState(self._world, label)
            pending = ", ".join(
                str(man.key) for man in self._men if self._holds(state.pending(man))
            )
            lines.append(
                f"{label}: M = {self._pairs(state.matched)}, S = {{{pending}}}, "
                f"parted = {self._pairs(state.parted)}"
            )
        for label in self._world.matchings:
            lines.append(f"{label} = {self._pairs(UnboundedState(self._world, label).matched)}")
        for text, (_, is_true) in self._world.inequalities.items():
            lines.append(f"{text} {'≥' if self._holds(is_true) else '<'} 0")
        return "\n".join(lines)

    def _list(self, person: Person, others: list[Person]) -> str:
        groups: list[list[str]] = [[] for _ in others]
        for other in others:
            better = [
                self._holds(self._lists.prefers(person, o, other)) for o in others if o is not other
            ]
            if self._holds(self._lists.acceptable(person, other)):
                groups[sum(better)].append(str(other.key))
        entries = [f"({' '.join(group)})" if group[1:] else group[0] for group in groups if group]
        return f"{person.key}: {', '.join(entries)}".rstrip()

    def _pairs(self, relation: Callable[[Person, Person], Formula]) -> str:
        pairs = product(self._men, self._women)
        return in_braces((str(m.key), str(w.key)) for m, w in pairs if self._holds(relation(m, w)))

    def _step(self) -> str:
        def named(side: Side, people: list[Person]) -> int | str:
            actor = self._world.constant(side, side)
            return [person.key for person in people if self._holds(person == actor)].pop()

        if self._question.step == "skip":
            return f"{named('man', self._men)} is skipped"
        return f"{named('man', self._men)} proposes to {named('woman', self._women)}"


def _is_exactly(domain: Domain, people: list[Person]) -> Formula:
    in_order = all_of(above(upper, lower) for upper, lower in pairwise(people))
    return in_order & forall(domain, lambda someone: any_of(someone == p for p in people))
