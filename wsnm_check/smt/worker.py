"""What runs in a solver's process. See `solver.py`.

An empty request starts a new problem and has no reply. Any other is SMT-LIB, and the reply is the
solver's output after "+", or its error after "-".
"""

from collections.abc import Callable
from contextlib import suppress

Evaluator = Callable[[str], str]


def _z3() -> Evaluator:
    import z3

    z3.reset_params()  # Options are global, and would outlive the problem that set them.
    context = z3.Context()
    return lambda script: str(z3.Z3_eval_smtlib2_string(context.ref(), script))


def _cvc5() -> Evaluator:
    import cvc5

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("incremental", "true")

    def evaluate(script: str) -> str:
        if script == "(get-instantiations)":  # cvc5 has this in its library, but not its language.
            return str(solver.getInstantiations().decode())
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "script")
        output = []
        while not (command := parser.nextCommand()).isNull():
            output.append(command.invoke(solver, symbols))
        return "".join(output)

    return evaluate


class _Server:
    def __init__(self, start: Callable[[], Evaluator]) -> None:
        self._start = start
        self._evaluate: Evaluator | None = None

    def __call__(self, request: bytes) -> bytes | None:
        if not request:
            self._evaluate = None
            with suppress(Exception):  # It would fail again below, where there is a reply to give.
                self._evaluate = self._start()
            return None
        try:
            self._evaluate = self._evaluate or self._start()
            return f"+{self._evaluate(request.decode())}".encode()
        except Exception as error:
            return f"-{error}".encode()


serve_z3, serve_cvc5 = _Server(_z3), _Server(_cvc5)
