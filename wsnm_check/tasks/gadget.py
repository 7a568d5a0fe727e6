"""Find or check the gadget that makes the circle NP-complete."""

from dataclasses import replace

from wsnm_check.hardness.discovery import check_gadget, find_gadget
from wsnm_check.hardness.gadgets import built_in, notion_named
from wsnm_check.model import Notion
from wsnm_check.results.base import FrozenDict
from wsnm_check.results.gadgets import GadgetResult
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided, at_least

_MOST_PEOPLE = 16  # Every kind has a gadget of 14 at most, and the work grows exponentially.


def gadget(
    goal: Notion,
    people: int | None = None,
    *,
    two_sided: bool = False,
    timeout: float | None = None,
) -> GadgetResult:
    """Have Z3 find a clause gadget of a given size, or check the one that `reduce` uses.

    A gadget is a few people on an arc of a circle. Three of them, the ports, also list outsiders.
    A port is exposed if it would block with a willing outsider. In no stable arrangement of the
    gadget is a port matched to an outsider; in each, some port is exposed; and each port can be
    the only one. So the gadget behaves as a clause of three literals.

    Args:
        goal: The kind of stability, "wsnm" or "ssnm".
        people: The size to search, from 1 to 16. None takes the built-in gadget, with no search.
        two_sided: The people must be men and women, and the ports all of one sex.
        timeout: Seconds after which the verdict is "unknown".

    Returns:
        "found", with lists whose properties brute force and Z3 have each confirmed; or "none",
        which rules out every smaller size too.

    Raises:
        InputError: An argument is not one of these.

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
