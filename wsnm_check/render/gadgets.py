"""A clause gadget and a reduction, as lines of text."""

from collections.abc import Iterator

from wsnm_check.model import Instance, Notion
from wsnm_check.results.gadgets import GadgetResult


def reduction_line(circle: Instance, goal: Notion) -> str:
    return (
        f"a circle of {len(circle.people):,} people, which has "
        f"{'an SSNM' if goal == 'ssnm' else 'a WSNM'} exactly if the formula is satisfiable"
    )


def gadget_lines(result: GadgetResult) -> Iterator[str]:
    people = f"{result.people} {'person' if result.people == 1 else 'people'}"
    subject = f"{result.goal.upper()} gadget of {people}{' on two sides' * result.two_sided}"
    if result.verdict == "unknown":
        yield f"unknown: {result.reason}"
    elif result.lists is None:
        yield f"none: there is no {subject}"
        yield f"{result.reason}"
    else:
        yield f"found: {'an' if result.goal == 'ssnm' else 'a'} {subject}"
        for person, listed in result.lists.items():
            yield " ".join([f"{person}:", *map(str, listed)])
        yield "its three properties are checked by brute force and by Z3"
