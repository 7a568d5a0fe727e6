"""Write the search formula for another solver."""

import json
from collections.abc import Iterator
from typing import Literal, Unpack

from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.instances.comparing import rival_formula
from wsnm_check.instances.goals import GOALS, Goal, Quality, Query, goal_named
from wsnm_check.model import STABILITIES, Instance, Stability
from wsnm_check.output.documents import Document
from wsnm_check.runtime.errors import NEVER, InputError, at_least, one_of
from wsnm_check.runtime.files import PathLike, check_output
from wsnm_check.solvers.instance_search import Encoding
from wsnm_check.solvers.search_formula import SearchFormula
from wsnm_check.solvers.ssnm_formula import SsnmFormula


def export(
    instance: Source,
    goal: Goal | Quality,
    to: Literal["smt2", "dimacs"] = "smt2",
    *,
    size: int | None = None,
    stability: Stability = "weak",
    output: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Document:
    """The clauses whose models are the WSNMs, or the SSNMs, with a legend of the variables.

    Args:
        instance: An `Instance`, or anything that `load` reads.
        goal: "max", "min", "any" or "ssnm", as for `search`.
        to: "smt2" for SMT-LIB, or "dimacs".
        size: Neither format can state an objective. So for "max" the formula asks for at least
            this many pairs, and for "min" at most. The legend names a variable for each size, to
            bound it in other ways.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        output: A file in which to write the formula.
        reading: The options of `load`.

    Returns:
        A `Document`, whose `text` is the formula.

    Raises:
        InputError: The input is bad, the formula would be too large, or `output` cannot be written.

    >>> lists = {"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}
    >>> export(lists, "any", "dimacs").text.splitlines()[2]
    'c 2 edge ["m1", "w1"]'
    """
    goal, stability = goal_named(goal), one_of(stability, STABILITIES, "stability")
    one_of(to, ("smt2", "dimacs"), "the format")
    optimises = goal in ("max", "min")
    if size is not None and not optimises:
        raise InputError("--size goes with --goal max or --goal min")
    check_output(output, [instance, reading.get("women")])
    instance = read_instance(instance, **reading).instance
    formula = rival_formula(Query(instance, GOALS[goal], stability, NEVER), None)

    title = f"The models are the {'SSNMs' if goal == 'ssnm' else 'WSNMs'}"
    if size is not None and isinstance(formula, SearchFormula):
        formula.require_size(at_least(size, 0, "the size"), or_more=goal == "max")
        title += f" of size {size} or {'more' if goal == 'max' else 'less'}"
    prefix = "v" if to == "smt2" else ""
    legend = [
        f"{title}, under {stability} stability.",
        *_legend(instance, formula, prefix, optimises),
    ]
    if to == "smt2":
        lines = [
            *(f"; {line}" for line in legend),
            "(set-logic QF_UF)",
            *formula.cnf.smt2(),
            "(check-sat)",
        ]
    else:
        lines = [*(f"c {line}" for line in legend), *formula.cnf.dimacs()]
    return Document(format=to, text="\n".join(lines) + "\n", notes=instance.notes).saved(output)


def _legend(instance: Instance, formula: Encoding, prefix: str, sizes: bool) -> Iterator[str]:
    yield f"{prefix}1 is true. Variables not listed here are auxiliary."
    edges = formula.edges
    if isinstance(formula, SsnmFormula):  # Every pair has a variable, even one that was pruned.
        edges = dict.fromkeys(instance.pairs(), formula.never) | edges
    for pair, edge in edges.items():
        # As JSON, a name is ASCII on one line, and cannot end the comment.
        yield f"{prefix}{edge} edge {json.dumps(instance.named([pair])[0])}"
    for size, literal in enumerate(
        formula.sizes if sizes and isinstance(formula, SearchFormula) else ()
    ):
        if literal > 1:
            yield f"{prefix}{literal} size >= {size}"
