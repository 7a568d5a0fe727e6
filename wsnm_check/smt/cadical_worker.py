"""What runs in CaDiCaL's process. See `refutations.py`."""

import marshal
import os
import tempfile
from collections.abc import Sequence

import pysolvers  # type: ignore[import-not-found]
from pysat.solvers import Cadical195

_CONFLICTS_AT_ONCE = 10_000  # Between two looks at the size of the proof.


class _CadicalServer:
    def __init__(self) -> None:
        self._growing: Cadical195 | None = None

    def __call__(self, request: bytes) -> bytes | None:
        if not request:
            self._growing = None
            return None
        try:
            task, *arguments = marshal.loads(request)
            return b"+" + (_drat if task == "refute" else self._solve)(*arguments)
        except Exception as error:
            return f"-{error}".encode()

    def _solve(self, more: list[list[int]], assuming: list[int]) -> bytes:
        if self._growing is None:
            self._growing = Cadical195()
            self._growing.configure({"phase": 0, "lucky": 0})  # Few true atoms, so few equalities.
        solver = self._growing
        for clause in more:
            solver.add_clause(clause)
        if solver.solve(assuming):
            return marshal.dumps((True, [literal for literal in solver.get_model() if literal > 0]))
        return marshal.dumps((False, solver.get_core() or []))


def _drat(clauses: Sequence[Sequence[int]], limit: int) -> bytes:
    """A refutation of at most `limit` bytes, or nothing if the clauses are satisfiable."""
    # The file has no name, so it goes when the process does, even if that is killed.
    with tempfile.TemporaryFile() as file, Cadical195() as solver:
        # `with_proof=True` would start a binary proof, and `get_proof` takes as long to turn that
        # into text as CaDiCaL takes to find it.
        solver.configure({"binary": 0})
        stream = pysolvers.cadical195_tracepr(solver.cadical, file)
        for clause in clauses:
            solver.add_clause(clause)
        satisfiable = None
        while satisfiable is None:
            solver.conf_budget(_CONFLICTS_AT_ONCE)
            satisfiable = solver.solve_limited()
            pysolvers.flushpr(stream)
            if not satisfiable and os.fstat(file.fileno()).st_size > limit:
                raise OverflowError(f"its proof grew past the limit of {limit / 2**20:g} MiB")
        file.seek(0)
        return b"" if satisfiable else file.read() or b"0\n"


serve = _CadicalServer()
