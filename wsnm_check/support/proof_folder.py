"""The folder for a refutation of clauses: its files, and whether they can be written."""

from collections.abc import Iterable
from pathlib import Path

from wsnm_check.support.errors import InputError
from wsnm_check.support.files import PathLike, check_output, make_folder

FORMULA_FILE, PROOF_FILE, VERSION_FILE = "formula.cnf", "proof.drat", "proof-format.json"


def prepare_proof_folder(
    folder: PathLike | None, inputs: Iterable[object], certificate: PathLike | None = None
) -> None:
    """Make the folder. Refuse it, before any work, if its files cannot be written or are in use."""
    if folder is None:
        return
    from tempfile import TemporaryFile

    if folder in ("", "-"):
        raise InputError("--save-proof needs the name of a folder")
    try:
        TemporaryFile(dir=make_folder(folder)).close()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(folder)) from error
    inputs = list(inputs)
    for name in (FORMULA_FILE, PROOF_FILE, VERSION_FILE):
        path = Path(folder, name)
        check_output(path, inputs)
        if certificate is not None and Path(certificate).resolve() == path.resolve():
            raise InputError("is a file of the proof; name another certificate", str(certificate))
