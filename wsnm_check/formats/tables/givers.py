"""In a table with a row for each pair: which of the two people gives a rank."""

import re

from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.tables.header import Header
from wsnm_check.formats.vocabulary import ARTICLES, roles_named, sides_named, words

_GIVER = re.compile(r"from|source|chooser|owner|ranker|voter|((ranked|chosen|given) )?by")
_RECEIVER = re.compile(r"partner|other|to|target|choice|preference|ranked|chosen")
_RANK = re.compile(r"rank(s|ed|ing)?|position|priority|pref\w*|choice|list|order")
# All the labels that are understood. X gives the rank, Y gets it, and R is any word for a rank.
_GIVEN_BY_X = re.compile(
    (
        r"X R( (of |for |on |over )?Y)?|(Y R|R( (of|for|(given )?to) Y)?) (given )?(by|from) X"
        r"|(Y R|R( of Y)?) (in|on) X R|R X (to Y|gives( (to )?Y)?)"
        r"|(rank|position) of Y|R (given to|received by) Y"
    ).replace("R", f"({_RANK.pattern})( ({_RANK.pattern}))?")
)


def owner_of_pairs(header: Header, side: int | None, other: Header | None) -> int:
    """Whose lists the table holds. `side` is its place among two tables, and `other` the other."""
    if len(header.ranks) == 2:
        return header.pair[0]
    (column,), owner = header.ranks, _owner_by_labels(header, side, other)
    said = _said(header, column)
    if not all(_RANK.fullmatch(word) or word in ("my", "given", "number") for word in said):
        # Alone, `partner_rank` may well be the rank that the partner gets.
        giver = giver_of(header, column)
        owner = giver if giver == owner or {"by", "from"} & {*said} else None
    if owner is None:
        texts = excerpt([header.labels[k].text for k in (*header.pair, column)])
        advice = "label them 'person', for the one who ranks, 'partner' and 'rank'"
        raise header.error(f"the columns {texts} do not say who ranks whom; {advice}")
    return owner


def _owner_by_labels(header: Header, side: int | None, other: Header | None) -> int | None:
    first, second = header.pair
    givers = set()
    for column in header.pair:
        said = " ".join(word for word in _said(header, column) if word not in ("name", "id"))
        givers |= {column} if _GIVER.fullmatch(said) else set()
        givers |= {first + second - column} if _RECEIVER.fullmatch(said) else set()
    if len(givers) == 1:
        return givers.pop()
    one, two = header.labels[first], header.labels[second]
    named = sides_named(one.text) + sides_named(two.text)
    if sorted(named) == ["men", "women"]:
        return header.pair[named.index(("men", "women")[side or 0])]
    if side is not None and one.meaning == "name" and roles_named(two.text):
        is_copied = other is not None and other.row.cells == header.row.cells
        return second if side == 1 and is_copied and roles_named(one.text) else first
    return None


def giver_of(header: Header, column: int) -> int:
    """`man's rank` and `rank by man` are his to give, but `rank of man` is hers."""
    for giver in header.pair:
        marks = {giver: "X", sum(header.pair) - giver: "Y", None: ""}
        shape = (marks[_person(header, word)] or word for word in _said(header, column))
        if _GIVEN_BY_X.fullmatch(" ".join(shape)):
            return giver
    example = excerpt(f"rank by {header.labels[header.pair[0]].text}")
    text = excerpt(header.labels[column].text)
    raise header.error(f"the column {text} does not say who gives the rank, as {example} would")


def _said(header: Header, column: int) -> list[str]:
    """A label's words, less any that explain the numbers, as in `rank (1 = best)`."""
    text = re.sub(r"\(1\b[^()]*\)$", "", header.labels[column].text)
    return [word for word in words(text) if word not in ARTICLES]


def _person(header: Header, word: str) -> int | None:
    """The one column of people that a word stands for."""
    found = [
        column
        for column in header.pair
        for text in [header.labels[column].text]
        if words(text)[:1] == [word.removesuffix("s")]
        or (roles_named(word) and roles_named(word) == roles_named(text))
        or (word in ("m", "w") and [word] == [side[0] for side in sides_named(text)])
    ]
    return found[0] if len(found) == 1 and not _RANK.fullmatch(word) else None
