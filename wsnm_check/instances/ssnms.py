"""Deciding whether two lines have an SSNM: asking engines in turn until two of them say "none"."""

from dataclasses import replace

from wsnm_check.instances import comparing
from wsnm_check.instances import search_engines as engines
from wsnm_check.instances.goals import Query
from wsnm_check.instances.search_engines import Knowledge
from wsnm_check.model import NumberedMatching
from wsnm_check.model.matching import Conditions
from wsnm_check.runtime.errors import InputError, Undecided
from wsnm_check.runtime.progress import progress
from wsnm_check.trusted.reference import TooManyLooks
from wsnm_check.trusted.reference_ssnm import find_ssnm

_SECONDS_TO_CONFIRM = 20  # For a solver, once another engine has answered.
_EDGES_TIMES_PEOPLE_FOR_Z3 = 10**5  # It certifies in a time like this product: about a second.
_NAMES = {
    "direct": "the direct engine",
    "reference": "the reference engine",
    "z3": "Z3",
    "cvc5": "cvc5",
}


class _OutOfReach(Exception):
    """An engine cannot answer this query, for the reason given."""


def decide(query: Query, *, z3_first: bool = False, confirm: bool = True) -> Knowledge:
    """An SSNM, or the engines that find none. With `z3_first`, Z3 precedes the reference engine."""
    known = engines.directly(query) if engines.has_direct_engine(query) else Knowledge()
    excuses = []
    for engine in ("z3", "reference", "cvc5") if z3_first else ("reference", "z3", "cvc5"):
        if known.matching is not None or len(known.engines) == (2 if confirm else 1):
            break
        if engine == "cvc5" and "z3" not in known.engines:  # It would do no better than Z3 did.
            break
        try:
            found = _ask(query, engine, is_confirming=bool(known.engines))
        except _OutOfReach as excuse:
            excuses.append(f"{_NAMES[engine]} {excuse}")
            continue
        if found is not None and known.engines:
            what = f"{_NAMES[engine]} finds an SSNM that {_NAMES[known.engines[0]]} missed"
            raise comparing.dispute(query, what, found)
        known = replace(known, matching=found, engines=(*known.engines, engine))
    if confirm and known.matching is None and len(known.engines) == 1:
        note = f"This answer rests on {_NAMES[known.engines[0]]} alone: {', and '.join(excuses)}."
        return replace(known, notes=(note,))
    return known


def z3_certifies(query: Query, matching: NumberedMatching) -> bool:
    """Whether Z3 checks this SSNM by default. If not, the reference engine does."""
    is_quick = len(matching) * len(query.instance.people) <= _EDGES_TIMES_PEOPLE_FOR_Z3
    return is_quick and comparing.z3_certifies(query.instance)


def confirmed_by_reference(query: Query, ssnm: NumberedMatching) -> tuple[str, ...]:
    """The name of that engine, once it finds just this SSNM among those that have all its edges."""
    try:
        found = find_ssnm(query.instance, query.stability, query.deadline, Conditions(ssnm))
    except TooManyLooks:
        return ()
    if found != ssnm:
        what = "the reference engine rejects an SSNM that the direct checker passes"
        raise comparing.dispute(query, what, ssnm)
    return ("reference",)


def certified(query: Query, known: Knowledge) -> Knowledge:
    """Add a second engine's word on an SSNM that only the direct checker, or its finder, passed."""
    if known.matching is None or "z3" in known.engines:
        return known
    if z3_certifies(query, known.matching):
        return engines.confirmed_by_z3(query, known)
    return replace(known, engines=(*known.engines, *confirmed_by_reference(query, known.matching)))


def _ask(query: Query, engine: str, is_confirming: bool) -> NumberedMatching | None:
    if engine == "reference":
        try:
            with progress("searching with the reference engine"):
                found = find_ssnm(query.instance, query.stability, query.deadline, query.conditions)
        except TooManyLooks as why:
            raise _OutOfReach(why) from None
        return None if found is None else comparing.verified_answer(query, found, _NAMES[engine])
    if not is_confirming:
        return comparing.solver_rival(query, None, engine)
    turn = query.deadline.within(_SECONDS_TO_CONFIRM)
    try:
        return comparing.solver_rival(replace(query, deadline=turn), None, engine)
    except InputError:
        raise _OutOfReach("would need too much memory") from None
    except Undecided:
        if turn is query.deadline or turn.remaining():  # The user's time is up, or the solver died.
            raise
        raise _OutOfReach(f"did not finish within {_SECONDS_TO_CONFIRM:g} s") from None
