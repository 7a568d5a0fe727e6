"""Putting a proof's questions to a solver."""

from contextlib import suppress
from functools import partial

from wsnm_check.proving.obligations import Question
from wsnm_check.proving.small_model import small_model
from wsnm_check.results.claims import Obligation
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided

# A question that has a model can keep a solver busy for ever. So a short attempt comes first, then
# the search for a small model, and only then a long attempt.
_SHORT_SECONDS, _LONG_SECONDS = 2, 15


def discharge(question: Question, solver_name: str, deadline: Deadline) -> Obligation:
    outcome = partial(Obligation, claim=question.claim, kind=question.kind, step=question.step)
    try:
        model = _model(question, solver_name, deadline)
    except Undecided as why:
        return outcome(outcome="unknown", detail=str(why))
    if (model is not None) == (question.conclusion is None):
        return outcome(outcome="discharged")
    vacuous = "The hypotheses contradict each other, so anything would follow from them."
    return outcome(outcome="failed", detail=model or vacuous)


def _model(question: Question, solver_name: str, deadline: Deadline) -> str | None:
    """A description of a model of the question's script, or None for `unsat`."""

    def satisfiable(seconds: float) -> bool:
        with Solver(solver_name, deadline.within(seconds), quantified=True) as solver:
            solver.add(question.script())
            return solver.satisfiable()

    with suppress(Undecided):
        if question.conclusion is not None and not satisfiable(_SHORT_SECONDS):
            return None
    with suppress(Undecided):
        if state := small_model(question, solver_name, deadline.within(_LONG_SECONDS)):
            return state
    return "The state is too large to show." if satisfiable(_LONG_SECONDS) else None
