"""The questions of a proof as SMT-LIB files, for any other solver."""

from collections.abc import Sequence
from pathlib import Path

from wsnm_check.proving.discharging import Settlement
from wsnm_check.proving.obligations import Question
from wsnm_check.support.files import write_atomically

_ONE_COUPLE = [
    "; one man and one woman are enough, and spare the solver a long search",
    *(f"(assert (forall ((a {sort}) (b {sort})) (= a b)))" for sort in ("Man", "Woman")),
]


def write_scripts(settled: Sequence[tuple[Question, Settlement]], folder: Path) -> None:
    for number, (question, found) in enumerate(settled, 1):
        wanted = "sat" if question.conclusion is None else "unsat"
        lines = [
            f"; The proof needs {wanted} here. Give cvc5 the option --finite-model-find.",
            question.script(),
            *(_ONE_COUPLE if found.has_one_couple else ()),
            "(check-sat)\n",
        ]
        write_atomically(folder / f"{number:02}-{question.title}.smt2", "\n".join(lines))
