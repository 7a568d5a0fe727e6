"""From a matching to a `Scene`: the one layout behind every output format."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from wsnm_check.model import Instance, NumberedMatching, Pair, Stability, as_matching
from wsnm_check.output import scene
from wsnm_check.output.captions import Caption, captions, shows_lists
from wsnm_check.output.picture_findings import Findings, examine
from wsnm_check.output.scene import (
    PENS,
    Anchor,
    Box,
    Dot,
    Line,
    Mark,
    Point,
    Ring,
    Scene,
    Span,
    Text,
)

# Where people stand, and the path from one to another. Paths cross just when their pairs do.

_CAPTION_GAP = 11
_STRAIGHT_CHORDS_UP_TO = 12  # On a fuller circle, a short chord would graze the people it passes.
_LEVEL_NAMES_UP_TO = 24  # On a fuller circle, names radiate.


@dataclass(frozen=True)
class Placement:
    places: tuple[Point, ...]
    inward: tuple[Point, ...]  # Per person: a unit vector towards where the edges run.
    guides: tuple[Mark, ...]
    texts: tuple[Text, ...]
    curved: bool = False

    def path(self, pair: Pair) -> tuple[Point, ...]:
        start, end = (self.places[person] for person in pair)
        out, back = (self.inward[person] for person in pair)
        if out == back:
            # A broken matching may join two men, or someone to themselves. A segment would hide.
            reach, spread = 36 + abs(end - start) / 20, 0.5j if start == end else 0
            return start, start + reach * out * (1 + spread), end + reach * out * (1 - spread), end
        if not self.curved:
            return start, end
        # The arc that meets the circle at right angles. Two such arcs cross exactly when their
        # chords do, and unlike a chord it stands clear of the circle between near neighbours.
        turn = math.pi - abs(cmath.phase(end / start))
        reach = 2 / 3 * abs(start) * (1 - math.tan(turn / 4) ** 2)
        return start, start + reach * out, end + reach * back, end


def place(instance: Instance, captions: Sequence[Caption]) -> Placement:
    if instance.is_circle:
        return _on_a_circle(captions)
    return _on_two_lines(captions[: instance.men_count], captions[instance.men_count :])


def _on_two_lines(men: Sequence[Caption], women: Sequence[Caption]) -> Placement:
    rows = max(len(men), len(women))
    padding = min(16, max(3, 160 / max(rows, 1)))
    height = max(sum(_tallest(side) + padding for _ in side) for side in (men, women))
    width = min(max(150, 0.45 * height), 300 + 0.15 * height)
    places: list[Point] = []
    guides: list[Mark] = []
    texts: list[Text] = []
    for side, x, outward in ((men, 0.0, -1), (women, width, 1)):
        # The shorter side is spread out, which keeps edges from running nearly along a line.
        spots = [complex(x, height * (row + 0.5) / len(side)) for row in range(len(side))]
        for caption, spot in zip(side, spots, strict=True):
            texts += caption.placed(spot + outward * _CAPTION_GAP, _anchor(outward))
        places += spots
        guides.append(Line("guide", (complex(x, 0), complex(x, height))))
    inward = (1,) * len(men) + (-1,) * len(women)
    return Placement(tuple(places), inward, tuple(guides), tuple(texts))


def _on_a_circle(captions: Sequence[Caption]) -> Placement:
    """Clockwise from the top."""
    count = len(captions)
    outward = [-1j * cmath.rect(1, math.tau * person / count) for person in range(count)]
    crowded = count > _LEVEL_NAMES_UP_TO
    radius = max(75, count * (_tallest(captions) + 6) / math.tau if crowded else 7.5 * count)
    write = _radial if crowded else _level
    while True:
        blocks = [
            write(caption, radius, ray) for caption, ray in zip(captions, outward, strict=True)
        ]
        if crowded or not _collide(blocks):
            break
        radius *= 1.05
    return Placement(
        places=tuple(radius * ray for ray in outward),
        inward=tuple(-ray for ray in outward),
        guides=(Ring("guide", radius),),
        texts=tuple(text for block in blocks for text in block),
        curved=count > _STRAIGHT_CHORDS_UP_TO,
    )


def _level(caption: Caption, radius: float, ray: Point) -> list[Text]:
    centre = (radius + _CAPTION_GAP) * ray + 0.5j * caption.height * ray.imag
    return caption.placed(centre, _anchor(ray.real))


def _radial(caption: Caption, radius: float, ray: Point) -> list[Text]:
    # On the left, text runs inwards, so as not to be upside down.
    side = 1 if ray.real >= 0 else -1
    return caption.placed((radius + _CAPTION_GAP) * ray, _anchor(side), side * ray)


def _anchor(outward: float) -> Anchor:
    if abs(outward) < 1e-9:
        return "middle"
    return "start" if outward > 0 else "end"


def _collide(blocks: list[list[Text]]) -> bool:
    boxes = [Box.around(block).widened(6, 3 * len(block)) for block in blocks]
    return any(one.overlaps(other) for one, other in combinations(boxes, 2))


def _tallest(captions: Sequence[Caption]) -> float:
    return max((caption.height for caption in captions), default=0)


_LEGEND_ROW = 17
_SAMPLE_WIDTH = 28


def lay_out(
    instance: Instance,
    matching: NumberedMatching,
    stability: Stability,
    spelling: scene.Spelling = str,
) -> Scene:
    matching = as_matching(matching)
    findings = examine(instance, matching, stability)
    labels = scene.labels(instance, spelling)
    placement = place(instance, captions(instance, matching, labels))

    pairs = {group.style: group.pairs for group in findings.groups}
    lines = [Line(pen, placement.path(pair), pair) for pen in PENS for pair in pairs.get(pen, ())]
    marker = {person: group.style for group in findings.groups for person in group.people}
    dots = [Dot(marker.get(p, "matched"), at, p) for p, at in enumerate(placement.places)]
    figure = (*placement.guides, *lines, *dots, *placement.texts)

    notes = [*findings.notes, *_reading_notes(instance, matching, labels)]
    width = Box.around(_legend(findings, notes, 0)).right
    middle = Box.around(placement.guides)
    corner = complex((middle.left + middle.right - width) / 2, Box.around(figure).bottom + 22)
    return Scene(
        description=_description(instance, findings),
        full_names=tuple(map(scene.full_name, instance.people)),
        places=placement.places,
        figure=figure,
        legend=tuple(_legend(findings, notes, corner)),
    )


def _legend(findings: Findings, notes: Sequence[str], at: Point) -> Iterator[Mark]:
    yield Text("verdict", at, (Span(findings.verdict),))
    for group in findings.groups:
        at += _LEGEND_ROW * 1j
        if group.style in PENS:
            yield Line(group.style, (at, at + _SAMPLE_WIDTH))
        else:
            yield Dot(group.style, at + _SAMPLE_WIDTH / 2)
        yield Text("legend", at + _SAMPLE_WIDTH + 8, (Span(group.caption),))
    for note in notes:
        at += _LEGEND_ROW * 1j
        yield Text("note", at, (Span(note),))


def _reading_notes(
    instance: Instance, matching: NumberedMatching, labels: Sequence[str]
) -> Iterator[str]:
    if shows_lists(instance) and instance.pair_count:
        ties = ", ties in brackets" if instance.has_ties else ""
        partner = ", partner underlined" if matching else ""
        yield f"Lists are best first{ties}{partner}."
    if shows_lists(instance) and instance.dropped:
        yield f"One-sided entries left out of the lists: {instance.dropped:,}."
    if any(scene.UNSETTABLE in label for label in labels):
        yield f"{scene.UNSETTABLE} stands for missing letters; # gives the position."


def _description(instance: Instance, findings: Findings) -> str:
    if instance.is_circle:
        shape = f"A circle of {len(instance.people)}"
    else:
        shape = f"Two lines of {instance.men_count} and {instance.women_count}"
    counts = "; ".join(group.caption for group in findings.groups)
    return " ".join([f"{shape}. {findings.verdict}. {counts.capitalize()}.", *findings.notes])
