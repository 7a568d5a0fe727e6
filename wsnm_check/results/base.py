"""What all results share."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NoReturn, TypeVar

from wsnm_check.model import Instance, NamedMatching, Stability
from wsnm_check.model.displayed import Displayed
from wsnm_check.support.errors import InputError

Verdict = Literal["holds", "found", "proved", "no-counterexample", "refuted", "none", "unknown"]
Noted = TypeVar("Noted", bound=Any)  # A result that has `notes`.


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


def noting(result: Noted, *notes: str) -> Noted:
    """The result, with these notes before its own."""
    return replace(result, notes=(*notes, *result.notes))


def present(**fields: Any) -> dict[str, Any]:
    """JSON data from the fields that apply, with tuples as lists."""
    return {key: _plain(value) for key, value in fields.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value


def picture(instance: Instance, matching: NamedMatching | None, stability: Stability) -> str | None:
    """An SVG, or None where there is too much to draw."""
    from wsnm_check.drawing import svg

    try:
        return svg(instance, instance.numbered(matching or ()), stability)
    except (InputError, KeyError):  # KeyError: a pair of two men, or of two women.
        return None
