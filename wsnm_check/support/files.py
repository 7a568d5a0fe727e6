"""Files: where ours are, writing them so that nothing is lost, and their versions."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from wsnm_check.support.errors import InputError

PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel, and beside it in a checkout.
SPECS = PACKAGE / "specs" if (PACKAGE / "specs").is_dir() else PACKAGE.parent / "specs"


if TYPE_CHECKING:
    pass

PathLike = str | os.PathLike[str]

# In the folder for a refutation of clauses.
FORMULA_FILE, PROOF_FILE, VERSION_FILE = "formula.cnf", "proof.drat", "proof-format.json"


def check_output(path: PathLike | None, inputs: Iterable[object] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or is an input.

    An input may be a pair of files. What is not a path is ignored, so a task can pass whatever it
    was given.
    """
    if path is None:
        return
    if path == "-":
        raise InputError("- is standard input; name a file to write")
    target = Path(path)
    if target.is_dir():
        raise InputError("is a folder; name a file to write", str(path))
    if not target.parent.is_dir():
        raise InputError(f"the folder {target.parent} does not exist", str(path))
    if not target.exists() or target.is_file():
        try:
            _try_writing_in(target.resolve().parent)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", str(path)) from error
    files = (
        f for source in inputs for f in (source if isinstance(source, tuple | list) else [source])
    )
    if any(_same_file(file, target) for file in files):
        raise InputError("is an input, and would be replaced; name another file", str(path))


def _same_file(source: object, target: Path) -> bool:
    try:
        if isinstance(source, str) and source == "-":
            return target.is_file() and os.path.samestat(os.fstat(0), target.stat())
        return isinstance(source, str | os.PathLike) and target.samefile(source)
    except (OSError, ValueError):
        return False


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Leave either the old file or the whole new one, whenever the process dies."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device must be written to, not replaced.
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def make_folder(path: PathLike) -> Path:
    """A folder that has been seen to take a file, so that no work is done for nothing."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
        _try_writing_in(Path(path))
    except OSError as error:
        raise InputError(f"cannot be used as a folder: {error.strerror}", str(path)) from error
    return Path(path)


def _try_writing_in(folder: Path) -> None:
    trial = folder / f".{os.urandom(6).hex()}.tmp"
    try:
        trial.write_bytes(b"\n")
    finally:
        with suppress(OSError):
            trial.unlink()


def check_version(record: object, what: str, newest: int, path: PathLike) -> None:
    """Refuse a stored record unless it has a format, and one that this release can read."""
    found = record.get("format") if isinstance(record, dict) else None
    if type(found) is not int or found < 1:
        raise InputError(f'is not a {what}: it has no version number under "format"', str(path))
    if found > newest:
        raise InputError(
            f"is a {what} of format {found}, and this wsnm-check reads up to format {newest}. "
            "Upgrade wsnm-check",
            str(path),
        )


def prepare_proof_folder(
    folder: PathLike | None, inputs: Iterable[object], certificate: PathLike | None = None
) -> None:
    """Make the folder. Refuse it, before any work, if its files cannot be written or are in use."""
    if folder is None:
        return
    if folder in ("", "-"):
        raise InputError("--save-proof needs the name of a folder")
    make_folder(folder)
    inputs = list(inputs)
    for name in (FORMULA_FILE, PROOF_FILE, VERSION_FILE):
        path = Path(folder, name)
        check_output(path, inputs)
        if certificate is not None and Path(certificate).resolve() == path.resolve():
            raise InputError("is a file of the proof; name another certificate", str(certificate))
