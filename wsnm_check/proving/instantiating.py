"""Finds the proofs that `trusted.first_order` checks. Nothing here is trusted.

How long a solver takes over quantifiers is largely luck: what it misses for seconds, it often finds
at once with another seed. So it gets many short attempts, which slowly lengthen. They are measured
in the solver's own units of work, so a busy machine finds the same proof.
"""

import random
from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

from wsnm_check.proving.ground_proof import ground_proof
from wsnm_check.proving.solver_instances import SolverQuestion
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import NEVER, Deadline
from wsnm_check.support.errors import Undecided
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.first_order import Grounding

_Options = dict[str, bool | int | str]

_ROUNDS = 15
_Z3: _Options = {
    "produce-proofs": True,
    "combined_solver.ignore_solver1": True,  # No preprocessing that would rewrite the clauses.
    "smt.auto_config": False,
    "smt.mbqi.max_cexs": 10,
}
# Each style is quick on some obligations on which the others are lost.
_Z3_STYLES: list[_Options] = [
    {"smt.case_split": 3},
    {"smt.phase_selection": 0},
    {"smt.case_split": 3, "smt.qi.eager_threshold": 5},
]
_CVC5: _Options = {
    "produce-proofs": True,
    "incremental": False,
    "dag-thresh": 0,
    # cvc5 reports terms by position, so it must leave each clause's variables as they are.
    "var-elim-quant": False,
    "miniscope-quant": "off",
    "cond-var-split-quant": "off",
}
_CVC5_STYLES: list[_Options] = [
    {"enum-inst": True, "multi-trigger-when-single": True},
    {"finite-model-find": True},
    {"enum-inst": True},
]


class _Attempt(NamedTuple):
    solver: str
    options: _Options


def find_proof(script: str, deadline: Deadline = NEVER) -> dict[str, Any] | None:
    """A proof, as JSON data for `check_instances`, that the script's assertions have no model.

    Returns None if a solver finds a model or every attempt fails, which can take a minute. Raises
    `Undecided` at the deadline, and `InputError` if the kernel cannot read the script.

    >>> find_proof("(declare-const p Bool) (assert p) (assert (not p))")["refutation"]
    '0\\n'
    """
    form = ClauseForm(script)
    question = SolverQuestion(form)
    assertions, shuffler = list(question.assertions), random.Random(0)
    for name, options in _attempts():
        try:
            with Solver(name, deadline, options=options) as solver:
                solver.add("\n".join([*question.declarations, *assertions]))
                if solver.satisfiable():
                    return None
                answer = solver.proof()
        except Undecided:
            deadline.check()
        else:
            ground = Grounding(form)
            instances = question.instances(name, answer, ground)
            if proof := ground_proof(form, ground, instances, deadline):
                return proof
        shuffler.shuffle(assertions)
    return None


def _attempts() -> Iterator[_Attempt]:
    """Round after round: Z3 in each style, and then cvc5, which wins less often, in one."""
    for turn, cvc5_style in zip(range(_ROUNDS), cycle(_CVC5_STYLES)):
        growth = 1.2**turn
        for style in _Z3_STYLES:
            effort = {"rlimit": int(300_000 * growth), "smt.random_seed": turn}
            yield _Attempt("z3", _Z3 | style | effort)
        effort = {"rlimit-per": int(30_000 * growth), "seed": turn}
        yield _Attempt("cvc5", _CVC5 | cvc5_style | effort)
