"""Putting one question to several solvers, in several ways, until one of them answers.

Solvers differ widely on quantified formulas: one may do in a moment what another never finishes.
"""

from collections.abc import Mapping
from typing import NamedTuple

from wsnm_check.runtime.deadline import Deadline
from wsnm_check.runtime.errors import Undecided
from wsnm_check.solvers.solver import Solver, SolverName


class Strategy(NamedTuple):
    solver: SolverName
    options: Mapping[str, bool | int | str]


class SolverAnswer(NamedTuple):
    is_satisfiable: bool
    solver: SolverName


_STRATEGIES = (
    Strategy("z3", {}),
    Strategy("cvc5", {"finite-model-find": True}),
    Strategy("cvc5", {"finite-model-find": False, "enum-inst": True}),
    Strategy("z3", {"smt.ematching": False, "smt.random_seed": 1}),
)


def ask(script: str, only: SolverName | None, seconds: float, deadline: Deadline) -> SolverAnswer:
    """Each strategy, of `only` that solver if one is named, gets `seconds`. Raises `Undecided`."""
    failures: dict[str, None] = {}
    for name, options in _STRATEGIES:
        if only in (None, name):
            try:
                with Solver(name, deadline.within(seconds), options=options) as solver:
                    solver.add(script)
                    return SolverAnswer(solver.satisfiable(), name)
            except Undecided as why:
                deadline.check()
                failures[str(why) if str(why).startswith(name) else f"{name} {why}"] = None
    raise Undecided("; ".join(failures))
