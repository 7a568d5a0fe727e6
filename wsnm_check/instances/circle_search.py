"""Searching, counting and listing on a circle.

Existence is NP-complete there, so neither engine is always quick. The direct one is far quicker on
long lists, and Z3 on puzzles such as those that `reduce` makes. `auto` gives each its turn.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from wsnm_check.algorithms import faces
from wsnm_check.algorithms.circle_ssnm import find_ssnm
from wsnm_check.algorithms.effort import Effort, OverBudget
from wsnm_check.instances import search_engines as engines
from wsnm_check.instances.comparing import verified
from wsnm_check.instances.goals import Query, SearchEngine
from wsnm_check.instances.search_engines import Knowledge
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.output.results import disagreement
from wsnm_check.runtime import hot_loops
from wsnm_check.runtime.errors import Deadline, InputError, Undecided
from wsnm_check.runtime.progress import progress

# Rough costs, in the time of one interpreted step, which is about a microsecond.
_Z3_PER_PAIR, _Z3_PER_CELL_OF_ITS_COUNTER, _LOADING_NUMBA = 200, 15, 600_000
_COMPILED_SPEED_UP = 100
_SECONDS_OF_Z3S_FIRST_TURN = 10


def knowledge(query: Query, engine: SearchEngine) -> Iterator[Knowledge]:
    """Ever better knowledge. Only the last names engines as having finished."""
    if engine == "z3":
        yield from engines.by_z3(query)
        return
    known = Knowledge()
    for known in _directly(query) if engine == "direct" else in_turns(query):
        yield known
    if engine == "auto" and "z3" not in known.engines:
        yield _confirmed(query, known)


def in_turns(query: Query, *, is_one_of_many: bool = False) -> Iterator[Knowledge]:
    """What the first engine to finish knows, with no second opinion. Its name is in the last.

    Many searches share the cost of compiling, so each of them gets a budget that allows for it.
    """
    known = Knowledge()
    for news in _turns(query, _budget(query, is_one_of_many)):
        yield (known := news if news.engines else _best_of(query, known, news))


def count(query: Query, by_size: bool) -> tuple[int, dict[int, int] | None]:
    """The number of WSNMs, and that of each size if `by_size`."""
    with _watched("Counting", query.deadline) as effort:
        if not by_size:
            return faces.count(query.instance, query.stability, effort), None
        sizes = faces.count_by_size(query.instance, query.stability, effort)
    return sum(sizes.values()), sizes


def wsnms(
    instance: Instance, stability: Stability, deadline: Deadline
) -> Iterator[NumberedMatching]:
    found = faces.Faces(instance, stability, Effort(deadline)).matchings()
    return (verified(instance, matching, "wsnm", stability, "the recurrence") for matching in found)


def _turns(query: Query, budget: int) -> Iterator[Knowledge]:
    """A budget of steps makes the choice of engine the same on every run, unless both are slow."""
    try:
        yield from _directly(query, budget)
        return
    except OverBudget:
        pass
    seconds = _SECONDS_OF_Z3S_FIRST_TURN + 10 * _least_cost_of_z3(query) / 1e6
    turn: Callable[[Query], Iterator[Knowledge]] = engines.by_z3
    while True:
        deadline = query.deadline.within(seconds)
        try:
            yield from turn(replace(query, deadline=deadline))
            return
        except InputError:  # The formula is too large for memory.
            yield from _directly(query)
            return
        except Undecided:
            query.deadline.check()
            if deadline.remaining():  # Z3 gave up, or died.
                raise
        # Each turn starts afresh, so the turns grow fast enough for the last to outweigh the rest.
        turn, seconds = (
            (_directly, seconds) if turn is engines.by_z3 else (engines.by_z3, 4 * seconds)
        )


def _confirmed(query: Query, known: Knowledge) -> Knowledge:
    """Z3 can take hours to confirm the minimum of even a small circle, so it has only one turn."""
    deadline = query.deadline.within(_SECONDS_OF_Z3S_FIRST_TURN)
    try:
        return engines.confirmed_by_z3(replace(query, deadline=deadline), known)
    except Undecided:
        if deadline is query.deadline or deadline.remaining():
            raise
    note = f"Z3 did not confirm this within {_SECONDS_OF_Z3S_FIRST_TURN:g} s"
    return replace(known, notes=(f"{note}; --engine z3 gives it all the time it needs.",))


def _budget(query: Query, is_one_of_many: bool) -> int:
    """As many steps as take the time that Z3 would need even if the question were easy."""
    time = _least_cost_of_z3(query)
    if query.notion == "ssnm":  # That search is never compiled, and its steps are longer.
        return time // 3
    if is_one_of_many:
        return time * _COMPILED_SPEED_UP
    before_compiling = hot_loops.COMPILE_FROM - 2 * query.instance.pair_count - 1
    return max(min(time, before_compiling), (time - _LOADING_NUMBA) * _COMPILED_SPEED_UP)


def _least_cost_of_z3(query: Query) -> int:
    people = len(query.instance.people)
    loading = _Z3_PER_PAIR * (50 + people + query.instance.pair_count)
    if not query.optimises:
        return loading
    return (2 if query.wants_largest else 4) * loading + _Z3_PER_CELL_OF_ITS_COUNTER * people**2


def _best_of(query: Query, known: Knowledge, news: Knowledge) -> Knowledge:
    """The better matching and the tighter bound, so that a new turn loses nothing."""
    better, tighter = (max, min) if query.wants_largest else (min, max)
    matchings = [one.matching for one in (known, news) if one.matching is not None]
    bounds = [one.bound for one in (known, news) if one.bound is not None]
    return Knowledge(better(matchings, key=len, default=None), tighter(bounds, default=None))


def _directly(query: Query, budget: int | None = None) -> Iterator[Knowledge]:
    instance, stability = query.instance, query.stability
    query.deadline.check()
    with _watched("Searching", query.deadline, budget) as effort:
        if query.notion == "ssnm":
            first = find_ssnm(instance, stability, effort)
        else:
            first = next(faces.Faces(instance, stability, effort).matchings(), None)
        if first is None:
            yield Knowledge(engines=("direct",))
        elif query.optimises:
            yield from _optimum(query, _verified(query, first), effort)
        else:
            yield Knowledge(_verified(query, first), engines=("direct",))


def _optimum(query: Query, first: NumberedMatching, effort: Effort) -> Iterator[Knowledge]:
    """Look for a WSNM that is better than `first`: with fewer single people, or fewer edges."""
    instance, people, largest = query.instance, len(query.instance.people), query.wants_largest
    solver = faces.Faces(instance, query.stability, effort, "singles" if largest else "edges")

    def size_at(cost: int) -> int:
        return (people - cost) // 2 if largest else cost

    best, lowest = first, people % 2 if largest else 0
    highest = people - 2 * len(first) - 2 if largest else len(first) - 1
    while lowest <= highest:
        yield Knowledge(first, size_at(lowest))
        # A largest WSNM seldom leaves many people single, and a low cap cuts off most rows.
        cap = min(highest, 2 * lowest - people % 2) if largest else highest
        if (cost := solver.least_cost(cap)) is not None:
            found = next(solver.matchings(cost), None)
            if found is None or len(found) != size_at(cost):
                what = f"the recurrence has no WSNM of the size that it computed, {size_at(cost)}"
                raise disagreement(instance, what, claim=query.quality, stability=query.stability)
            best = _verified(query, found)
            break
        lowest = cap + 1 + largest
    yield Knowledge(best, len(best), ("direct",))


def _verified(query: Query, matching: NumberedMatching) -> NumberedMatching:
    return verified(query.instance, matching, query.notion, query.stability, "the direct engine")


@contextmanager
def _watched(label: str, deadline: Deadline, budget: int | None = None) -> Iterator[Effort]:
    with progress(f"{label} round the circle, steps") as report:
        yield Effort(deadline, budget, report)
