"""The result of looking for a clause gadget."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wsnm_check.model import Notion
from wsnm_check.results.base import Judged, present


@dataclass(frozen=True, kw_only=True)
class GadgetResult(Judged):
    """What `gadget` returns.

    Attributes:
        verdict: "found"; "none" if there is no gadget of this size or smaller; or "unknown".
        goal: The kind of matching that the gadget is for, "wsnm" or "ssnm".
        people: The size of the gadget.
        two_sided: Whether its people are men and women.
        lists: If one was found, each person's list, best first. People count from 1 along the
            arc, and "*" is the place of outsiders.
        checked_by: What confirmed the gadget's properties, or that there is no gadget.
        reason: For "none" and "unknown", why.

    >>> import wsnm_check
    >>> wsnm_check.gadget("wsnm").lists["4"]
    ('*', 3, 5)
    """

    goal: Notion
    people: int
    two_sided: bool
    lists: Mapping[str, tuple[int | str, ...]] | None = None
    checked_by: tuple[str, ...] = ()
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply, as JSON data."""
        return present(**vars(self) | {"lists": self.lists and present(**self.lists)})
