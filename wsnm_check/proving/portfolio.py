"""Putting one question to several solvers, in several ways, until one of them answers.

How long a solver takes over quantifiers is largely luck: what it misses for seconds, it often finds
at once with another seed. Nothing here is trusted if the kernel checks the proof that it finds.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import cycle
from math import inf
from typing import Any, NamedTuple

from wsnm_check.proving.ground_proof import ground_proof
from wsnm_check.proving.solver_instances import SolverQuestion
from wsnm_check.runtime.errors import NEVER, Deadline, Undecided
from wsnm_check.solvers.solver import Solver, SolverName
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.first_order import Grounding

_Options = dict[str, bool | int | str]


class Strategy(NamedTuple):
    solver: SolverName
    options: Mapping[str, bool | int | str]


class SolverAnswer(NamedTuple):
    is_satisfiable: bool
    solver: SolverName
    proof: str = ""  # The solver's own, if it was asked to produce one.


_FOR_AN_ANSWER = (
    Strategy("z3", {}),
    Strategy("cvc5", {"finite-model-find": True}),
    Strategy("cvc5", {"finite-model-find": False, "enum-inst": True}),
    Strategy("z3", {"smt.ematching": False, "smt.random_seed": 1}),
)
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


def ask(script: str, only: SolverName | None, seconds: float, deadline: Deadline) -> SolverAnswer:
    """Each strategy, of `only` that solver if one is named, gets `seconds`. Raises `Undecided`."""
    strategies = [one for one in _FOR_AN_ANSWER if only in (None, one.solver)]
    failures: dict[str, None] = {}
    for answer in _answers(strategies, lambda: script, seconds, deadline, failures):
        return answer
    raise Undecided("; ".join(failures))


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

    def in_a_new_order() -> str:
        text = "\n".join([*question.declarations, *assertions])
        shuffler.shuffle(assertions)
        return text

    for answer in _answers(_for_a_proof(), in_a_new_order, inf, deadline, {}):
        if answer.is_satisfiable:
            return None
        ground = Grounding(form)
        instances = question.instances(answer.solver, answer.proof, ground)
        if proof := ground_proof(form, ground, instances, deadline):
            return proof
    return None


def _for_a_proof() -> Iterator[Strategy]:
    """Round after round: Z3 in each style, and then cvc5, which wins less often, in one.

    The attempts are short and slowly lengthen. They are measured in the solver's own units of
    work, so a busy machine finds the same proof.
    """
    for turn, cvc5_style in zip(range(_ROUNDS), cycle(_CVC5_STYLES)):
        growth = 1.2**turn
        for style in _Z3_STYLES:
            effort = {"rlimit": int(300_000 * growth), "smt.random_seed": turn}
            yield Strategy("z3", _Z3 | style | effort)
        effort = {"rlimit-per": int(30_000 * growth), "seed": turn}
        yield Strategy("cvc5", _CVC5 | cvc5_style | effort)


def _answers(
    strategies: Iterable[Strategy],
    script: Callable[[], str],
    seconds: float,
    deadline: Deadline,
    failures: dict[str, None],
) -> Iterator[SolverAnswer]:
    """Those of the strategies that give one. Why the others did not is added to `failures`."""
    for name, options in strategies:
        try:
            with Solver(name, deadline.within(seconds), options=options) as solver:
                solver.add(script())
                answer = SolverAnswer(solver.satisfiable(), name)
                if "produce-proofs" in options and not answer.is_satisfiable:
                    answer = answer._replace(proof=solver.proof())
        except Undecided as why:
            deadline.check()
            failures[str(why) if str(why).startswith(name) else f"{name} {why}"] = None
        else:
            yield answer
