"""Turn a SAT formula into a circle."""

from collections.abc import Iterable
from dataclasses import replace

from wsnm_check.formats import write_instance
from wsnm_check.formats.dimacs import read_formula
from wsnm_check.instances.gadgets import notion_named
from wsnm_check.instances.reduction import Reduction, reduced
from wsnm_check.model import Notion
from wsnm_check.runtime.files import PathLike, check_output, write_atomically


def reduce(
    formula: PathLike | Iterable[Iterable[int]],
    goal: Notion,
    *,
    two_sided: bool = False,
    output: PathLike | None = None,
    encoding: str | None = None,
) -> Reduction:
    """Make a circle that has a WSNM, or an SSNM, exactly if a formula is satisfiable.

    The lists are strict, and their total length is linear in that of the formula.

    Args:
        formula: A DIMACS file ("-" is standard input), DIMACS text such as "1 -2 0 2 0", or
            clauses such as `[[1, -2], [2]]`. A clause may be long or empty, or repeat a variable.
        goal: The kind of matching, "wsnm" or "ssnm".
        two_sided: Make the people men and women, who list only the other side.
        output: A file to write the circle to, as JSON.
        encoding: The text encoding of the file, if detection cannot tell.

    Returns:
        The circle, as `instance`, with `decode` to turn a matching into a satisfying assignment.

    Raises:
        InputError: The formula cannot be read, disagrees with its `p cnf` line, or would need
            more than 2,000,000 people; or `output` cannot be written.

    >>> from wsnm_check import search
    >>> search(reduce([[1, 2], [-1], [-2]], "wsnm").instance, "any").verdict
    'none'
    """
    goal = notion_named(goal)
    check_output(output, [formula])
    reduction = reduced(read_formula(formula, encoding), goal, bool(two_sided))
    if output is None:
        return reduction
    write_atomically(output, write_instance(reduction.instance, "json")[0])
    return replace(reduction, path=str(output))
