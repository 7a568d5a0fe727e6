"""Which instances of the axioms of order a proof about the code needs. It is not trusted."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from wsnm_check.proving.solver_instances import GroundInstance
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.code_claim import arithmetic
from wsnm_check.trusted.code_execution import CodeObligation
from wsnm_check.trusted.first_order import Grounding
from wsnm_check.trusted.smtlib import Expression

STEPS = {"succ": 1, "pred": -1}


class _Arc(NamedTuple):
    """Of two terms: low + gain <= high."""

    low: int
    high: int
    gain: int
    reason: str


@cache
def clause_of(fact: str) -> tuple[str, list[int]]:
    """The name of its clause, and which of a, b and c each variable of that is."""
    formulas, vocabulary = arithmetic()
    alone = CodeObligation("", "", "", {}, f"(not {formulas[fact]})", vocabulary)
    (name,) = ClauseForm(alone.script([])).clauses
    variables = re.findall(r"\?(\d)(?! Z)", formulas[fact])
    return name, [int(variable) - 1 for variable in dict.fromkeys(variables)]


def _instance(fact: str, *terms: int) -> GroundInstance:
    name, order = clause_of(fact)
    return name, tuple(terms[position] for position in order)


class OrderAxioms:
    """For `ground_proof`. What a refutation brings in is left out of the search for the next."""

    def __init__(self) -> None:
        self._terms: dict[Expression, int] = {}
        self._atoms: set[int] = set()

    def __call__(self, ground: Grounding, true: dict[Expression, bool]) -> Iterator[GroundInstance]:
        """Instances that these values break. There are none only if some integers have them."""
        if not self._terms:
            self._terms, self._atoms = dict(ground.terms), set(ground.atoms.values())
        true = {atom: holds for atom, holds in true.items() if ground.atoms[atom] in self._atoms}
        arcs, values = list(_arcs(self._terms, true)), [0] * len(self._terms)
        is_consistent = True
        while cycle := _rising_cycle(arcs, values):
            is_consistent, cycle = False, _shortened(cycle, arcs)
            yield from _refutation(ground, cycle)
            arcs = [arc for arc in arcs if arc not in cycle or arc.reason not in ("less", "=")]
        if is_consistent:
            results = {term: values[number] for term, number in self._terms.items()} | true
            for instance in _about_equal_values(results, values):
                self._atoms.update(map(abs, ground.instance(*instance)))
                yield instance


def _arcs(terms: dict[Expression, int], true: dict[Expression, bool]) -> Iterator[_Arc]:
    for (symbol, *arguments), term in terms.items():
        if symbol in STEPS:
            yield _Arc(arguments[0], term, STEPS[symbol], symbol)
            yield _Arc(term, arguments[0], -STEPS[symbol], f"undo {symbol}")
    for (symbol, *pair), holds in true.items():
        if symbol == "less":
            a, b = pair if holds else pair[::-1]
            yield _Arc(a, b, int(holds), symbol)
        elif symbol == "=" and holds:
            yield from (_Arc(pair[0], pair[1], 0, symbol), _Arc(pair[1], pair[0], 0, symbol))


def _shortened(cycle: list[_Arc], arcs: list[_Arc]) -> list[_Arc]:
    """A short cycle rules out more models, and makes a shorter proof."""
    places = {arc.low: place for place, arc in enumerate(cycle)}
    for chord in arcs:
        if chord.low in places and chord.high in places:
            start, length = (
                places[chord.high],
                (places[chord.low] - places[chord.high]) % len(cycle),
            )
            shorter = [*(cycle + cycle)[start : start + length], chord]
            if len(shorter) < len(cycle) and sum(arc.gain for arc in shorter) > 0:
                return _shortened(shorter, arcs)
    return cycle


def _rising_cycle(arcs: list[_Arc], values: list[int]) -> list[_Arc]:
    """Bellman–Ford: raise the values until they obey every arc, or a cycle shows that none can."""
    raised_by: dict[int, _Arc] = {}
    while broken := [arc for arc in arcs if values[arc.low] + arc.gain > values[arc.high]]:
        for arc in broken:
            if values[arc.low] + arc.gain > values[arc.high]:
                values[arc.high], raised_by[arc.high] = values[arc.low] + arc.gain, arc
                path = [arc]
                while path[-1].low != arc.high and path[-1].low in raised_by:
                    path.append(raised_by[path[-1].low])
                if path[-1].low == arc.high:
                    return path[::-1]
    return []


def _refutation(ground: Grounding, arcs: list[_Arc]) -> Iterator[GroundInstance]:
    """Go round the cycle, and show at each term that it is at least the first one plus some k."""
    gains = [0, *accumulate(arc.gain for arc in arcs)]
    first = gains.index(min(gains))  # From there, k is never negative.
    start = arcs[first].low
    bounds = [start]  # start, start + 1, and so on up to start + k.
    yield _instance("a <= a", start)
    for a, b, gain, reason in arcs[first:] + arcs[:first]:
        if reason == "=":
            yield _instance("implies(a == b, a <= b)", a, b)
        elif reason == "succ":
            yield _instance("a < a + 1", a)
        elif reason == "undo pred":
            yield _instance("a - 1 < a", b)
        if gain == 0:
            yield _instance("implies(a <= b <= c, a <= c)", bounds[-1], a, b)
        elif gain > 0:
            yield _instance("implies(a <= b < c, a + 1 <= c)", bounds[-1], a, b)
            bounds.append(ground.term("succ", bounds[-1:]))
        else:
            bounds.pop()
            if reason == "pred":
                yield _instance("implies(a + 1 <= b, a <= b - 1)", bounds[-1], a)
            else:
                yield _instance("implies(a + 1 <= b + 1, a <= b)", bounds[-1], b)
    for bound in bounds[:-1]:
        yield _instance("implies(a + 1 <= b, a < b)", bound, start)
        yield _instance("implies(a < b, a <= b)", bound, start)


def _about_equal_values(
    results: dict[Expression, int], values: list[int]
) -> Iterator[GroundInstance]:
    """Terms of one value have to be equal, and so has whatever a function makes of them."""
    either = "a < b or a == b or b < a"
    seen: dict[Expression, Expression] = {}
    for one, result in results.items():
        symbol, *terms = one
        if symbol == "=":
            if not result and values[terms[0]] == values[terms[1]]:
                yield _instance(either, *terms)
            continue
        other: Expression = seen.setdefault((symbol, *(values[term] for term in terms)), one)
        if results[other] != result:
            if not result:
                one, other = other, one
            pairs = list(zip(one[1:], other[1:], strict=True))
            yield from (_instance(either, a, b) for a, b in pairs if a != b)
            yield f"congruence:{symbol}", tuple(term for pair in pairs for term in pair)
