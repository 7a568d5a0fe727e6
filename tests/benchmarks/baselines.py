"""What one would do without this package."""

import re
from itertools import combinations, pairwise

import z3
from algmatch import StableMarriageProblem
from ortools.sat.python import cp_model

from wsnm_check.checking.brute_force import crosses
from wsnm_check.smt.search import find
from wsnm_check.smt.search_formula import SearchFormula
from wsnm_check.support.child import stop_idle
from wsnm_check.support.deadline import NEVER


def gale_shapley_does_not_cross(lists):
    """Not a right test for an SSNM in general, but the obvious one, and right on these inputs."""
    stable = StableMarriageProblem(dictionary=lists).get_stable_matching()["man_sided"]
    wives = [
        int(stable[man][1:]) for man in sorted(stable, key=lambda man: int(man[1:])) if stable[man]
    ]
    return all(upper < lower for upper, lower in pairwise(wives))


def cp_sat_maximum(dimacs):
    """The most edges in a model of our exported clauses, with 2 workers."""
    model = cp_model.CpModel()
    lines = [line.split() for line in dimacs.splitlines() if not line.startswith("c")]
    variables = [None, *(model.new_bool_var("") for _ in range(int(lines[0][2])))]
    for clause in lines[1:]:
        literals = map(int, clause[:-1])
        model.add_bool_or([variables[k] if k > 0 else ~variables[-k] for k in literals])
    # CP-SAT is many times faster with our counter as its objective than with the sum of the edges.
    counter = re.findall(r"^c (\d+) size", dimacs, re.MULTILINE)
    model.maximize(sum(variables[int(k)] for k in counter))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    if solver.solve(model) != cp_model.OPTIMAL:
        raise AssertionError("CP-SAT found no optimum")
    return round(solver.objective_value)


def pairwise_maximum(instance):
    """One clause for each two pairs that conflict, in `z3.Optimize`. Loaded as text, for speed."""
    name = {pair: "x{}_{}".format(*pair) for pair in instance.pairs()}
    rank = {(a, b): instance.rank(a, b) for pair in name for a, b in (pair, pair[::-1])}
    excuses = {pair: [name[pair]] for pair in name}
    script = [f"(declare-const {symbol} Bool)" for symbol in name.values()]
    for one, other in combinations(name, 2):
        shared = set(one) & set(other)
        if shared or crosses(instance, one, other):
            script.append(f"(assert (or (not {name[one]}) (not {name[other]})))")
            for pair, rival in ((one, other), (other, one)):
                if all(rank[p, sum(rival) - p] <= rank[p, sum(pair) - p] for p in shared):
                    excuses[pair].append(name[rival])
    script += (f"(assert (or {' '.join(symbols)}))" for symbols in excuses.values())
    optimiser = z3.Optimize()
    optimiser.from_string("\n".join(script))
    edges = [z3.Bool(symbol) for symbol in name.values()]
    size = optimiser.maximize(z3.Sum([z3.If(edge, 1, 0) for edge in edges]))
    if optimiser.check() != z3.sat:
        raise AssertionError("z3.Optimize found no optimum")
    return size.value().as_long()


def search_formula_accepts(instance, matching):
    formula, edges = SearchFormula(instance, "wsnm", "weak"), set(instance.numbered(matching))
    for pair, variable in formula.edges.items():
        formula.cnf.require(variable if pair in edges else -variable)
    accepted = find(formula, "z3", NEVER) is not None
    stop_idle()  # Otherwise whatever is timed next would wait for Z3 to free this formula.
    return accepted
