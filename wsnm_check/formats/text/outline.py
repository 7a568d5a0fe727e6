"""Which lines of typed text are lists, which are headings over them, and which are titles.

A line that mentions somebody is never skipped: it is a list, or it stops the reading.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

from wsnm_check.formats.doubts import check_title
from wsnm_check.formats.names import Mentions, folded, is_id, without_little_words
from wsnm_check.formats.reading import excerpt, skipped
from wsnm_check.formats.text.entries import means_nobody
from wsnm_check.formats.text.lines import NUMBERED, TypedLine
from wsnm_check.formats.vocabulary import is_role, roles_named, words
from wsnm_check.runtime.errors import InputError

KEEP_ORDER = "order: file"
NEEDS_HEADING = "must stand under a heading, 'men:', 'women:' or 'people:', to be read as a person"

_HEADING_WORD = re.compile(r"pref\w*|rankings?|lists?|people|side|group|team")


@dataclass
class Section:
    heading: TypedLine | None
    lines: list[TypedLine] = field(default_factory=list)


@dataclass
class Outline:
    file: str
    sections: list[Section] = field(default_factory=list)
    titles: list[TypedLine] = field(default_factory=list)
    keeps_order: bool = False

    @property
    def notes(self) -> list[str]:
        return [skipped("title", line.text, self.file, line.number) for line in self.titles]


def has_plain_headings(lines: Sequence[TypedLine]) -> bool:
    """Whether `men:` and `women:`, or `people:`, stand over the lists. Then nothing else does."""
    found = {line.plain_heading for line in lines}
    return "people" in found or {"men", "women"} <= found


class Cast:
    """Everyone who seems to have a list, in one file or in two."""

    def __init__(self, lines: Sequence[TypedLine]) -> None:
        self._lines = lines

    @cached_property
    def owners(self) -> Mentions:
        return Mentions(one.head for line in self._lines for one in line.lists)

    @cached_property
    def _listed(self) -> set[str]:
        tails = (one.tail for line in self._lines for one in line.lists)
        return {name for tail in tails for name in self.owners.within(tail)}

    @cached_property
    def _stems(self) -> set[str]:
        return {_stem(name) for name in self._listed} - {""}

    def has_a_list(self, line: TypedLine) -> bool:
        return any(
            NUMBERED.fullmatch(one.head)
            or is_id(one.head)
            or one.tail in ("[]", "()", "{}")
            or means_nobody(one.tail)
            or self.owners.occur_in(one.tail, but=one.head)
            or folded(one.head) in self._listed
            or _stem(folded(one.head)) in self._stems
            for one in line.lists
        )


def _stem(name: str) -> str:
    """What `student 3` shares with `student 1`."""
    return name.rstrip("0123456789") if name[-1:].isdigit() else ""


def outline(lines: Sequence[TypedLine], cast: Cast, file: str) -> Outline:
    result = Outline(file)
    if has_plain_headings(lines):
        first = next(k for k, line in enumerate(lines) if line.plain_heading)
        is_list = [k >= first and not line.plain_heading for k, line in enumerate(lines)]
        is_heading = [bool(line.plain_heading) for line in lines]
    else:
        is_list = [cast.has_a_list(line) for line in lines]
        is_heading = _headings(lines, is_list)
    people = Cast(list(compress(lines, is_list)))
    last = max((k for k, real in enumerate(is_list) if real), default=-1)

    for k, line in enumerate(lines):
        if line.text.lower() == KEEP_ORDER and not result.sections:
            result.keeps_order = True
        elif not is_list[k] and not line.plain_heading and _mentions(line, people):
            raise _not_a_list(line, file)
        elif is_heading[k]:
            check_title("heading", line.text, file, line.number)
            result.sections.append(Section(line))
        elif not is_list[k] and _is_title(lines, k, is_list, last, result.sections):
            check_title("title", line.text, file, line.number)
            result.titles.append(line)
        elif line.text.startswith("#"):
            continue
        elif not line.lists or not (is_list[k] or result.sections or line.lists[0].tail):
            raise _not_a_list(line, file)
        else:
            result.sections = result.sections or [Section(None)]
            result.sections[-1].lines.append(line)
    return result


def _headings(lines: Sequence[TypedLine], is_list: list[bool]) -> list[bool]:
    """A heading names a side or speaks of lists. So do two labels, like `Cats:` and `Dogs:`."""
    by_word = [
        not real
        and bool(roles_named(line.text) or any(map(_HEADING_WORD.fullmatch, words(line.text))))
        for line, real in zip(lines, is_list, strict=True)
    ]
    labels = [
        k
        for k, line in enumerate(lines[:-1])
        if not is_list[k] and is_list[k + 1] and (not line.lists or line.text.endswith("s:"))
        if k == 0 or by_word[k] or lines[k - 1].block != line.block
    ]
    return [worded or (len(labels) == 2 and k in labels) for k, worded in enumerate(by_word)]


def _mentions(line: TypedLine, people: Cast) -> bool:
    if line.text.startswith("#"):
        return False
    has_numbered = any(map(NUMBERED.fullmatch, re.findall(r"\w+", line.text)))
    return has_numbered or people.owners.occur_in(without_little_words(line.text))


def _is_title(
    lines: Sequence[TypedLine], k: int, is_list: list[bool], last: int, above: list[Section]
) -> bool:
    """Above the lists anything is, unless it may be a list. Below them only a sentence is."""
    line = lines[k]
    if any(section.lines for section in above):
        return k > last and not line.lists and len(line.text.split()) > 2
    if not line.lists:
        return not above or len(line.text.split()) > 1
    head, tail, _ = line.lists[0]
    following = lines[k + 1 : k + 2]
    is_apart = not following or following[0].block != line.block
    if not tail:  # It may be somebody who lists nobody.
        return not above and " " in head and (is_apart or following[0].is_numbered)
    is_apart = is_apart or not is_list[k + 1]
    return is_apart or following[0].is_numbered or bool(re.search("[0-9]", line.text))


def _not_a_list(line: TypedLine, file: str) -> InputError:
    if line.lists and not is_role(head := line.lists[0].head):
        cause = f"{excerpt(head)} {NEEDS_HEADING}"
    else:
        cause = f"expected a name, a colon and a list, not {excerpt(line.text)}"
    return InputError(cause, file, line.number)
