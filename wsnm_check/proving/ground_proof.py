"""From the instances that a solver used to a small proof for the kernel.

Solvers reason about equality without naming its axioms. So a SAT solver is given the instances, and
then whichever axioms its models break, until it has no model. Only what it needed is kept.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

from wsnm_check.proving.solver_instances import GroundInstance
from wsnm_check.runtime.errors import Deadline
from wsnm_check.solvers.solver import GrowingFormula, refutation
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.first_order import TRUE_ATOM, Grounding
from wsnm_check.trusted.smtlib import Expression

_MOST_SHRINKINGS = 3

# Instances of axioms that the truth values of the atoms break. None, if those describe a model.
Axioms = Callable[[Grounding, dict[Expression, bool]], Iterator[GroundInstance]]


def ground_proof(
    form: ClauseForm,
    ground: Grounding,
    instances: list[GroundInstance],
    deadline: Deadline,
    axioms: Axioms | None = None,
) -> dict[str, Any] | None:
    """A proof from some of the instances and the axioms of equality, or None if there is none."""
    core = _core(ground, instances, axioms or _broken_axioms, deadline)
    if core is None:
        return None
    # Number the terms and atoms afresh, in the order in which the kernel will meet them.
    spelling, fresh = list(ground.terms), Grounding(form)
    terms: list[list[Any]] = []
    positions: dict[int, int] = {}

    def position(term: int) -> int:
        if term not in positions:
            symbol, *arguments = spelling[term]
            terms.append([symbol, *map(position, arguments)])
            positions[term] = fresh.term(symbol, terms[-1][1:])
        return positions[term]

    rows: list[list[Any]] = [[name, *map(position, values)] for name, values in core]
    clauses = [[TRUE_ATOM], *(fresh.instance(name, values) for name, *values in rows)]
    drat = refutation(clauses, deadline)
    if drat is None:
        return None
    steps = [line for line in drat.decode().splitlines(True) if not line.startswith("d")]
    return {"terms": terms, "instances": rows, "refutation": "".join(steps)}


def _core(
    ground: Grounding, instances: list[GroundInstance], axioms: Axioms, deadline: Deadline
) -> list[GroundInstance] | None:
    """The atom k is the variable 2k. Odd variables each switch one instance on."""
    switched: dict[int, GroundInstance] = {}

    def clause(instance: GroundInstance) -> list[int]:
        switch = 2 * len(switched) + 1
        switched[switch] = instance
        return [-switch, *(2 * literal for literal in ground.instance(*instance))]

    with GrowingFormula(deadline) as formula:
        clauses = [[2 * TRUE_ATOM], *map(clause, instances)]
        while True:
            satisfiable, found = formula.solve(clauses, list(switched))
            if not satisfiable:
                break
            true = {atom: 2 * number in found for atom, number in ground.atoms.items()}
            clauses = [*map(clause, dict.fromkeys(axioms(ground, true)))]
            if not clauses:
                return None
        for _ in range(_MOST_SHRINKINGS):
            before, found = found, formula.solve([], sorted(found, reverse=True))[1]
            if found == before:
                break
    return [switched[switch] for switch in sorted(found)]


def _broken_axioms(ground: Grounding, true: dict[Expression, bool]) -> Iterator[GroundInstance]:
    """Axioms of equality that these values break. There are none only if they describe a model.

    Terms that true equations connect form a class. An equation that is missing is brought in only
    where something depends on it, along a path of true ones.
    """
    neighbours: dict[int, list[int]] = defaultdict(list)
    for atom, value in true.items():
        if value and atom[0] == "=":
            neighbours[atom[1]].append(atom[2])
            neighbours[atom[2]].append(atom[1])
    trees = {term: _paths_from(term, neighbours) for term in list(neighbours)}
    leader = [min(trees.get(term, [term])) for term in range(len(ground.sorts))]

    def path(start: int, end: int) -> Iterator[GroundInstance]:
        while end != start and (middle := trees[start][end]) != start:
            yield f"transitivity:{ground.sorts[start]}", (start, middle, end)
            end = middle

    def congruence(one: Expression, other: Expression) -> Iterator[GroundInstance]:
        pairs = list(zip(one[1:], other[1:], strict=True))
        for pair in pairs:
            yield from path(*pair)
        yield f"congruence:{one[0]}", tuple(term for pair in pairs for term in pair)

    def key(application: Expression) -> Expression:
        return (application[0], *[leader[term] for term in application[1:]])

    holding = {key(atom): atom for atom, value in true.items() if value}
    for atom, value in true.items():
        if not value and atom[0] == "=":
            if leader[atom[1]] == leader[atom[2]]:
                yield from path(*atom[1:])
        elif not value and key(atom) in holding:
            yield from congruence(holding[key(atom)], atom)
    alike: dict[Expression, dict[int, Expression]] = defaultdict(dict)
    for term, number in ground.terms.items():
        alike[key(term)].setdefault(leader[number], term)
    for group in alike.values():
        for one, other in combinations(group.values(), 2):
            yield from congruence(one, other)


def _paths_from(start: int, neighbours: dict[int, list[int]]) -> dict[int, int]:
    """For each term in its class, the one before it on a shortest path from `start`."""
    before, queue = {start: start}, [start]
    for term in queue:
        for other in neighbours[term]:
            if other not in before:
                before[other] = term
                queue.append(other)
    return before
