"""The kernel that checks a proof that a first-order obligation has no model.

A model of the obligation would be a model of its universal clauses, and so of any ground instances
of them. A proof lists such instances, and refutes them as plain clauses, with a variable for each
ground atom. It is JSON data:

    terms       [symbol, argument, ...] for each ground term. An argument is an earlier position.
    instances   [clause, term, ...], with the position of a term for each variable of the clause.
    refutation  Text DRAT. Variable 1 is true, and atoms are numbered on from 2 as they first occur.

Positions count from 0, and a clause's variables are taken in the order in which they first occur.
A clause is named by its digest, and the axioms of equality `transitivity:SORT` and
`congruence:SYMBOL`. Every atom `t = t` is variable 1, and `s = t` is the same atom as `t = s`.
"""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from typing import Any

from wsnm_check.runtime.errors import NEVER, Deadline, InputError
from wsnm_check.trusted.clausal import ProofRejected, check_refutation
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.smtlib import BOOL, Expression, sort_of_variable

TRUE_ATOM = 1


@dataclass(frozen=True, eq=False)
class CheckedProof:
    """The assertions of `script` have no model. Making one runs the check, so none is unchecked."""

    script: str
    data: object
    deadline: InitVar[Deadline] = NEVER

    def __post_init__(self, deadline: Deadline) -> None:
        check_instances(self.script, self.data, deadline)


def check_instances(script: str, proof: object, deadline: Deadline = NEVER) -> None:
    """Return only if `proof` shows that the assertions of `script`, in SMT-LIB, have no model.

    Raises `InputError` if the script is outside the checker's language or the proof is malformed,
    `ProofRejected` if it does not prove this script, and `Undecided` at the deadline.

    >>> script = "(declare-sort Man 0) (assert (forall ((m Man)) (not (= m m))))"
    >>> proof = {"terms": [["some:Man"]], "instances": [["bfc8b9cd7333", 0]], "refutation": "0"}
    >>> check_instances(script, proof)
    """
    if not isinstance(proof, dict) or not isinstance(proof.get("refutation"), str):
        raise InputError("the proof is damaged: it has no refutation")
    terms, instances = _rows(proof, "terms"), _rows(proof, "instances")
    ground = Grounding(ClauseForm(script))
    listed: list[int] = []

    def looked_up(positions: list[int]) -> list[int]:
        deadline.check()
        if not all(0 <= position < len(listed) for position in positions):
            raise InputError("the proof is damaged: it uses a term that it has not listed")
        return [listed[position] for position in positions]

    for symbol, *positions in terms:
        listed.append(ground.term(symbol, looked_up(positions)))
    clauses = [ground.instance(name, looked_up(positions)) for name, *positions in instances]
    check_refutation(
        [[TRUE_ATOM], *clauses], proof["refutation"].encode(errors="replace"), deadline
    )


def _rows(proof: dict[Any, Any], key: str) -> list[list[Any]]:
    def is_row(row: object) -> bool:
        return isinstance(row, list) and [*map(type, row)] == [str] + [int] * (len(row) - 1)

    rows = proof.get(key)
    if not isinstance(rows, list) or not all(map(is_row, rows)):
        raise InputError(f"the proof is damaged: each of its {key} must be a name and then numbers")
    return rows


class Grounding:
    """Numbers for ground terms and atoms, each of which is a symbol and the numbers of terms."""

    def __init__(self, form: ClauseForm) -> None:
        self._symbols, self._clauses = form.symbols, form.clauses | form.equality
        self.terms: dict[Expression, int] = {}
        self.atoms: dict[Expression, int] = {}
        self.sorts: list[str] = []  # By term.

    def term(self, symbol: str, arguments: Sequence[int]) -> int:
        """The number of a term. Raises `ProofRejected` unless it is well sorted."""
        if symbol not in self._symbols or self._symbols[symbol].result == BOOL:
            raise ProofRejected(f"the obligation has no constant or function {symbol[:60]!r}")
        self._expect(self._symbols[symbol].arguments, arguments, symbol)
        return self._numbered((symbol, *arguments))

    def instance(self, name: str, terms: Sequence[int]) -> list[int]:
        """A clause with these terms for its variables. Raises `ProofRejected` unless they fit."""
        if name not in self._clauses:
            raise ProofRejected(f"the obligation has no clause {name[:60]!r}")
        variables, literals = self._clauses[name]
        self._expect([sort_of_variable(variable) for variable in variables], terms, name)
        values = dict(zip(variables, terms, strict=True))
        return [self._atom(atom, values) * (1 if sign else -1) for sign, atom in literals]

    def _expect(self, sorts: Sequence[str], terms: Sequence[int], user: str) -> None:
        if [self.sorts[term] for term in terms] != list(sorts):
            raise ProofRejected(f"the proof gives {user!r} terms that are not of its sorts")

    def _atom(self, atom: Expression, values: dict[str, int]) -> int:
        terms = [self._value(term, values) for term in atom[1:]]
        if atom[0] == "=":
            if terms[0] == terms[1]:
                return TRUE_ATOM
            terms.sort()
        return self.atoms.setdefault((atom[0], *terms), len(self.atoms) + 2)

    def _value(self, term: Expression, values: dict[str, int]) -> int:
        if isinstance(term, str):
            return values[term]
        return self._numbered((term[0], *[self._value(part, values) for part in term[1:]]))

    def _numbered(self, term: Expression) -> int:
        if term not in self.terms:
            self.terms[term] = len(self.sorts)
            self.sorts.append(self._symbols[term[0]].result)
        return self.terms[term]
