"""docs/circle.md shows what the code does. Run this module to draw its pictures again."""

import re

import pytest

from tests.helpers import ROOT
from wsnm_check import draw, gadget, generate, reduce, search
from wsnm_check.instances.gadget_solver_check import with_outsiders
from wsnm_check.instances.gadgets import built_in, exposed_ports, stable_arrangements

FOLDER = ROOT / "docs" / "circle"
PAGE = (ROOT / "docs" / "circle.md").read_text()


def exposing(port):
    one = built_in("wsnm", False)
    circle = with_outsiders(one)
    arrangement = next(a for a in stable_arrangements(one) if exposed_ports(one, a) == [port - 1])
    return draw(circle, circle.named(pair for pair in enumerate(arrangement) if pair[0] < pair[1]))


def nested_edges():
    return draw(search(generate(9, family="circle", density=0.4, seed=26), "max", engine="direct"))


def two_clauses():
    return draw(search(reduce([[1, 2, 3], [-1, -2, -3]], "wsnm").instance, "any", engine="direct"))


PICTURES = {
    "faces": nested_edges,
    "port-1": lambda: exposing(1),
    "port-4": lambda: exposing(4),
    "port-6": lambda: exposing(6),
    "two-clauses": two_clauses,
}


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_is_what_draw_makes(name):
    assert f"(circle/{name}.svg)" in PAGE
    assert (FOLDER / f"{name}.svg").read_text() == PICTURES[name]().text


def test_the_table_holds_the_built_in_gadgets():
    table = PAGE.partition("| Person |")[2].partition("\n\n")[0]
    rows = [line.split("|")[2:-1] for line in table.splitlines()[2:]]
    kinds = [(goal, two_sided) for two_sided in (False, True) for goal in ("wsnm", "ssnm")]
    for (goal, two_sided), column in zip(kinds, zip(*rows, strict=True), strict=True):
        lists = gadget(goal, two_sided=two_sided).lists.values()
        shown = [re.findall(r"\d+|\*", cell) for cell in column if cell.strip()]
        assert shown == [list(map(str, listed)) for listed in lists]


if __name__ == "__main__":
    for name, picture in PICTURES.items():
        picture().saved(FOLDER / f"{name}.svg")
