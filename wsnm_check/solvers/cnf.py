"""Clauses over numbered variables, and their text in SMT-LIB and DIMACS."""

from collections.abc import Iterable, Iterator, Sequence

# Variable 1 is true. With constants as literals, the edges of a grid need no special cases.
TRUE, FALSE = 1, -1
_CLAUSES_AT_ONCE = 10_000


def symbol(literal: int) -> str:
    return f"v{literal}" if literal > 0 else f"(not v{-literal})"


class Cnf:
    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[Sequence[int]] = [(TRUE,)]
        self._disjunctions: dict[tuple[int, int], int] = {}

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def require(self, *literals: int) -> None:
        """Add a clause."""
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE] or (FALSE,))

    def either(self, one: int, other: int) -> int:
        """A literal that is true exactly if one of the two is."""
        if one in (FALSE, other) or other == TRUE:
            return other
        if other == FALSE or one == TRUE:
            return one
        if (one, other) not in self._disjunctions:
            gate = self._disjunctions[one, other] = self.variable()
            self.clauses += ((-one, gate), (-other, gate), (-gate, one, other))
        return self._disjunctions[one, other]

    def at_least(self, literals: Iterable[int], most: int) -> list[int]:
        """Literals for "at least k of these hold", for k from 0 to `most`: a sequential counter.

        It is made of plain clauses, since wrong optima have been reported with Z3's
        pseudo-Boolean constraints, and other solvers do not read them.
        """
        reached = [TRUE] + [FALSE] * most
        for literal in literals:
            before = reached[:]
            for k in range(1, most + 1):
                if before[k - 1] != FALSE:
                    now = reached[k] = self.variable()
                    self.require(-before[k], now)
                    self.require(-before[k - 1], -literal, now)
                    self.require(-now, before[k - 1])
                    self.require(-now, before[k], literal)
        return reached

    def smt2(self) -> Iterator[str]:
        """Declarations and assertions, some thousands of lines at a time."""
        positive = [symbol(variable) for variable in range(1, self.variables + 1)]
        # A negative literal indexes from the end.
        text = ["", *positive, *(f"(not {name})" for name in reversed(positive))]
        yield "\n".join(f"(declare-const {name} Bool)" for name in positive)
        for start in range(0, len(self.clauses), _CLAUSES_AT_ONCE):
            yield "\n".join(
                f"(assert (or {' '.join([text[literal] for literal in clause])}))"
                if len(clause) > 1
                else f"(assert {text[clause[0]]})"
                for clause in self.clauses[start : start + _CLAUSES_AT_ONCE]
            )

    def dimacs(self) -> Iterator[str]:
        yield f"p cnf {self.variables} {len(self.clauses)}"
        for clause in self.clauses:
            yield " ".join(map(str, clause)) + " 0"
