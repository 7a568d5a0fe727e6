"""The one place that asks Z3 or cvc5 for a verdict.

Z3 can overrun its own timeout and turns Ctrl-C into `unknown`. So solvers run in a child process,
which is killed when time is up or the caller is interrupted. They are given SMT-LIB text, which
both read, and which loads far faster than terms built through Python.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, Self

from wsnm_check.smt.spares import SolverProcess
from wsnm_check.support.deadline import NEVER, Deadline
from wsnm_check.support.errors import Undecided, one_of

SolverName = Literal["z3", "cvc5"]
SOLVERS: tuple[SolverName, ...] = ("z3", "cvc5")


class Solver:
    """One problem in one solver, as a context manager.

    Anything but a plain `sat` or `unsat` raises `Undecided`, so no caller can mistake a timeout,
    an `unknown`, an error or a crash for an answer. `options` are the solver's own, such as
    `{"smt.random_seed": 1}` for Z3 or `{"enum-inst": True}` for cvc5, and last for this problem.
    """

    def __init__(
        self,
        name: str = "z3",
        deadline: Deadline = NEVER,
        *,
        quantified: bool = False,
        options: Mapping[str, bool | int | str] | None = None,
    ) -> None:
        self.name = one_of(name, SOLVERS, "the solver")
        self.deadline = deadline
        settings: dict[str, bool | int | str] = {
            "produce-models": True,
            "produce-unsat-assumptions": True,
        }
        if quantified and self.name == "cvc5":
            settings["finite-model-find"] = True
        self._unsent = [
            f"(set-option :{option} {str(value).lower() if isinstance(value, bool) else value})"
            for option, value in {**settings, **(options or {})}.items()
        ]
        self._worker = SolverProcess(self.name, "wsnm_check.smt.worker", f"serve_{self.name}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.release()

    def add(self, script: str) -> None:
        """Declarations and assertions. They are sent with the next question."""
        self._unsent.append(script)

    def satisfiable(self, assuming: Iterable[str] = ()) -> bool:
        literals = " ".join(assuming)
        answer = self._ask(f"(check-sat-assuming ({literals}))" if literals else "(check-sat)")
        if answer not in ("sat", "unsat"):
            raise Undecided(f"{self.name} answered {answer}")
        return answer == "sat"

    def true_among(self, symbols: Iterable[str]) -> set[str]:
        """Those of these Boolean symbols that are true in the model just found."""
        names = " ".join(symbols)
        values = self._ask(f"(get-value ({names}))") if names else ""
        return set(re.findall(r"\(([^\s()]+)\s+true\)", values))

    def core(self) -> list[str]:
        """Assumed symbols that are enough for the `unsat` just found."""
        return self._ask("(get-unsat-assumptions)").strip("()").split()

    def proof(self) -> str:
        """After `unsat` with "produce-proofs": Z3's proof, or the instances that cvc5's uses."""
        return self._ask("(get-proof)" if self.name == "z3" else "(get-instantiations)")

    def _ask(self, question: str) -> str:
        script = "\n".join([*self._unsent, question])
        self._unsent.clear()
        reply = self._worker.ask(script.encode(), self.deadline).decode().strip()
        if "(error" in reply:
            self._worker.child.kill()  # It has read only part of the problem.
            raise Undecided(f"{self.name} failed: {reply[:300]}")
        return reply


def warm_up() -> None:
    """Start Z3 now, so that it loads while the caller does other things."""
    with Solver():
        pass
