"""A small model of a proof's question, told in men and women."""

from itertools import pairwise, product

from wsnm_check.model import in_braces
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline
from wsnm_check.trusted.obligations import Question
from wsnm_check.trusted.statements import Tree

# Solvers search poorly for a model of quantified formulas, and well once its size is fixed.
_MODEL_SIZES = sorted(product(range(1, 5), repeat=2), key=sum)


def small_model(question: Question, solver_name: str, deadline: Deadline) -> str | None:
    """A state with the fewest people, up to four a side, that satisfies the question's script."""
    for men, women in _MODEL_SIZES:
        model = _SmallModel(question, men, women)
        with Solver(solver_name, deadline, quantified=True) as solver:
            solver.add(model.script())
            if solver.satisfiable():
                return model.describe(solver.true_among(model.facts.values()))
    return None


def has_model_of_one_couple(question: Question, solver_name: str, deadline: Deadline) -> bool:
    """The quickest way to see that hypotheses can hold. Each relation is then a single truth."""
    relations: set[str] = set()

    def ground(tree: Tree) -> str:
        head, *parts = [tree] if isinstance(tree, str) else tree
        if head in ("forall", "exists", "constant"):
            return ground(parts[-1])
        if head in ("and", "or", "not"):
            return f"({head} {' '.join(map(ground, parts))})"
        if head not in ("=", "true", "false"):
            relations.add(str(head))
        return "true" if head == "=" else str(head)

    facts = [f"(assert {ground(fact)})" for fact in question.hypotheses.values()]
    with Solver(solver_name, deadline) as solver:
        solver.add("(set-logic QF_UF)")
        solver.add(
            "".join([*(f"(declare-const {name} Bool)" for name in sorted(relations)), *facts])
        )
        return solver.satisfiable()


class _SmallModel:
    """A question about exactly these men and women, with a symbol for each fact about them."""

    def __init__(self, question: Question, men: int, women: int) -> None:
        self._question, self._declared = question, question.symbols.declared
        self._men = [f"m{k}" for k in range(1, men + 1)]
        self._women = [f"w{k}" for k in range(1, women + 1)]
        self.facts: dict[str, str] = {}
        self._true: set[str] | None = None

    def script(self) -> str:
        self.describe(None)  # Meets every fact that a description needs.
        lines = [self._question.script]
        for side, people in (("man", self._men), ("woman", self._women)):
            lines += [f"(declare-const {person} {side.title()})" for person in people]
            lines += [f"(assert ({side}.above {a} {b}))" for a, b in pairwise(people)]
            is_named = " ".join(f"(= x {person})" for person in people)
            lines.append(f"(assert (forall ((x {side.title()})) (or false {is_named})))")
        for text, name in self.facts.items():
            lines.append(f"(declare-const {name} Bool)(assert (= {name} {text}))")
        return "\n".join(lines)

    def _holds(self, relation: str, *people: str) -> bool:
        if relation != "=" and relation not in self._declared:  # Nothing depends on it.
            return relation == "acceptable"
        text = f"({relation} {' '.join(people)})" if people else relation
        symbol = self.facts.setdefault(text, f"fact.{len(self.facts)}")
        return self._true is None or symbol in self._true

    def describe(self, true: set[str] | None) -> str:
        self._true = true
        lines = [self._list("man", man, self._women) for man in self._men]
        lines += [self._list("woman", woman, self._men) for woman in self._women]
        for label in ("before", "after", "output"):
            if not any(symbol.startswith(f"{label}.") for symbol in self._declared):
                continue
            if label == "after":
                lines.append(self._step())
            pending = ", ".join(man for man in self._men if self._holds(f"{label}.pending", man))
            lines.append(
                f"{label}: M = {self._pairs(f'{label}.matched')}, S = {{{pending}}}, "
                f"parted = {self._pairs(f'{label}.parted')}"
            )
        for label in self._question.symbols.matchings:
            lines.append(f"{label} = {self._pairs(f'{label}.matched')}")
        for polynomial, symbol in self._question.symbols.inequalities.items():
            lines.append(f"{polynomial} {'≥' if self._holds(symbol) else '<'} 0")
        return "\n".join(lines)

    def _list(self, side: str, person: str, others: list[str]) -> str:
        groups: list[list[str]] = [[] for _ in others]
        for other in others:
            better = [
                self._holds(f"{side}.prefers", person, o, other) for o in others if o != other
            ]
            if self._holds("acceptable", *sorted([person, other])):
                groups[sum(better)].append(other)
        entries = [f"({' '.join(group)})" if group[1:] else group[0] for group in groups if group]
        return f"{person}: {', '.join(entries)}".rstrip()

    def _pairs(self, relation: str) -> str:
        pairs = product(self._men, self._women)
        return in_braces(pair for pair in pairs if self._holds(relation, *pair))

    def _step(self) -> str:
        def named(side: str, people: list[str]) -> str:
            return [person for person in people if self._holds("=", person, side)].pop()

        if self._question.step == "skip":
            return f"{named('man', self._men)} is skipped"
        return f"{named('man', self._men)} proposes to {named('woman', self._women)}"
