"""What the writers share: everyone's list as text."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wsnm_check.model import Instance


class ListStyle(NamedTuple):
    gap: str
    tie: str = "()"
    tie_gap: str = " "
    alone: str = "_"  # An entry that is not tied, with "_" for its label.


def list_texts(instance: Instance, labels: Sequence[str], style: ListStyle) -> Iterator[str]:
    """Each person's list as text, best first."""
    # A label takes one of four forms, by whether it is tied with the next and the one before.
    alone, opener, closer = style.alone + style.gap, style.tie[0], style.tie[1]
    shapes = [
        alone.split("_"),
        (opener, style.tie_gap),
        ("", closer + style.gap),
        ("", style.tie_gap),
    ]
    forms = np.array([[label.join(shape) for shape in shapes] for label in labels], dtype=object)
    for person in range(len(labels)):
        entries = instance.entries(person)
        order = instance.ranks[entries].argsort(kind="stable")
        form = np.zeros(len(order), np.intp)
        if instance.has_ties:
            ranks = instance.ranks[entries][order]
            tied = ranks[1:] == ranks[:-1]
            form[:-1] += tied
            form[1:] += 2 * tied
        chosen = forms[instance.partners[entries][order], form]
        yield "".join(chosen.tolist()).removesuffix(style.gap)


def by_side(instance: Instance, rows: Sequence[str]) -> dict[str, Sequence[str]]:
    if instance.is_circle:
        return {"people": rows}
    return {"men": rows[: instance.men_count], "women": rows[instance.men_count :]}


def as_file(lines: Sequence[str]) -> str:
    return "\n".join([*lines, ""])
