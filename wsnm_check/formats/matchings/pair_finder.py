"""Which two people of an instance a pair of names or ids stands for."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from wsnm_check.formats.names import Roster, as_name, folded, is_id, numbering
from wsnm_check.formats.reading import excerpt
from wsnm_check.model import Instance, Pair
from wsnm_check.support.errors import InputError

_GAP = re.compile(r"\s*(?:[,;\t][\s,;]*|:|->|\s-+\s)\s*|\s+")
_MAX_GAPS = 40


class _Side(Roster):
    def __init__(self, title: str, names: Sequence[str], first: int, first_id: int) -> None:
        super().__init__(names, first)
        self.first_id = first_id
        self.title, self._names, self._first = title, names, first

    @cached_property
    def _by_id(self) -> dict[int, int]:
        """An id is as in the instance's file, and where that had none, a position from 1."""
        positions = range(self.first_id, len(self._names) + self.first_id)
        ids = (self.first_id and numbering(self._names)) or positions
        return {id: person for person, id in enumerate(ids, self._first)}

    def exactly(self, name: str) -> int | None:
        return self.exact.get(name)

    def loosely(self, name: str) -> int | None:
        if (spelling := self.spelling(name)) is not None:
            return self.exact[spelling]
        if self.title == "people" and name.startswith("r") and self._names[:1] == ("p1",):
            name = name[1:]  # algmatch calls the roommates of a numeric file r1, r2, ...
        return self._by_id.get(int(name)) if is_id(name) else None


class PairFinder:
    def __init__(self, instance: Instance) -> None:
        self._everyone = instance.people
        if instance.is_circle:
            self._men = self._women = _Side("people", instance.people, 0, instance.first_id)
        else:
            self._men = _Side("men", instance.men, 0, instance.first_id)
            self._women = _Side("women", instance.women, instance.men_count, instance.first_id)
        self.has_hash = any("#" in name for name in instance.people)
        self.has_bracket = any(name.startswith(("(", "{")) for name in instance.people)

    def pair(self, one: object, other: object, women_first: bool = False) -> Pair:
        """The two people. The man is first, or second with `women_first`, wherever he can be."""
        names = (_name(other), _name(one)) if women_first else (_name(one), _name(other))
        found = self._find(*names) or self._on_one_side(names)
        if found[0] == found[1]:
            raise InputError(f"{self._everyone[found[0]]} is paired with themselves")
        return found

    def _on_one_side(self, names: tuple[str, str]) -> Pair:
        for name, side in zip(names, (self._men, self._women), strict=True):
            if is_id(name) and side.loosely(name) is None:
                hint = (
                    f"; ids count from {side.first_id}" if 0 in (int(name), side.first_id) else ""
                )
                raise InputError(f"{name} is not among the {side.title}'s ids{hint}")
        return self.person(names[0]), self.person(names[1])  # The checker will object.

    def person(self, given: object, women_first: bool = False) -> int:
        name = _name(given)
        first, second = (self._women, self._men) if women_first else (self._men, self._women)
        for find in first.exactly, second.exactly, first.loosely, second.loosely:
            if (person := find(name)) is not None:
                return person
        hint = Roster(self._everyone).suggestion(name)
        raise InputError(f"{excerpt(name)} is not in the instance{hint}")

    def split(self, text: str, women_first: bool) -> Pair:
        """Read two names, which may themselves hold spaces or commas."""
        gaps = list(_GAP.finditer(text.strip()))
        cuts = [
            (_unquoted(gap.string[: gap.start()]), _unquoted(gap.string[gap.end() :]), gap[0])
            for gap in gaps[:_MAX_GAPS]
        ]
        cuts = [cut for cut in cuts if cut[0].strip() and cut[1].strip()]
        if len(cuts) > 1:
            known = [cut for cut in cuts if self._find(as_name(cut[0]), as_name(cut[1]))]
            cuts = known or cuts
            cuts = [cut for cut in cuts if cut[2].strip(" ")] or cuts  # A comma outranks a space.
        if len(cuts) != 1:
            raise InputError(f"expected exactly two names, not {excerpt(text)}")
        return self.pair(*cuts[0][:2], women_first)

    def mentions_someone(self, text: str) -> bool:
        words = re.findall(r"\w+", text) + re.split(r"\s*[,;\t]\s*", text)
        known = self._men.spellings.keys(), self._women.spellings.keys()
        return any(folded(word) in names for word in words for names in known)

    def _find(self, one: str, other: str) -> Pair | None:
        # Exact spellings go first: with men a, b and women A, B, the pair (A, b) is woman first.
        finders: list[Callable[[_Side, str], int | None]] = [_Side.exactly, _Side.loosely]
        for find in finders:
            orders = [(self._men, self._women)]
            if not (is_id(one) and is_id(other)):
                orders.append((self._women, self._men))
            for first, second in orders:
                left, right = find(first, one), find(second, other)
                if left is not None and right is not None:
                    return left, right
        return None


def _name(given: object) -> str:
    """A player of the `matching` package stands for its name."""
    return as_name(getattr(given, "name", given))


def _unquoted(text: str) -> str:
    quoted = re.fullmatch(r"""(["'])(.+)\1""", text)
    return quoted[2].replace(quoted[1] * 2, quoted[1]) if quoted else text
