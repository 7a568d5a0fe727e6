"""Rewriting a formula into the clauses that gadgets stand for, in linear size.

Each step keeps satisfiability, and a model of its result is a model of what it was given.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from wsnm_check.formats.dimacs import Clause, SatFormula
from wsnm_check.instances.gadgets import PORTS

# Opposite literals list each other, which is quadratic if both are common.
_COMMON = 16


def three_literal_clauses(formula: SatFormula, *, one_sign_each: bool) -> list[Clause]:
    """Clauses of exactly three literals, which may repeat but are never opposite."""
    fresh = count(formula.variables + 1)
    clauses = _with_copies(list(_simplified(formula.clauses, fresh)), fresh)
    clauses = (part for clause in clauses for part in _shortened(clause, fresh))
    if one_sign_each:
        clauses = (part for clause in clauses for part in _by_sign(clause, fresh))
    return [clause + clause[-1:] * (PORTS - len(clause)) for clause in clauses]


def _simplified(clauses: Iterable[Clause], fresh: Iterator[int]) -> Iterator[Clause]:
    """Without repeats and tautologies, and with a contradiction for the empty clause."""
    for clause in clauses:
        literals = dict.fromkeys(clause)
        if not literals:
            variable = next(fresh)
            yield from ((variable,), (-variable,))
        elif not any(-literal in literals for literal in literals):
            yield tuple(literals)


def _with_copies(clauses: list[Clause], fresh: Iterator[int]) -> Iterator[Clause]:
    """Give each use of a common variable a copy of its own. A ring of implications equates them."""
    uses = Counter(literal for clause in clauses for literal in clause)
    copies: dict[int, list[int]] = defaultdict(list)

    def copied(literal: int) -> int:
        if min(uses[literal], uses[-literal]) <= _COMMON:
            return literal
        copies[abs(literal)].append(copy := next(fresh))
        return copy if literal > 0 else -copy

    for clause in clauses:
        yield tuple(map(copied, clause))
    for variable, others in copies.items():
        yield from ((-one, other) for one, other in pairwise([variable, *others, variable]))


def _shortened(clause: Clause, fresh: Iterator[int]) -> Iterator[Clause]:
    head = clause[:1]
    for literal in clause[1:-2]:
        link = next(fresh)
        yield (*head, literal, link)
        head = (-link,)
    yield (*head, *clause[max(1, len(clause) - 2) :])


def _by_sign(clause: Clause, fresh: Iterator[int]) -> Iterator[Clause]:
    positive = tuple(literal for literal in clause if literal > 0)
    negative = tuple(literal for literal in clause if literal < 0)
    if positive and negative:
        link = next(fresh)
        yield from ((*positive, link), (*negative, -link))
    else:
        yield clause
