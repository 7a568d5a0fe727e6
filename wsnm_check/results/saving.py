"""Writing a result's files, without losing the result if that fails."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from wsnm_check.support.errors import InputError

Kept = TypeVar("Kept")


class NotSaved(InputError):
    """A file could not be written once the work was done. The answer is kept, as `result`."""

    result: Any


def written(result: Kept, writes: Iterable[Callable[[], None]]) -> Kept:
    """Try every write. If one fails, the error carries the result."""
    failures = []
    for write in writes:
        try:
            write()
        except InputError as failure:
            failures.append(failure)
    if failures:
        first, *others = failures
        error = NotSaved("; ".join([first.cause, *map(str, others)]), first.file)
        error.result = result
        raise error from first
    return result
