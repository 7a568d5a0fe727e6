"""A search of one instance: choosing its engines, and turning what they know into a result."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from wsnm_check.deciding import circle, engines
from wsnm_check.deciding.engines import Knowledge
from wsnm_check.deciding.goals import GOALS, Goal, Query, SearchEngine
from wsnm_check.model import Instance, NamedMatching, Stability, in_braces
from wsnm_check.results.disagreement import disagreement
from wsnm_check.results.matchings import Result
from wsnm_check.smt.search import shrinking_cores
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided

_SECONDS_FOR_A_CORE = 10


def search_within(
    instance: Instance, goal: Goal, engine: SearchEngine, stability: Stability, deadline: Deadline
) -> Result:
    query, history = Query(instance, GOALS[goal], stability, deadline), [Knowledge()]
    try:
        history.extend(_knowledge(query, engine))
    except Undecided as why:
        return _unfinished(query, history[-1], str(why))
    known = history[-1]
    if known.matching is None:
        return _absence(query, known)
    optimal_by = known.engines if query.optimises else ()
    return replace(_stating(query, known), verdict="found", optimal_by=optimal_by)


def _knowledge(query: Query, engine: SearchEngine) -> Iterator[Knowledge]:
    if query.instance.is_circle:
        yield from circle.knowledge(query, engine)
    elif engine != "z3" and engines.has_direct_engine(query):
        yield (known := engines.directly(query))
        if engine == "auto":
            yield engines.confirmed_by_z3(query, known)
    elif engine == "direct":
        raise InputError("there is no direct engine for an SSNM with ties; use --engine z3")
    else:
        yield from engines.by_z3(query)


def _stating(query: Query, known: Knowledge) -> Result:
    """All that is known, with no verdict yet."""
    matching = known.matching
    checkers = {*known.engines, *(() if matching is None else ["direct"])}
    return Result(
        verdict="unknown",
        claim=query.quality,
        instance=query.instance,
        stability=query.stability,
        matching=None if matching is None else query.instance.named(matching),
        checked_by=tuple(sorted(checkers)),
        violations=known.violations,
    )


def _unfinished(query: Query, known: Knowledge, why: str) -> Result:
    bounds = None
    if query.optimises and known.matching is not None and known.bound is not None:
        size = len(known.matching)
        bounds = min(size, known.bound), max(size, known.bound)
    return replace(_stating(query, known), reason=why, bounds=bounds)


def _absence(query: Query, known: Knowledge) -> Result:
    blocker = "a blocking pair" + " that no edge crosses" * (query.notion == "wsnm")
    core, reason = None, known.reason or f"Every noncrossing matching has {blocker}."
    if "z3" in known.engines and not known.reason:
        core, is_minimal = _smallest_core(query)
        if core is not None:
            reason = f"{reason[:-1]}, among these: {in_braces(core)}. " + (
                "No pair can be left out of this set."
                if is_minimal
                else "Time ran out before this set was made minimal."
            )
    claim: Literal["no-wsnm", "no-ssnm"] = "no-ssnm" if query.notion == "ssnm" else "no-wsnm"
    return replace(_stating(query, known), verdict="none", claim=claim, reason=reason, core=core)


def _smallest_core(query: Query) -> tuple[NamedMatching | None, bool]:
    """Pairs of which one blocks each noncrossing matching, and whether the set is minimal."""
    instance, deadline = query.instance, query.deadline.within(_SECONDS_FOR_A_CORE)
    core = None
    try:
        for pairs in shrinking_cores(instance, query.notion, query.stability, deadline):
            core = instance.named(pairs)
    except Undecided:  # The verdict stands; only its explanation is cut short.
        return core, False
    if core is None:
        what = "Z3 contradicts its own unsat"
        raise disagreement(instance, what, claim=query.quality, stability=query.stability)
    return core, True
