"""What the label of a column says that the column is."""

import re
from typing import Literal, NamedTuple

from wsnm_check.formats.doubts import casts_doubt
from wsnm_check.formats.names import is_id
from wsnm_check.formats.vocabulary import ARTICLES, ORDINALS, is_role, roles_named, words

Meaning = Literal[
    "choice", "list", "rank", "score", "capacity", "side", "aside", "partner", "name", "unknown"
]

LAST = 10**9  # The number of "last choice".
_EXTREMES = dict.fromkeys(("top", "best", "most"), 1) | dict.fromkeys(
    ("last", "worst", "least"), LAST
)
_COUNTS = {
    word: number
    for series in ("one two three four five six seven eight nine ten", "a b c d e f g h i j")
    for number, word in enumerate(series.split(), 1)
}
_PLAIN_WORDS = {*ORDINALS, *_EXTREMES, *ARTICLES, "of", "acceptable", "col", "column", "unnamed"}
# As in `choice 1 of 3`, a remark in brackets, and the `.1` by which pandas tells repeats apart.
_DECORATION = re.compile(
    r" of [0-9]+\b| \((?![0-9]+(?:st|nd|rd|th)?\))[^()]* [^()]*\)$|(?<=[a-z])\.[0-9]+$"
)
_CHOICE_WORD = re.compile(
    r"pr[eé]f\w*|choices?|rank\w*|options?|picks?|priority|favou?rites?|wish\w*"
    r"|choix|wahl|wunsch|opci[oó]n|scelta|keuze"
)
_CONTRARY = re.compile(
    r"\b(not|never|non|higher|last(?! ?name)|lowest|bottom)\b|n['\u2019]t\b", re.IGNORECASE
)
_NTH = re.compile(r"\b([0-9]{1,9})(?:st|nd|rd|th)\b", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")
# The first meaning that has one of the label's words is the label's.
_WORDS: dict[Meaning, re.Pattern[str]] = {
    "aside": re.compile(
        r"time\w*|date|e?mail|comments?|remarks?|notes?|phone|address|submitted|why|reasons?|age"
    ),
    "score": re.compile(r"scores?|utility|utilities|weights?|ratings?|points"),
    "capacity": re.compile(r"capacity|quota|seats|places|slots"),
    "rank": re.compile(r"rank|position|priority"),
    "list": re.compile(r"pref\w*|choices?|rankings?|ranked|lists?|order(ed)?"),
    "side": re.compile(r"side|gender|sex|role|group|type"),
    "partner": re.compile(r"partners?|match|other|to|target"),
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
    ordinals = [ORDINALS[word] for word in said if word in ORDINALS]
    extremes = [_EXTREMES[word] for word in said if word in _EXTREMES]
    return next(iter(ordinals or [*map(int, numbers[::-1])] or extremes), None)


def is_doubtful(text: str) -> bool:
    """Whether a label may turn its column round, or make it one of scores or of refusals."""
    is_score = any(map(_WORDS["score"].fullmatch, words(text)))
    return is_score or casts_doubt(text) or bool(_CONTRARY.search(text))


def speaks_of_choice(text: str) -> bool:
    kinds = _CHOICE_WORD, _WORDS["list"], _WORDS["rank"]
    return any(kind.fullmatch(word) for kind in kinds for word in words(text))


def _qualifiers(text: str) -> list[str]:
    """The words of a label, less those that only say which choice it is."""
    return [
        word
        for word in words(_NTH.sub("", text))
        if not (speaks_of_choice(word) or word in _PLAIN_WORDS)
    ]


def heads_partners(text: str, is_last: bool) -> bool:
    """Whether a label is known to stand over acceptable partners, best first."""
    if is_last:  # Only there may it say so.
        place = "" if choice_number(text) == LAST else r"(?<=\()"
        text = re.sub(rf"(?i){place}(least|worst|last|lowest)", "", text)
    are_people = all(
        len(word) == 1 or is_role(word) or label(word).meaning in ("name", "partner")
        for word in _qualifiers(text)
    )
    return (are_people or any(map(_CHOICE_WORD.fullmatch, words(text)))) and not is_doubtful(text)


def may_be_someone(text: str) -> bool:
    """Whether a label's number may be an id, as in `Woman 2`, `rank_w2` or `Rank [2]`."""
    numbered = re.search(r"([^\W\d_]*)[ _#]*[0-9]+\]?$", _DECORATION.sub("", text[-100:]))
    if not numbered or not words(text):
        return False
    stem = numbered[1].casefold()
    return not (speaks_of_choice(stem) or stem in (*_PLAIN_WORDS, "no", "number"))


def with_counted_choices(labels: list[Label]) -> list[Label]:
    """Labels that differ only in a number, like `School 2`, may be the choices."""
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
