"""A gadget's three properties, by Z3. Nothing here knows of arrangements or of exposure.

The gadget is seated on a real circle, with one outsider opposite each port who lists only that
port. The ordinary search formula then speaks of it, and an exposed port is one that blocks.
"""

from collections.abc import Iterable

from wsnm_check.instances.gadgets import OUTSIDERS, PORTS, Gadget
from wsnm_check.model import Instance, Pair, from_lists
from wsnm_check.runtime.errors import NEVER, Deadline
from wsnm_check.solvers.instance_search import find
from wsnm_check.solvers.search_formula import SearchFormula


def with_outsiders(gadget: Gadget) -> Instance:
    """The outsiders come last, in the reverse order of their ports, so their pairs do not cross."""
    outsider = {port: seat for seat, port in enumerate(gadget.ports[::-1], len(gadget.lists))}
    lists = [
        [outsider[person] if other == OUTSIDERS else other for other in listed]
        for person, listed in enumerate(gadget.lists)
    ]
    return from_lists([*lists, *([port] for port in outsider)], None)


def failed_properties(gadget: Gadget, deadline: Deadline = NEVER) -> set[int]:
    circle = with_outsiders(gadget)
    links = [pair for pair in circle.pairs() if pair[1] >= len(gadget.lists)]

    def exists(*, uses_a_link: bool, may_block: Iterable[Pair]) -> bool:
        formula = SearchFormula(circle, gadget.notion, "weak", deadline, selectable=True)
        for pair in sorted(formula.selectors.keys() - set(may_block)):
            formula.cnf.require(formula.selectors[pair])
        edges = [formula.edges[link] for link in links]
        for clause in [edges] if uses_a_link else [[-edge] for edge in edges]:
            formula.cnf.require(*clause)
        return find(formula, "z3", deadline) is not None

    holds = {
        1: not exists(uses_a_link=True, may_block=links),
        2: not exists(uses_a_link=False, may_block=[]),
        3: len(links) == PORTS and all(exists(uses_a_link=False, may_block=[one]) for one in links),
    }
    return {number for number in holds if not holds[number]}
