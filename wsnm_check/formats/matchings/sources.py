"""Reading a matching. It is only a claim, so nothing that the checker would report is refused."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.matchings.data import pairs_in_data
from wsnm_check.formats.matchings.pair_finder import PairFinder
from wsnm_check.formats.matchings.text import pairs_in_text
from wsnm_check.formats.nested.json_text import parse_json
from wsnm_check.model import Instance, NumberedMatching, as_matching
from wsnm_check.support.errors import InputError
from wsnm_check.support.files import PathLike


class HasMatching(Protocol):
    @property
    def matching(self) -> Any: ...


MatchingSource: TypeAlias = PathLike | Iterable[Iterable[Any]] | Mapping[Any, Any] | HasMatching

_JSON = re.compile(r'\s*(\{\s*"|\[\s*([\[\]{"0-9]|$))')
# What `solve` and `search` print without --json.
_PRINTED = re.compile(r"^found: .* of size .*\n(\{.*\})\nchecked by ", re.MULTILINE)
_TYPED_OUT = re.compile(r"\s*(\w+\s*=\s*)?\\?[{\[(∅]")


class MatchingReading(NamedTuple):
    pairs: NumberedMatching
    notes: tuple[str, ...] = ()  # What was assumed or skipped.


def matching_reading(source: MatchingSource, instance: Instance) -> MatchingReading:
    return MatchingReading(read_matching(source, instance))


def read_matching(source: MatchingSource, instance: Instance) -> NumberedMatching:
    """Read a file ("-" is standard input), text such as "{(m2,w1)}", pairs, a dict or a result."""
    if isinstance(source, str) and _is_typed_out(source):
        return parse_matching(source, instance, "<matching>")
    if isinstance(source, str | os.PathLike):
        return _parse(InputFile.load(source), instance)
    return as_matching(
        pairs_in_data(getattr(source, "matching", source), PairFinder(instance), None)
    )


def parse_matching(text: str, instance: Instance, file: str) -> NumberedMatching:
    """Read a matching from text, which is never taken for a path. Errors name `file`."""
    return _parse(InputFile.of_text(text, file), instance)


def _is_typed_out(source: str) -> bool:
    if not _TYPED_OUT.match(source):
        return False
    try:
        return not Path(source).is_file()
    except OSError:  # Too long to be the name of a file.
        return True


def _parse(document: InputFile, instance: Instance) -> NumberedMatching:
    text, finder = document.text, PairFinder(instance)
    if printed := _PRINTED.findall(text):
        if len(printed) > 1:
            raise InputError(f"holds {len(printed)} matchings; give one", document.file)
        text = printed[0]
    elif _JSON.match(text):
        return as_matching(pairs_in_data(parse_json(document), finder, document.file))
    return as_matching(pairs_in_text(text, finder, document.file))
