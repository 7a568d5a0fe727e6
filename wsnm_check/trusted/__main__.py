"""`python -m wsnm_check.trusted FOLDER` checks saved proofs, and prints their theorems.

The exit code is 0 only if there is a theorem and all of them check. It is 2 for a folder that is
damaged or holds none, and 3 if a proof is rejected.
"""

import io
import sys
from pathlib import Path

from wsnm_check.support.errors import InputError
from wsnm_check.trusted.clausal import ProofRejected
from wsnm_check.trusted.saved_proofs import SavedProofs


def main(folder: Path) -> int:
    saved, exit_code = SavedProofs(folder), 0
    for argument in saved.arguments():
        try:
            theorem = saved.theorem(argument)
        except ProofRejected as why:
            print(f"unknown: {argument.goal.name}. {why}.")
            exit_code = 3
        else:
            print(f"proved: {theorem.name}. {theorem.coverage}\n    {theorem.formula}")
    return exit_code


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every terminal has the signs of logic.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if len(sys.argv) != 2 or sys.argv[1] in ("-h", "--help"):
            raise InputError("usage: python -m wsnm_check.trusted FOLDER")
        sys.exit(main(Path(sys.argv[1])))
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
