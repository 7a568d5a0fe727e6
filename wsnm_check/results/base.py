"""What all results share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import Any, Literal, NoReturn, TypeVar

from wsnm_check.model import Instance, NamedMatching, Stability
from wsnm_check.support.display import Displayed, Picture, Tabulated
from wsnm_check.support.errors import InputError, NotSaved

Verdict = Literal["holds", "found", "proved", "no-counterexample", "refuted", "none", "unknown"]
Noted = TypeVar("Noted", bound=Any)  # A result that has `notes`.

Kept = TypeVar("Kept")
HeldKey = TypeVar("HeldKey")
Held = TypeVar("Held")

_MOST_PEOPLE_PICTURED = 100


@dataclass(frozen=True, kw_only=True)
class Judged(Displayed):
    """A result with a verdict. It has no truth value, which could only hide `unknown`."""

    verdict: Verdict

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a result is neither true nor false: compare its verdict, as in "
            "`result.verdict == 'holds'`"
        )


class Fields(Displayed):
    """For a result whose JSON form is simply its fields."""

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply, as JSON data."""
        return present(**vars(self))


class FrozenDict(dict[HeldKey, Held]):
    """A mapping that a result holds. Unlike `MappingProxyType`, it pickles."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a result cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def noting(result: Noted, *notes: str) -> Noted:
    """The result, with these notes before its own."""
    return replace(result, notes=(*notes, *result.notes))


def present(**values: Any) -> dict[str, Any]:
    """JSON data from the fields that apply, with tuples as lists."""
    return {key: _plain(value) for key, value in values.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value


def tabulated(records: Sequence[Any]) -> Tabulated:
    """Dataclasses of one kind, with a column for each field."""
    headings = [column.name.capitalize() for column in fields(records[0])]
    rows = (["" if cell is None else str(cell) for cell in astuple(row)] for row in records)
    return Tabulated([headings, *rows])


def picture(
    instance: Instance, matching: NamedMatching | None, stability: Stability, *, helps: bool = True
) -> Picture:
    """Under a result's text it has no verdict of its own, and stands only if it `helps`."""

    def draw(with_verdict: bool) -> str | None:
        from wsnm_check.drawing import svg

        try:
            return svg(instance, instance.numbered(matching or ()), stability, with_verdict)
        except (InputError, KeyError):  # Too much to draw, or a pair from one side.
            return None

    is_shown = helps and matching is not None and len(instance.people) <= _MOST_PEOPLE_PICTURED
    return Picture(lambda: draw(True), lambda: draw(False) if is_shown else None)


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
