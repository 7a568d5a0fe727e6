"""Finds the kernel's proof of an obligation about the code. Nothing here is trusted.

A solver that is given only the axioms of order loses its way among their instances. So Z3 works
in the real integers, and tells which instances of the other hypotheses it used. Those of the
axioms of order are then added one contradiction at a time, until a SAT solver has no model.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from wsnm_check.proving.code_order import STEPS, OrderAxioms, clause_of
from wsnm_check.proving.ground_proof import ground_proof
from wsnm_check.proving.solver_instances import SolverQuestion
from wsnm_check.runtime.errors import Deadline, Undecided
from wsnm_check.solvers.solver import Solver
from wsnm_check.trusted.clause_form import ClauseForm, UniversalClause
from wsnm_check.trusted.code_claim import ORDER
from wsnm_check.trusted.code_execution import CodeObligation
from wsnm_check.trusted.first_order import Grounding
from wsnm_check.trusted.smtlib import Expression
from wsnm_check.trusted.statements import subtrees

_Z3: dict[str, bool | int | str] = {
    "produce-proofs": True,
    "combined_solver.ignore_solver1": True,  # No preprocessing that would rewrite the clauses.
    "smt.auto_config": False,
    "smt.mbqi": False,
    "smt.arith.solver": 2,
}
_OPERATORS, _ARRAYS, _NOTHING = r"\(([A-Z]\w+)", r"\(([\w.]+)\.\d+ ", "^$"
_BOTH = f"{_OPERATORS}|{_ARRAYS}"
_form = lru_cache(1024)(ClauseForm)


class _Style(NamedTuple):
    """Hypotheses that do not matter swamp Z3, so each style leaves out some general ones."""

    shared: str  # A pattern for the symbols that they may use only if the conclusion does.
    variables: int  # The most that they may have.
    generations: int  # How often an instance may lead to another.
    latest: int = 1000  # How many are kept, from the last one back.


_STYLES = (
    _Style(_BOTH, 1, 3),
    _Style(_BOTH, 4, 4),
    _Style(_NOTHING, 4, 2, latest=2),
    _Style(_BOTH, 2, 1),
    _Style(_OPERATORS, 1, 3),
    _Style(_NOTHING, 4, 3),
    _Style(_ARRAYS, 4, 5),
    _Style(_OPERATORS, 4, 2),
    _Style(_NOTHING, 4, 7),
    _Style(_BOTH, 1, 8),
)
# In Z3's own units of work, so that a busy machine finds the same proof.
_EFFORTS = (400_000, 1_500_000, 4_000_000)


def find_code_proof(obligation: CodeObligation, deadline: Deadline) -> dict[str, Any] | None:
    """The data for a `CheckedProof`, with the digests of the hypotheses that it `uses`."""
    whole = ClauseForm(obligation.script(list(obligation.hypotheses.values())))
    for seed, (effort, style) in enumerate(product(_EFFORTS, _STYLES)):
        form = _form(obligation.script(_relevant(obligation, style)))
        question = SolverQuestion(form)
        plain = {name for name, clause in form.clauses.items() if not clause.variables}
        options = _Z3 | {
            "rlimit": effort,
            "smt.random_seed": seed,
            "smt.case_split": 3 if seed % 3 == 1 else 1,
            "smt.qi.eager_threshold": style.generations,
            "smt.qi.lazy_threshold": style.generations + 3,
        }
        with suppress(Undecided), Solver("z3", deadline, options=options) as solver:
            solver.add(_in_the_integers(question, form))
            if not solver.satisfiable(f"use-{name}" for name in sorted(plain)):
                unused = plain - {one.removeprefix("use-") for one in solver.core()}
                ground = Grounding(whole)
                found = question.instances("z3", solver.proof(), ground)
                anyone = {ground.term("some:Z", [])}
                instances = [
                    (name, terms)
                    for name, terms in found
                    if set(terms) != anyone and name not in unused
                ]
                if proof := ground_proof(whole, ground, instances, deadline, OrderAxioms()):
                    return {"uses": _used(obligation, proof), **proof}
        deadline.check()
    return None


def _relevant(obligation: CodeObligation, style: _Style) -> list[str]:
    near = set(re.findall(style.shared, obligation.conclusion))
    general = [one for one in obligation.hypotheses.values() if "?" in one]
    kept = [
        one
        for one in general[-style.latest :]
        if near.issuperset(re.findall(style.shared, one)) and f"?{style.variables + 1}" not in one
    ]
    return [one for one in obligation.hypotheses.values() if "?" not in one or one in kept]


def _in_the_integers(question: SolverQuestion, form: ClauseForm) -> str:
    """`succ`, `pred` and the numerals stay symbols, so that Z3's terms are the kernel's."""
    lines = ["(define-sort S0 () Int)"]
    for symbol, declaration in zip(form.symbols, question.declarations[2:], strict=True):
        alias = question.text((symbol,))
        if symbol == "less":
            declaration = f"(define-fun {alias} ((a Int) (b Int)) Bool (< a b))"
        lines.append(declaration)
        if symbol in STEPS:
            gap = f"(- ({alias} a) a)" if symbol == "succ" else f"(- a ({alias} a))"
            meaning = f"(and (< 0 {gap}) (< {gap} 2))"  # An equation would bring in the term a + 1.
            lines.append(
                f"(assert (forall ((a Int)) (! {meaning} :weight 0 :pattern (({alias} a)))))"
            )
    order = {clause_of(fact)[0] for fact in ORDER}
    for (name, clause), assertion in zip(form.clauses.items(), question.assertions, strict=True):
        if name in order:
            continue
        if not clause.variables:  # With a switch, so that Z3 can tell whether it was needed.
            lines.append(f"(declare-const use-{name} Bool)")
            assertion = assertion.replace("(or ", f"(or (not use-{name}) ")
        elif trigger := _trigger(clause):
            weight = 0 if _is_a_frame(clause) else 1
            pattern = " ".join(map(question.text, trigger))
            assertion = assertion.replace(":qid", f":weight {weight} :pattern ({pattern}) :qid")
        lines.append(assertion)
    return "\n".join(lines)


def _is_a_frame(clause: UniversalClause) -> bool:
    """Whether it only says that an array keeps an item."""
    sign, *sides = clause.literals[-1][1]
    arrays = {side[0].rpartition(".")[0] for side in sides}
    return sign == "=" and len(arrays) == 1 and all(side[1:] == clause.variables for side in sides)


def _trigger(clause: UniversalClause) -> list[Expression]:
    """Terms that Z3 has to meet before it uses the clause. With none, it chooses for itself."""

    def variables(terms: Iterable[Expression]) -> set[str]:
        return set(subtrees(tuple(terms))).intersection(clause.variables)

    def general(terms: Iterable[Expression]) -> list[Expression]:
        return [t for t in dict.fromkeys(terms) if not isinstance(t, str) and variables(t)]

    atoms = [atom for _, atom in clause.literals]
    named = general(atoms[:1]) if atoms[0][0].startswith("holds") else []  # What it defines.
    sides = general(side for atom in atoms for side in atom[1:])
    terms = general(part for side in sides for part in subtrees(side))
    items = named + [term for term in terms if "." in term[0]]
    is_about_masks = any(term[0] == "BitAnd" and term[2] == ("n1",) for term in terms)
    trigger = []
    if _is_a_frame(clause):  # From the new array to the old, and not back.
        trigger = [atoms[-1][1]]
    elif not terms:  # Only order is spoken of, so any number that is counted from will do.
        bound = variables(atom for atom in atoms if atom[0] != "less")
        trigger = named + [("succ", one) for one in clause.variables if one not in bound]
    elif not items and not is_about_masks:  # Arithmetic may bring in no new term.
        trigger = general(side[1] if side[0] in STEPS else side for side in sides)
    elif len(clause.variables) > 1:
        rare = items + [term for term in terms if term[0] in ("BitOr", "BitXor", "USub")]
        common = sorted(terms, key=lambda term: (term[0] != "BitAnd", len(repr(term))))
        for term in sorted(rare, key=lambda term: (term not in named, len(repr(term)))) + common:
            if not variables(term) <= variables(trigger):
                trigger.append(term)
    return trigger if variables(trigger) == set(clause.variables) else []


def _used(obligation: CodeObligation, proof: dict[str, Any]) -> list[str]:
    """Hypotheses that give the proof its clauses, and then any symbols that it still lacks."""
    bare, goal = obligation._replace(conclusion="false"), _form(obligation.script([]))
    forms = {key: _form(bare.script([one])) for key, one in obligation.hypotheses.items()}
    lacking = {row[0].removeprefix("congruence:") for row in proof["terms"] + proof["instances"]}
    lacking -= {*goal.clauses, *goal.symbols}
    used = []
    for part in ("clauses", "symbols"):
        for key, form in forms.items():
            if not lacking.isdisjoint(getattr(form, part)):
                used.append(key)
                lacking -= {*form.clauses, *form.symbols}
    return used
