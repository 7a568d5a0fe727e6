"""The only words that the readers know. docs/formats.md has the same table.

Structure decides who the people are and which rows are titles. These words name the sides, count
the choices and label the documented headers. Any other text is quoted, and never interpreted.
"""

import re
from functools import lru_cache
from typing import Literal

SideName = Literal["men", "women", "people"]
Meaning = Literal["aside", "score", "capacity", "rank", "list", "side", "partner", "name"]

_SIDE_WORDS: dict[SideName, str] = {
    "men": "man mans men mens male males boy boys guy guys husband husbands groom grooms "
    "gents gentlemen",
    "women": "woman womans women womens female females girl girls gal gals wife wives bride brides "
    "ladies",
    "people": "roommate roommates circle",
}
# By convention the first of these are the side that proposes, and the second the side that answers.
_ROLE_WORDS: dict[SideName, str] = {
    "men": "student resident doctor applicant candidate worker suitor proposer buyer mentee",
    "women": "school college hospital firm employer job reviewer receiver acceptor seller project "
    "supervisor mentor",
}
_SIDES = {word: side for side, listed in _SIDE_WORDS.items() for word in listed.split()}
_ROLES = _SIDES | {
    word + ending: side
    for side, listed in _ROLE_WORDS.items()
    for word in listed.split()
    for ending in ("", "s")
}
_LETTERS: dict[str, SideName] = {"m": "men", "w": "women", "f": "women"}
_ORDINAL_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_ORDINALS = {word: number for number, word in enumerate(_ORDINAL_WORDS.split(), 1)}
LAST = 10**9  # The place of "last choice".
_EXTREMES = dict.fromkeys(("top", "best", "most", "favourite", "favorite"), 1)
_EXTREMES |= dict.fromkeys(("last", "worst", "least", "bottom"), LAST)
_COUNTS = {
    word: number
    for series in ("one two three four five six seven eight nine ten", "a b c d e f g h i j")
    for number, word in enumerate(series.split(), 1)
}
# The first meaning that has one of a label's words is the label's.
_LABELS: dict[Meaning, str] = {
    "aside": "time timestamp date email mail comment remark note phone address why reason age",
    "score": "score utility utilities weight rate rating point pt star vote",
    "capacity": "capacity capacities cap quota seats places slots",
    "rank": "rank position priority",
    "list": "pref preference preferred choice ranking ranked list order ordered option pick",
    "side": "side gender sex role group type",
    "partner": "partner match other to target",
    "name": "name id person people agent participant who from source chooser owner",
}
_MEANINGS = {
    word + ending: meaning
    for meaning, listed in _LABELS.items()
    for word in listed.split()
    for ending in ("", "s")
}
_TITLE_WORDS = "table sheet data export exported report instance example matching total"
# In a matching: other labels of people, and what a title says of an answer or of a failure.
_PAIR_LABELS = "name id person partner match left right first second"
_ANSWER = re.compile(
    r"(?i)\b(match(ing|es)|pair(ing)?s|couples|result|solution|report|export|engagements|marriages"
    r"|assignment|output|answer)"
)
_FAILURE = re.compile(
    r"(?i)\b(no|not|none|cannot|can't|unable|without|usage|\w*error|\w*exception|fail\w*|invalid)\b"
)
_REFUSAL_WORDS = "avoid veto unacceptable blacklist not never"
_WORST_FIRST = (
    "worst first|worst to best|least preferred first|least preferred to most|least to most|"
    "best last|favourite last|favorite last|most preferred last|increasing order of preference|"
    "increasing preference|ascending preference"
)
_FIRST_NAMES = ("Guy", "Gal", "Star")  # Alone and capitalised, these are no labels.
_ARTICLES = ("the", "each", "every", "all", "s", "your")

_NTH = re.compile(r"\b([0-9]{1,9})(?:st|nd|rd|th)\b", re.IGNORECASE)
# As in `choice 1 of 3`, a remark in brackets, and the `.1` by which pandas tells repeats apart.
_DECORATION = re.compile(
    r" of [0-9]+\b| \((?![0-9]+(?:st|nd|rd|th)?\))[^()]* [^()]*\)$|(?<=[a-z])\.[0-9]+$"
)


def words(text: str) -> list[str]:
    """The runs of letters, in lower case. `menPrefs` and `men_prefs` are two words each."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def main_words(text: str) -> list[str]:
    return [word for word in words(text) if word not in _ARTICLES]


def sides_named(text: str) -> list[SideName]:
    """The sides that the text names outright, in order, as "Women's lists" does."""
    return [_SIDES[word] for word in words(text) if word in _SIDES]


def roles_named(text: str) -> list[SideName]:
    """As `sides_named`, but a role such as "residents" counts too."""
    return [_ROLES[word] for word in words(text) if word in _ROLES]


def is_role(text: str) -> bool:
    return text.casefold() in _ROLES


def side_headed(heading: str) -> SideName | None:
    """Whose lists a heading announces. If it names both sides, the word between them tells."""
    if letter := _LETTERS.get(heading.casefold().rstrip(":")):
        return letter
    said = main_words(heading)
    named = [(at, _SIDES[word]) for at, word in enumerate(said) if word in _SIDES]
    for at, side in named:
        if side != named[0][1]:
            if said[at - 1] == "by":
                return side
            if not re.fullmatch("over|for|of|on|about|to|rank(s|ing)?", said[at - 1]):
                return None
    return named[0][1] if named else None


def women_come_first(first: str, second: str) -> bool:
    """Whether two headings say that the first of their groups is the women."""
    one, other = side_headed(first), side_headed(second)
    return one != other and (one == "women" or other == "men")


@lru_cache(maxsize=1 << 14)
def meaning(label: str) -> Meaning | None:
    """What the label of a column, or a key, says that it holds."""
    if label in _FIRST_NAMES:
        return None
    found = {_MEANINGS.get(word) for word in words(label)}
    return next((one for one in _LABELS if one in found), "name" if roles_named(label) else None)


def subject(label: str) -> str:
    """A form's grid labels a column `question [subject]`."""
    bracketed = re.search(r"\[([^\[\]]+)\]$", label)
    return bracketed[1].strip() if bracketed else label


@lru_cache(maxsize=1 << 14)
def choice_number(label: str) -> int | None:
    """The 2 of `2nd`, `second choice`, `pref_2` or `choice B`: a place that is said to be one."""
    text = _DECORATION.sub("", subject(label))
    said, number = words(text), label_number(label)
    if meaning(_DECORATION.sub("", label)) in ("aside", "score"):
        return None
    if nth := _NTH.search(text):
        return int(nth[1])
    # In brackets there may be somebody, as in `Rank them [w2]`.
    is_choice = meaning(text if said else label) in ("rank", "list")
    if not is_choice and (len(said) != 1 or number is not None):
        return None
    if is_choice and len(said) == 2 and said[1] in _COUNTS and number is None:
        return _COUNTS[said[1]]
    ordinals = [_ORDINALS[word] for word in said if word in _ORDINALS]
    extremes = [_EXTREMES[word] for word in said if word in _EXTREMES]
    return next((one for one in (*ordinals, number, *extremes) if one is not None), None)


def label_numbers(label: str) -> tuple[int, ...]:
    """The numbers in a label, in the digits of any script, less those of a remark on it."""
    return tuple(map(int, re.findall(r"\d{1,9}", _DECORATION.sub("", label))))


def label_number(label: str) -> int | None:
    return next(reversed(label_numbers(subject(label))), None)


def is_title_word(word: str) -> bool:
    """Whether a word belongs to a title sooner than to a name. `Guys` does, and `Guy` does not."""
    is_group = word in _ROLES and word.endswith(("s", "men"))
    is_label = meaning(word.title()) in ("rank", "list", "side", "score") or word in (
        "name",
        "names",
    )
    return is_group or is_label or word in _TITLE_WORDS.split()


def may_be_a_name(heading: str) -> bool:
    """Whether a heading is one role in the singular, as `Guy` and `Job` are."""
    return is_role(heading) and not is_title_word(heading.casefold())


def heads_people(label: str) -> bool:
    """Whether every word of a label is one for people. `Student 7` may be somebody."""
    if re.search("[0-9]", label):
        return bool(re.fullmatch(r"(?i)(person|name|partner|roommate)\W?_?[12]", label))
    return set() < {*words(label)} <= {*_ROLES, *_PAIR_LABELS.split()}


def speaks_of_answer(text: str) -> bool:
    return bool(_ANSWER.search(text))


def speaks_of_failure(text: str) -> bool:
    return bool(_FAILURE.search(text))


def says_unwanted(label: str) -> bool:
    return any(word in _REFUSAL_WORDS.split() for word in words(label))


def says_worst_first(text: str) -> bool:
    text = re.sub(rf"(?i)\bnot ({_WORST_FIRST})", "", text)
    said = " | ".join(f" {' '.join(main_words(cell))} " for cell in re.split(r",(?! )", text))
    return any(f" {phrase} " in said for phrase in _WORST_FIRST.split("|"))


def counts_down(text: str) -> bool:
    """Whether text is just places, in falling order, as in `name: 2nd, 1st`."""
    cells = map(str.strip, re.split("[,\t]", text.rpartition(":")[2].strip("#% ")))
    places = [int(cell) if re.fullmatch("[1-9]", cell) else choice_number(cell) for cell in cells]
    return len(places) > 1 and places == list(range(len(places), 0, -1))


def says_last(label: str) -> bool:
    """Whether a label speaks of the worst choice, and not of the best as well."""
    return {_EXTREMES.get(word) for word in words(subject(label))} - {None} == {LAST}


def says_scores(text: str) -> bool:
    said = " ".join(words(text))
    return said in ("score", "scores", "utilities") or "higher is better" in said
