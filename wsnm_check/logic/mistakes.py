"""Reporting what goes wrong in the user's code as a mistake in their file, with its line."""

import traceback
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.signals import LanguageError
from wsnm_check.logic.user_code import is_installed
from wsnm_check.runtime.errors import Disagreement, InputError, Undecided


def blaming(claim: Claim) -> AbstractContextManager[None]:
    return located(*claim.place)


@contextmanager
def located(file: str, line: int | None) -> Iterator[None]:
    """The place is the innermost line of the user's own code, or else the one given."""
    try:
        yield
    except (Undecided, Disagreement):
        raise
    except SyntaxError as error:
        where = file if error.filename in (None, "<unknown>") else error.filename
        raise InputError(f"syntax error: {error.msg}", where, error.lineno) from error
    except (Exception, SystemExit) as error:  # A spec must not end the run with exit 0.
        if isinstance(error, InputError) and error.file:
            raise
        given = file
        for frame, number in traceback.walk_tb(error.__traceback__):
            name = frame.f_code.co_filename
            if name == given or not (is_installed(name) or name.startswith("<")):
                file, line = name, number
        is_ours = isinstance(error, LanguageError | InputError)
        cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
        raise InputError(cause, file, line) from error
