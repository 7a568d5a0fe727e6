"""The reduction that shows the circle to be NP-complete, and its gadget."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from wsnm_check.formats import write_instance
from wsnm_check.formats.dimacs import read_formula
from wsnm_check.instances.gadget_discovery import check_gadget, find_gadget
from wsnm_check.instances.gadgets import built_in, notion_named
from wsnm_check.instances.reduction import Reduction, reduced
from wsnm_check.model import Notion
from wsnm_check.output.gadget_results import GadgetResult
from wsnm_check.output.results import FrozenDict
from wsnm_check.runtime.errors import Deadline, Undecided, at_least
from wsnm_check.runtime.files import PathLike, check_output, write_atomically

_MOST_PEOPLE = 16  # Every kind has a gadget of 14 at most, and the work grows exponentially.


def reduce(
    formula: PathLike | Iterable[Iterable[int]],
    goal: Notion | Literal["any"],
    *,
    two_sided: bool = False,
    output: PathLike | None = None,
    encoding: str | None = None,
) -> Reduction:
    """Turn a SAT formula into a circle.

    The circle has a WSNM, or an SSNM, exactly if the formula is satisfiable. Its lists are strict,
    and their total length is linear in that of the formula.

    Args:
        formula: A DIMACS file, "-" for standard input, or clauses typed as "1 -2 0 2 0". A clause
            may be long or empty, or repeat a variable. In Python, also lists such as `[[1, -2],
            [2]]`.
        goal: The kind of matching. "any" means "wsnm".
        two_sided: Make the people men and women, who list only the other side.
        output: A file to write the circle to, as JSON.
        encoding: The text encoding of the file, if detection cannot tell.

    Returns:
        The circle, as `instance`, with `decode` to turn a matching into a satisfying assignment.

    Raises:
        InputError: The formula cannot be read, disagrees with its `p cnf` line, or would need
            more than 2,000,000 people; or `output` cannot be written.

    Shell:
        wsnm-check reduce "1 2 0 -1 0" --goal wsnm -o circle.json
        wsnm-check search circle.json --goal any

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


def gadget(
    goal: Notion | Literal["any"],
    people: int | None = None,
    *,
    two_sided: bool = False,
    timeout: float | None = None,
) -> GadgetResult:
    """Find or check the gadget that stands for a clause in `reduce`.

    A gadget is a few people on an arc of a circle. Three of them, the ports, also list outsiders.
    A port is exposed if it would block with a willing outsider. In no stable arrangement of the
    gadget is a port matched to an outsider; in each, some port is exposed; and each port can be
    the only one. So the gadget behaves as a clause of three literals.

    Args:
        goal: The kind of matching. "any" means "wsnm".
        people: Have Z3 search for a gadget of this size, from 1 to 16. The default is to check the
            built-in one.
        two_sided: The people must be men and women, and the ports all of one sex.
        timeout: Seconds after which to give up, with "unknown".

    Returns:
        "found", with lists whose properties brute force and Z3 have each confirmed; or "none",
        which rules out every smaller size too.

    Raises:
        InputError: An argument is not one of these.

    Shell:
        wsnm-check gadget --goal wsnm --people 6

    >>> gadget("wsnm", 5).verdict, gadget("wsnm", 6).verdict
    ('none', 'found')
    """
    deadline, goal = Deadline(timeout), notion_named(goal)
    known = built_in(goal, two_sided)
    size = len(known.lists) if people is None else at_least(people, 1, "--people", _MOST_PEOPLE)
    result = GadgetResult(verdict="unknown", goal=goal, people=size, two_sided=bool(two_sided))
    try:
        found = known if people is None else find_gadget(goal, size, two_sided, deadline)
        if found is None:
            reason = "Z3 rules out every choice of strict lists, and so every smaller gadget too."
            return replace(result, verdict="none", checked_by=("z3",), reason=reason)
        check_gadget(found, two_sided, deadline)
    except Undecided as why:
        return replace(result, reason=str(why))
    lists = FrozenDict(found.written())
    return replace(result, verdict="found", lists=lists, checked_by=("brute-force", "z3"))
