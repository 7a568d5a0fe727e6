"""The text beside each person: their name and, in a small instance, their preference list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wsnm_check.model import Instance, NumberedMatching
from wsnm_check.output.scene import FONTS, Anchor, Point, Span, Text, text_width

MOST_A_SIDE_WITH_LISTS = 10
MOST_ON_A_CIRCLE_WITH_LISTS = 12
_LARGE_NAMES_UP_TO = 50
_LIST_WIDTH = 300
_LEADING = 15


@dataclass(frozen=True)
class Caption:
    name_style: str
    name: str
    list_rows: tuple[tuple[Span, ...], ...]

    @property
    def height(self) -> float:
        return FONTS[self.name_style].size + _LEADING * len(self.list_rows)

    def placed(self, centre: Point, anchor: Anchor, direction: Point = 1) -> list[Text]:
        at = centre - 0.5j * _LEADING * len(self.list_rows)
        texts = [Text(self.name_style, at, (Span(self.name, is_name=True),), anchor, direction)]
        for index, row in enumerate(self.list_rows, start=1):
            texts.append(Text("list", at + 1j * _LEADING * index, row, anchor))
        return texts


def shows_lists(instance: Instance) -> bool:
    if instance.is_circle:
        return len(instance.people) <= MOST_ON_A_CIRCLE_WITH_LISTS
    return max(instance.men_count, instance.women_count) <= MOST_A_SIDE_WITH_LISTS


def captions(
    instance: Instance, matching: NumberedMatching, labels: Sequence[str]
) -> list[Caption]:
    style = "name" if len(labels) <= _LARGE_NAMES_UP_TO else "small-name"
    if not shows_lists(instance):
        return [Caption(style, label, ()) for label in labels]
    return [
        Caption(style, label, _wrapped(_entries(instance, matching, labels, person)))
        for person, label in enumerate(labels)
    ]


def _entries(
    instance: Instance, matching: NumberedMatching, labels: Sequence[str], person: int
) -> Iterator[list[Span]]:
    """Each entry of a list such as (w2, [w1, w3]), with the punctuation that must stay by it."""
    groups = instance.preferences(person)
    if not groups:
        yield [Span("( )")]
    for group in groups:
        for other in group:
            before, after = ("“", "”") if set(labels[other]) & set(",[]") else ("", "")
            if len(group) > 1:
                before = "[" + before if other == group[0] else before
                after += "]" if other == group[-1] else ""
            before = "(" + before if other == groups[0][0] else before
            after += ")" if other == groups[-1][-1] else ","
            is_partner = (min(person, other), max(person, other)) in matching
            yield [Span(before), Span(labels[other], True, is_partner), Span(after)]


def _wrapped(entries: Iterator[list[Span]]) -> tuple[tuple[Span, ...], ...]:
    rows = [next(entries)]
    for entry in entries:
        longer = [*rows[-1], Span(" "), *entry]
        if text_width("".join(span.text for span in longer), FONTS["list"].size) <= _LIST_WIDTH:
            rows[-1] = longer
        else:
            rows.append(entry)
    return tuple(tuple(span for span in row if span.text) for row in rows)
