"""Everyone's list, from a table under a header: choices, a matrix, or a row for each pair."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from wsnm_check.formats.named_lists import (
    Row,
    Valued,
    in_order,
    number_in,
    valued,
)
from wsnm_check.formats.person_names import is_id, means_nobody, placement, stem
from wsnm_check.formats.reading import (
    EITHER_DIRECTION,
    RANKS_OR_SCORES,
    Note,
    NumberKind,
    Passage,
    Request,
    counted,
    excerpt,
)
from wsnm_check.formats.table_cells import Table, filled_columns, is_counting, names_in
from wsnm_check.formats.table_headers import Header, is_labelled, may_be_someone, without_remarks
from wsnm_check.formats.vocabulary import (
    LAST,
    choice_number,
    label_number,
    label_numbers,
    main_words,
    meaning,
    roles_named,
    says_last,
    says_unwanted,
    side_headed,
    sides_named,
    subject,
    words,
)
from wsnm_check.runtime.errors import InputError, did_you_mean

_GIVER = re.compile(r"from|source|chooser|owner|ranker|voter|((ranked|chosen|given) )?by")
_RECEIVER = re.compile(r"partner|other|to|target|choice|preference|ranked|chosen")
_RANK = re.compile(r"rank(s|ed|ing)?|position|priority|pref\w*|choice|list|order|score")
# All the labels that are understood. X gives the rank, Y gets it, and R is any word for a rank.
_GIVEN_BY_X = re.compile(
    (
        r"X R( (of |for |on |over )?Y)?|(Y R|R( (of|for|(given )?to) Y)?) (given )?(by|from) X"
        r"|(Y R|R( of Y)?) (in|on) X R|R X (to Y|gives( (to )?Y)?)"
        r"|(rank|position) of Y|R (given to|received by) Y"
    ).replace("R", f"({_RANK.pattern})( ({_RANK.pattern}))?")
)
_YEAR = 1900  # From here on, a number that several labels share is no place.
_IDS_OR_RANKS = ("--numbers ranks", "--numbers ids")


@dataclass
class TableLists:
    rows: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # Each row's side, if a column gives it.
    is_numeric: bool = False  # Whether the lists came from ranks or scores.


class Roles(NamedTuple):
    """The columns that the rest of a table is read by."""

    owner: int
    pair: Sequence[int] = ()  # With a row for each pair: the two columns of people,
    values: Sequence[int] = ()  # and those of their ranks or scores.


def roles_of(header: Header, side: int, twin: Header | None, other: Table) -> Roles | None:
    """None if no column holds the owners. `twin` is the header of the `other` table."""
    if not header.people and (roles := _pair_columns(header)):
        owner = roles.owner if roles.values[1:] else _ranker(header, roles, side, twin)
        return roles._replace(owner=owner)
    labels = header.labels
    free = [k for k, label in enumerate(header.row.cells) if choice_number(label) is None]
    free = [k for k in sorted({*free} - {*header.people}) if not is_id(labels[k])]
    if free == [0] and label_number(labels[0]) is None:
        return Roles(0)
    listed = _listed_in(other, twin)
    has_ids = not header.people and header.holds_numbers(*{*range(len(labels))} - {*free})

    def merit(k: int) -> tuple[bool, ...]:
        """The owners are those whom the other table lists. Failing that, the label tells."""
        kind, cells = meaning(labels[k]), header.columns[k]
        is_plain = kind in (None, "name") and label_number(labels[k]) is None
        is_name, own_column = is_plain and kind == "name", k if twin is header else None
        named = [name for name in names_in(cells) if listed[name] - {own_column}]
        is_listed = any(map(words, named)) or (is_name and has_ids and bool(named))
        is_text, is_distinct = not header.holds_numbers(k), len({*cells}) == len(header.body)
        is_called_so = is_text and "name" in words(labels[k])
        is_listed &= kind != "list"
        return is_listed, is_name, is_called_so, is_plain, is_distinct, is_text

    owner = max(free, key=merit, default=0)
    is_counted = label_number(labels[owner]) is not None and "Unnamed" not in labels[owner]
    return Roles(owner) if free and (not is_counted or merit(owner)[0]) else None


def _listed_in(table: Table, header: Header | None) -> defaultdict[str, set[int]]:
    """For each name that a table may list, the columns in which it stands."""
    found: defaultdict[str, set[int]] = defaultdict(set)
    width = max((len(row.cells) for row in table.filled), default=0)
    for k, cells in enumerate(filled_columns(table.filled, width)):
        label = header.labels[k] if header and k < len(header.labels) else "choice"
        kind = meaning(label) or ("list" if k else "name")
        is_choice = (header and k in header.people) or choice_number(label) or (k and stem(label))
        if is_choice or kind not in ("name", "aside", "side"):
            for name in names_in(subject(cell) for cell in {*cells} if not means_nobody(cell)):
                found[name].add(k)
    return found


def lists_under(
    header: Header, roles: Roles, other: Table, others: set[str], request: Request
) -> TableLists:
    """`others` are the people who have lists in the `other` table, which may be this one."""
    table, owner = header.table, roles.owner
    notes: list[Note] = [*header.passages]
    if owner:  # A lone cell stands in the first column, and so is no name.
        notes += table.passed("remark", (row for row in header.body if row.is_lone))
        header = replace(header, body=[row for row in header.body if not row.is_lone])
    elif not header.is_ours:
        body, more = without_remarks(header.body, table, other, has_header=True)
        header, notes = replace(header, body=body), notes + more
    elif header.body and (last := header.body[-1]).is_lone:
        notes.append(f"{table.file}:{last.line}: read {excerpt(last.text)} as a person")
    sides = (k for k in header.meaning("side") if len({*map(str.casefold, header.columns[k])}) == 2)
    group = next(sides, None) if other is table else None
    result = TableLists(notes=notes, is_numeric=bool(roles.pair or header.people))
    if roles.pair:
        if roles.values[1:] and other is not table:
            raise header.refusal("holds the ranks of both sides", ["--women"])
        used = [*roles.pair, *roles.values]
        _add_pairs(result, header, roles, group, request)
    else:
        used = header.people or _choice_columns(header, owner, others, request, notes)
        is_run = bool(used) and used == [*range(used[0], used[-1] + 1)] and not header.people
        for name, (cells, line, _) in zip(header.cells(owner), header.body, strict=True):
            if is_run:
                cells = cells[used[0] : used[-1] + 1]
            else:
                cells = [cells[k] if k < len(cells) else "" for k in used]
            entries = cells if header.people else [*filter(None, cells)]
            result.rows.append(Row(name, entries, table.file, line))
        if header.people:
            _from_matrix(result, header, other is table, request)
        result.groups = [] if group is None else header.cells(group)
    for k in sorted({*range(len(header.labels))} - {owner, group, *used}):
        notes += _left_out(header, roles, k, request)
    return result


def _left_out(header: Header, roles: Roles, column: int, request: Request) -> list[Passage]:
    """A column that holds no lists is passed over, unless its cells show that it matters."""
    label, cells = header.labels[column], header.columns[column] and header.cells(column)
    named, values = excerpt(label) if label else f"number {column + 1}", names_in(cells)
    if meaning(label) == "capacity" and values - {"1"}:
        raise header.refusal("a capacity other than 1: nobody may have two partners")
    if values and column >= len(header.row.cells):
        raise header.refusal(f"the column {named} has no label")
    is_index = column == 0 and words(label) in ([], ["unnamed"])
    if meaning(label) in (None, "rank", "list") and not is_index:
        advice = "arrange the rows to suit it, and label it 'notes'"
        if roles.pair and (
            len(values) == 2 < len(cells) or (values and "" in cells) or values & {"no", "false"}
        ):
            raise header.refusal(f"the column {named} may say which pairs count; {advice}")
        if not roles.pair and not request.order and cells and all(map(is_id, cells)):
            numbers = [cells[row] for row in placement(header.cells(roles.owner))]
            if is_counting(sorted(numbers, key=int)) and not is_counting(numbers):
                cause = f"the column {named} may say where people stand; {advice}"
                raise header.refusal(cause, ["--order file"])
    text = f"{label}: {', '.join(islice(dict.fromkeys(filter(None, cells)), 3))}"
    return [Passage("column", text, header.table.file, header.row.line)] if values else []


def _choice_columns(
    header: Header, owner: int, others: set[str], request: Request, notes: list[Note]
) -> list[int]:
    """The columns that are labelled as choices or that name people, best first."""
    labels, rest = header.labels, {*range(len(header.labels))} - {owner}
    placed = {k for k in rest if choice_number(labels[k]) is not None}

    def names_people(k: int) -> bool:
        kind, is_numbered = meaning(labels[k]), label_number(labels[k]) is not None
        is_choice = is_numbered or (kind != "name" and is_labelled(words(labels[k])))
        cells = {name for name in names_in(header.columns[k]) if not means_nobody(name)}
        if not any(map(words, cells)):  # Any number may be an id, so all must be.
            ids = {*re.findall("[0-9]+", " ".join(cells))}
            is_choice = is_choice or kind not in ("name", "aside", "side", "capacity")
            return k > owner and is_choice and set() < names_in(ids) <= others
        if kind in ("aside", "side"):  # `First date` is a choice, and `Comments` may name somebody.
            is_choice = is_choice or not (placed or labels[k].isalpha())
            return is_choice and 2 * len(cells & others) > len(cells)
        if any(words(name) and (name in others or {*name.split()} <= others) for name in cells):
            return True
        may_be_typos = not placed and kind is None and k > owner and len(cells) <= 3
        return may_be_typos and any(did_you_mean(name, islice(others, 5000)) for name in cells)

    chosen = placed | {*filter(names_people, rest - placed)}
    chosen = chosen or {*header.meaning("list", "rank")} & rest
    chosen = chosen or {k for k in rest if k > owner and meaning(labels[k]) != "aside"}
    # `Wahl 3` goes with `Wahl 1`, and a header may be shorter than the longest list.
    shapes = {re.sub(r"\d+", "#", labels[k]) for k in chosen}
    chosen |= {k for k in rest if re.sub(r"\d+", "#", labels[k]) in shapes and labels[k]}
    if len(header.row.cells) - 1 in chosen:
        chosen |= {*range(len(header.row.cells), len(labels))}
    if placed and (odd := [k for k in sorted(chosen - placed) if labels[k]]):
        named = excerpt([labels[k] for k in odd])
        is_past_them = len(placed) > 1 and odd[-1] > max(placed)
        if is_past_them and header.holds_numbers(*odd) and not (request.lists or request.format):
            cause = f"the columns {named} may hold further choices; if not, label them 'notes'"
            raise header.refusal(cause, ["--lists best-first"])
        notes.append(f"{header.table.file}: read the columns {named} as choices too")
    columns = in_order_of_choice(header, sorted(chosen), request)
    first = labels[columns[0]] if columns[1:] and header.columns[columns[0]] else ""
    is_open = request.numbers is None and request.format not in ("csv-rows", "csv-columns")
    if is_open and (is_id(first) or may_be_someone(first)) and header.holds_numbers(*columns):
        if may_be_someone(first) or any("" in row.cells for row in header.body):
            raise header.refusal("the numbers below may be ids or ranks", _IDS_OR_RANKS)
        note = "read the numbers as ids; if they are ranks, give --numbers ranks"
        notes.append(f"{header.table.file}: {note}")
    return columns


def in_order_of_choice(header: Header, columns: list[int], request: Request) -> list[int]:
    """Choices are in the order of the numbers in their labels, or else in that of the file."""
    labelled = [k for k in columns if header.labels[k]]
    labels = [header.labels[k] for k in labelled]
    places = [int(label) if is_id(label) else choice_number(label) for label in labels]
    known = [place for place in places if place is not None]
    digits = list(map(label_numbers, labels))
    keys: list[Any] = known if len({*known}) == len(labels) else digits
    is_counted = len({*keys} - {()}) == len(labels)
    if not is_counted and len(known) == len(labels) and len({*labels}) > 1 and max(known) < _YEAR:
        raise header.refusal(f"two of the columns {excerpt(labels)} are the same choice")
    order = [k for _, k in sorted(zip(keys, labelled, strict=True))] if is_counted else labelled

    # Further on, a label that gives a place may say anything else, as `2nd, if not free` does.
    unplaced = [label for label, place in zip(labels, places, strict=True) if place is None]
    doubts = list(filter(says_unwanted, labels[:1] + unplaced))
    for label in (label for label in unplaced if meaning(label) == "score"):
        if re.search(r"\d( |p)", label) or header.holds_numbers(*columns):  # As in `3 points`.
            doubts.append(label)
    is_falling = any(own != sorted(own) for own in (known, [one for one in digits if one]))
    is_muddled = not is_counted and (is_falling or (1 in known and places[0] is None))
    if keys is digits and order != labelled:  # `Q10,Q9` are in a series, but `Q10,Q2` are not.
        series = zip(*sorted(digits), strict=False)
        is_muddled = all(own != tuple(range(own[0], own[0] + len(own))) for own in series)
    if order[1:] and (is_muddled or says_last(header.labels[order[0]])):
        doubts.append(header.labels[order[0]])
    if doubts and not request.lists and request.format != "csv-rows":
        cause = f"the label {excerpt(doubts[0])} may not head acceptable partners, best first"
        raise header.refusal(cause, EITHER_DIRECTION)
    is_turned_twice = request.lists == "worst-first" and order == labelled[::-1]
    if is_turned_twice or doubts or (request.lists and LAST in known):
        return columns  # The flag says how the columns run, from left to right.
    has_gap = keys is known and LAST not in known and known[1:] and max(known) > len(known)
    if has_gap and request.numbers != "ids" and header.holds_numbers(*columns):
        missing = min({*range(1, len(known) + 1)} - {*known})  # The labels may then be people.
        raise header.refusal(f"no column is labelled as choice {missing}", _IDS_OR_RANKS)
    if order != labelled and labelled != columns:
        raise header.refusal("the choices are out of order, and some have no label")
    return columns if order == labelled else order


def _are_rankings(lists: Iterable[Sequence[float]]) -> bool:
    """Whether numbers run as ranks do, all from 1 or all from 0. A tie may be 1 1 2 or 1 1 3."""
    ordered = [sorted(values) for values in lists if values]
    # Zeros may as well mark the unacceptable: they do if one repeats, or nothing is above 1.
    is_from_zero = all(own[0] == 0 and own.count(0) == 1 for own in ordered)
    first = 0 if is_from_zero and any(own[-1] > 1 for own in ordered) else 1
    return all(
        value >= first and value in (before, before + 1, place)
        for own in ordered
        for place, (before, value) in enumerate(pairwise([first - 1, *own]), first)
    )


def _best(request: Request) -> str:
    return "scores, the highest best" if request.numbers == "scores" else "ranks, the lowest best"


def _from_matrix(result: TableLists, header: Header, is_square: bool, request: Request) -> None:
    """Turn rows of numbers into lists. With `is_square`, the diagonal means nothing."""
    names = [subject(header.labels[k]) for k in header.people]
    if request.wants_matrix and all(is_id(str(row.name)) for row in result.rows):
        names = [str(label_number(name)) if may_be_someone(name) else name for name in names]
    lists = [
        valued(row, names, str(row.name) if is_square else None, request.numbers)
        for row in result.rows
    ]
    if not any(lists) and any("x" in names_in(row.entries) for row in result.rows):
        raise header.refusal("the matrix has only crosses, which rank nobody; give numbers")
    if not request.wants_matrix:
        if header.above and not header.above[-1].is_lone and not header.labels[0]:
            raise header.refusal("the header takes two rows; keep this one", RANKS_OR_SCORES)
        questions = [label.partition("[")[0] for label in {*header.labels} - {*names}]
        questions += [row.text for row in header.above if len(words(row.text)) == 1]
        numbers = ([value for value, _ in own] for own in lists)
        if "score" in map(meaning, questions) or not _are_rankings(numbers):
            cause = "may be a score matrix, as ranks run 1, 2, 3, ... with a blank for unacceptable"
            raise header.refusal(cause, RANKS_OR_SCORES[::-1])
    for k, own in enumerate(lists):
        result.rows[k] = result.rows[k]._replace(entries=in_order(own, request.numbers))
    result.notes.append(f"{header.table.file}: read the numbers as {_best(request)}")


def _pair_columns(header: Header) -> Roles | None:
    """A row for each pair has two columns of people, and one or two of numbers."""
    labels = header.labels
    if len(labels) > 20 or header.has_id_labels or any(map(choice_number, labels)):
        return None
    numeric = [k for k in header.meaning("rank", "list", "score") if header.holds_numbers(k)]
    values = [k for k in numeric if meaning(labels[k]) == "rank"]
    values = values or [k for k in numeric if header.columns[k] and not stem(labels[k])]
    if not values and len(labels) == 3 and header.columns[2] and header.holds_numbers(2):
        # In any language, its people come up again and again.
        is_long = all(len({*cells}) < len(cells) for cells in header.columns[:2])
        return Roles(0, [0, 1], [2]) if is_long and label_number(labels[2]) is None else None
    people = [k for k in header.meaning("name", "partner", "list") if k not in values]
    if len(people) < 2:
        unknown = (k for k in header.meaning(None) if words(labels[k]) not in ([], ["unnamed"]))
        people = sorted([*people, *unknown])
    if len(people) > 2:
        people = [k for k in people if not header.holds_numbers(k)] or people
    if not values or len(people) < 2 or len({labels[k] for k in people}) < len(people):
        return None
    if len(people) > 2 or len(values) > 2:
        texts = excerpt([labels[k] for k in sorted(people + values)])
        raise header.refusal(f"of the columns {texts}, keep just two of people and their rank")
    return Roles(people[0], people, values)


def _by_owner(
    header: Header, roles: Roles, column: int, group: int | None, kind: NumberKind | None = None
) -> dict[Row, Valued]:
    """For each owner, as a row that holds only the side, the partners and their numbers."""
    groups = [""] * len(header.body) if group is None else header.cells(group)
    firsts: dict[tuple[str, str], Row] = {}
    lists: dict[Row, Valued] = {}
    columns = map(header.cells, (roles.owner, sum(roles.pair) - roles.owner, column))
    for row, side, name, other, cell in zip(header.body, groups, *columns, strict=True):
        here = Row(name, side, header.table.file, row.line)
        own = lists.setdefault(firsts.setdefault((name, side), here), [])
        try:
            if (value := number_in(cell, kind)) is not None:
                own.append((value, other))
        except InputError as error:
            raise InputError(error.cause, here.file, here.line) from None
    return lists


def _add_pairs(
    result: TableLists, header: Header, roles: Roles, group: int | None, request: Request
) -> None:
    is_mutual, file = len(roles.values) == 2, header.table.file
    given = {_giver(header, roles.pair, k) if is_mutual else roles.owner: k for k in roles.values}
    if len(given) < len(roles.values):
        raise header.refusal("both columns of ranks are given by the same person; keep one")
    for person, column in sorted(given.items()):
        lists = _by_owner(header, roles._replace(owner=person), column, group, request.numbers)
        giver, label = header.labels[person], excerpt(header.labels[column])
        numbers = [[value for value, _ in own] for own in lists.values()]
        # Numbers that are called ranks may have gaps. Others must show that they are not scores.
        is_called_so = "rank" in words(label) and min(chain([1], *numbers)) >= 1
        are_ranks = meaning(label) in ("rank", "list") and (is_called_so or _are_rankings(numbers))
        if not are_ranks and not request.wants_matrix:
            raise header.refusal(f"the column {label} may hold scores", RANKS_OR_SCORES[::-1])
        for row, own in lists.items():
            result.rows.append(row._replace(entries=in_order(own, request.numbers)))
            if is_mutual or group is not None:
                result.groups.append(giver if is_mutual else str(row.entries))
        result.notes.append(f"{file}: read {label}, given by {excerpt(giver)}, as {_best(request)}")
        partners = header.columns[sum(roles.pair) - person]
        if unranked := len(partners) - sum(map(len, numbers)):
            result.notes.append(f"{file}: left out {counted(unranked, 'pair')} with no {label}")


def _ranker(header: Header, roles: Roles, side: int, twin: Header | None) -> int:
    """Which of two columns of people gives the ranks: by the labels, or else by the numbers."""
    pair, (column,) = roles.pair, roles.values
    one, two = labels = [header.labels[k] for k in pair]
    said = [" ".join(w for w in _said(label) if w not in ("name", "id")) for label in labels]
    givers = {pair[k] for k in (0, 1) if _GIVER.fullmatch(said[k])}
    givers |= {pair[1 - k] for k in (0, 1) if _RECEIVER.fullmatch(said[k])}
    if len(givers) != 1 and sorted(named := sides_named(f"{one} {two}")) == ["men", "women"]:
        givers = {pair[named.index(("men", "women")[side])]}
    if len(givers) != 1:
        ways = {k: _by_owner(header, roles._replace(owner=k), column, None) for k in pair}
        givers = {k for k in pair if _are_rankings([v for v, _ in own] for own in ways[k].values())}
    if len(givers) != 1 and twin is not header and meaning(one) == "name" and roles_named(two):
        if twin is None or twin.row.cells != header.row.cells or not roles_named(one):
            givers = {pair[0]}
        elif roles_named(one) == ["men"]:  # Both files have the header `student,school`.
            givers = {pair[side]}
    own = _said(header.labels[column])
    if any(_person(header, pair, word) is not None or word == "received" for word in own):
        # Alone, `partner_rank` may well be the rank that the partner gets.
        giver = _giver(header, pair, column)
        givers = {giver} if {"by", "from"} & {*own} else givers & {giver}
    if len(givers) != 1:
        advice = "label them 'person', for the one who ranks, and 'partner'"
        raise header.refusal(f"the columns {excerpt(labels)} do not say who ranks whom; {advice}")
    return givers.pop()


def _giver(header: Header, pair: Sequence[int], column: int) -> int:
    """`man's rank` and `rank by man` are his to give, but `rank of man` is hers."""
    for giver in pair:
        marks = {giver: "X", sum(pair) - giver: "Y", None: ""}
        said = (marks[_person(header, pair, word)] or word for word in _said(header.labels[column]))
        if _GIVEN_BY_X.fullmatch(" ".join(said)):
            return giver
    label, example = excerpt(header.labels[column]), excerpt(f"rank by {header.labels[pair[0]]}")
    raise header.refusal(f"the column {label} does not say who gives the rank, as {example} would")


def _said(label: str) -> list[str]:
    """A label's words, less any that explain the numbers, as in `rank (1 = best)`."""
    return main_words(re.sub(r"\(1\b[^()]*\)$", "", label))


def _person(header: Header, pair: Sequence[int], word: str) -> int | None:
    """The one column of people that a word stands for."""
    found = [
        column
        for column in pair
        for text in [header.labels[column]]
        if words(text)[:1] == [word.removesuffix("s")]
        or (roles_named(word) and roles_named(word) == roles_named(text))
        or (len(word) == 1 and [side_headed(word)] == sides_named(text))
    ]
    return found[0] if len(found) == 1 and not _RANK.fullmatch(word) else None
