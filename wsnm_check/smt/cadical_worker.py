"""What runs in CaDiCaL's process. See `refutations.py`."""

import marshal
import os
import tempfile
from collections.abc import Sequence

import pysolvers  # type: ignore[import-not-found]
from pysat.solvers import Cadical195

_CONFLICTS_AT_ONCE = 10_000  # Between two looks at the size of the proof.


def serve(request: bytes) -> bytes | None:
    if not request:
        return None
    try:
        limit, clauses = marshal.loads(request)
        return b"+" + drat(clauses, limit)
    except Exception as error:
        return f"-{error}".encode()


def drat(clauses: Sequence[Sequence[int]], limit: int) -> bytes:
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
