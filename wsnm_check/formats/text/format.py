"""The format `paper`: a line such as `m2: (w2 w3) w1` for each person."""

from wsnm_check.formats.list_text import ListStyle, as_file, by_side, list_texts
from wsnm_check.formats.nested.dicts import stands_against_numbers
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.formats.text.paper import KEEP_ORDER, opens_paper_notation, read_paper
from wsnm_check.model import Instance, default_names


def resemblance(request: Request) -> Resemblance:
    if len(request.files) > 1:
        return Resemblance.NONE
    opening = request.files[0].opening
    if opens_paper_notation(opening):
        return Resemblance.STRONG
    lines = [line for line in opening.split("\n") if line.partition("#")[0].strip()]
    has_colon = not lines or any(":" in line for line in lines)
    return Resemblance.FAINT if has_colon else Resemblance.NONE


def read(request: Request) -> Reading:
    return read_paper(request.only_file(), request.keep_order, detecting=request.format is None)


def write(instance: Instance, format: str) -> tuple[str, ...]:
    # With commas inside, lists that are wholly tied would be refused as lists in brackets.
    tie_gap = ", " if any(" " in name for name in instance.people) else " "
    lists = list_texts(instance, instance.people, ListStyle(", ", "()", tie_gap))
    rows = [f"{name}: {row}".rstrip() for name, row in zip(instance.people, lists, strict=True)]
    headed = not rows or instance.people != default_names(instance)
    blocks = [[KEEP_ORDER]] if stands_against_numbers(instance) else []
    blocks += [[f"{side}:"] * headed + list(own) for side, own in by_side(instance, rows).items()]
    return ("\n".join(map(as_file, filter(None, blocks))),)
