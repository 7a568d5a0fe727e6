"""Having Z3 find a gadget, and checking one in two independent ways."""

from dataclasses import replace

from wsnm_check.instances import gadget_solver_check as solver_check
from wsnm_check.instances import gadgets
from wsnm_check.instances.gadget_formula import GadgetFormula
from wsnm_check.instances.gadgets import OUTSIDERS, Gadget
from wsnm_check.model import Notion
from wsnm_check.output.results import disagreement
from wsnm_check.runtime.errors import Deadline
from wsnm_check.runtime.progress import progress
from wsnm_check.solvers.cnf import symbol
from wsnm_check.solvers.solver import Solver


def find_gadget(notion: Notion, size: int, two_sided: bool, deadline: Deadline) -> Gadget | None:
    """A gadget of this size, or None if there is none. Then there is no smaller one either, since
    someone with an empty list can join any gadget."""
    if not (two_sided and notion == "ssnm"):
        return _solve(GadgetFormula(notion, size, two_sided), deadline)
    # All stable matchings of men and women match the same people. Whoever is always single can
    # leave, if the lists that name them are cut there. So nobody need be single.
    found = _solve(GadgetFormula(notion, size - size % 2, two_sided, perfect=True), deadline)
    return found and replace(found, lists=found.lists + ((),) * (size % 2))


def check_gadget(gadget: Gadget, two_sided: bool, deadline: Deadline) -> None:
    """Raise `Disagreement` unless brute force and Z3 each confirm the three properties."""
    circle = solver_check.with_outsiders(gadget)
    for name, checker in ("brute force", gadgets), ("Z3", solver_check):
        if failed := checker.failed_properties(gadget, deadline):
            raise disagreement(circle, f"{name} finds that a gadget lacks property {min(failed)}")
    if two_sided and gadget.side_of_the_ports is None:
        raise disagreement(circle, "a gadget is not of men and women, with men as its ports")


def _solve(formula: GadgetFormula, deadline: Deadline) -> Gadget | None:
    """Z3 proposes lists, and each arrangement that spoils them is forbidden from then on.

    Few of the exponentially many arrangements are ever needed.
    """
    cnf, declared, asserted, guess = formula.cnf, 0, 0, formula.likely
    with Solver("z3", deadline) as solver, progress("Gadgets proposed by Z3") as report:
        solver.add("(set-logic QF_FD)")
        while True:
            for variable in range(declared + 1, cnf.variables + 1):
                solver.add(f"(declare-const {symbol(variable)} Bool)")
            for clause in cnf.clauses[asserted:]:
                solver.add(f"(assert (or {' '.join(map(symbol, clause))}))")
            declared, asserted = cnf.variables, len(cnf.clauses)
            if not solver.satisfiable(map(symbol, guess)):
                if not guess:
                    return None
                guess = []
                continue
            true = solver.true_among(map(symbol, formula.orders.values()))
            gadget = formula.gadget({one for one in formula.orders.values() if symbol(one) in true})
            report(report.done + 1)
            spoilers = [
                arrangement
                for arrangement in gadgets.stable_arrangements(gadget, deadline)
                if OUTSIDERS in arrangement or not gadgets.exposed_ports(gadget, arrangement)
            ]
            if not spoilers:
                return gadget
            for arrangement in spoilers:
                formula.forbid(arrangement)
