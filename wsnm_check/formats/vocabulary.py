"""The words by which headings, headers and keys name a side."""

import re
from typing import Literal

SideName = Literal["men", "women", "people"]

_SIDE_WORDS: dict[SideName, str] = {
    "men": "man mans men mens male males boy boys guy guys husband husbands groom grooms",
    "women": "woman womans women womens female females girl girls gal gals wife wives bride brides",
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


def words(text: str) -> list[str]:
    """The runs of letters, in lower case. `menPrefs` and `men_prefs` are two words each."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def sides_named(text: str) -> list[SideName]:
    """The sides that the text names outright, in order, as "Women's lists" does."""
    return [_SIDES[word] for word in words(text) if word in _SIDES]


def roles_named(text: str) -> list[SideName]:
    """As `sides_named`, but a role such as "residents" counts too."""
    return [_ROLES[word] for word in words(text) if word in _ROLES]


def is_role(text: str) -> bool:
    return text.casefold() in _ROLES


def women_come_first(first: str, second: str) -> bool:
    """Whether two headings say that the first of their groups is the women."""
    one, other = sides_named(first)[:1], sides_named(second)[:1]
    return one != other and (one == ["women"] or other == ["men"])
