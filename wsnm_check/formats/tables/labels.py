"""What the label of a column says that the column is."""

import re
from typing import Literal, NamedTuple

from wsnm_check.formats.names import is_id
from wsnm_check.formats.vocabulary import roles_named, words

Meaning = Literal[
    "choice", "list", "rank", "score", "capacity", "side", "aside", "partner", "name", "unknown"
]

LAST = 10**9  # The number of "last choice".
_ORDINAL_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_ORDINALS = {word: number for number, word in enumerate(_ORDINAL_WORDS.split(), 1)}
_EXTREMES = dict.fromkeys(("top", "best", "most"), 1) | dict.fromkeys(
    ("last", "worst", "least"), LAST
)
_COUNTS = {
    word: number
    for series in ("one two three four five six seven eight nine ten", "a b c d e f g h i j")
    for number, word in enumerate(series.split(), 1)
}
# As in `choice 1 of 3`, a remark in brackets, and the `.1` by which pandas tells repeats apart.
_DECORATION = re.compile(
    r" of [0-9]+\b| \((?![0-9]+(?:st|nd|rd|th)?\))[^()]* [^()]*\)$|(?<=[a-z])\.[0-9]+$"
)
_CHOICE_WORD = re.compile(r"pref\w*|choices?|rank\w*|options?|picks?|priority|favou?rites?|wish\w*")
_NTH = re.compile(r"\b([0-9]{1,9})(?:st|nd|rd|th)\b", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")
# The first meaning that has one of the label's words is the label's.
_WORDS: dict[Meaning, re.Pattern[str]] = {
    "aside": re.compile(
        r"time\w*|date|e?mail|comments?|remarks?|notes?|phone|address|submitted|why|reasons?"
    ),
    "score": re.compile(r"scores?|utility|utilities|weights?|ratings?|points"),
    "capacity": re.compile(r"capacity|quota|seats|places|slots"),
    "rank": re.compile(r"rank|position|priority"),
    "list": re.compile(r"pref\w*|choices?|rankings?|ranked|lists?|order"),
    "side": re.compile(r"side|gender|sex|role|group|type"),
    "partner": re.compile(r"partner|other|to|target"),
    "name": re.compile(r"name|id|person|people|agent|participant|who|from|source|chooser|owner"),
}


class Label(NamedTuple):
    text: str
    meaning: Meaning
    number: int = 0  # Of a choice.

    @property
    def subject(self) -> str:
        """A form's grid labels a column `question [subject]`."""
        return _subject(self.text)


def _subject(text: str) -> str:
    bracketed = re.search(r"\[([^\[\]]+)\]$", text)
    return bracketed[1].strip() if bracketed else text


def label(text: str) -> Label:
    said = words(text)
    meanings = [meaning for meaning, word in _WORDS.items() if any(map(word.fullmatch, said))]
    if meanings[:1] not in (["aside"], ["score"]) and (number := choice_number(text)) is not None:
        return Label(text, "choice", number)
    return Label(text, meanings[0] if meanings else "name" if roles_named(text) else "unknown")


def choice_number(text: str) -> int | None:
    """The 2 of `2nd`, `second choice`, `pref_2`, `choice B` or `Rank them [2]`."""
    subject = _DECORATION.sub("", _subject(text))
    said, numbers = words(subject), _NUMBER.findall(subject)
    if nth := _NTH.search(subject):
        return int(nth[1])
    # In brackets there may be somebody, as in `Rank them [w2]`.
    is_choice = any(map(_CHOICE_WORD.fullmatch, words(text) if is_id(subject) else said))
    if not is_choice and (len(said) != 1 or numbers):
        return None
    if is_choice and len(said) == 2 and said[1] in _COUNTS and not numbers:
        return _COUNTS[said[1]]
    ordinals = [_ORDINALS[word] for word in said if word in _ORDINALS]
    extremes = [_EXTREMES[word] for word in said if word in _EXTREMES]
    return next(iter(ordinals or [*map(int, numbers[::-1])] or extremes), None)


def with_counted_choices(labels: list[Label]) -> list[Label]:
    """In any language, labels that differ only in a number, like `Choix 2`, are the choices."""
    groups: dict[str, list[int]] = {}
    for column, one in enumerate(labels):
        is_free = one.meaning in ("unknown", "partner", "name") and "unnamed" not in words(one.text)
        if is_free and len(_NUMBER.findall(one.text)) == 1:
            groups.setdefault(_NUMBER.sub("#", one.text.casefold()), []).append(column)
    counted = [columns for columns in groups.values() if len(columns) > 1]
    if len(counted) != 1 or any(one.meaning in ("choice", "list") for one in labels):
        return labels
    return [
        Label(one.text, "choice", int(_NUMBER.findall(one.text)[0])) if k in counted[0] else one
        for k, one in enumerate(labels)
    ]
