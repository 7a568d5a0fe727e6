"""From a matching to a `Scene`: the one layout behind every output format."""

from collections.abc import Iterator, Sequence

from wsnm_check.model import Instance, NumberedMatching, Stability, as_matching
from wsnm_check.output import picture_names as names
from wsnm_check.output.captions import captions, shows_lists
from wsnm_check.output.picture_findings import Findings, examine
from wsnm_check.output.placement import place
from wsnm_check.output.scene import PENS, Box, Dot, Line, Mark, Point, Scene, Span, Text

_LEGEND_ROW = 17
_SAMPLE_WIDTH = 28


def lay_out(
    instance: Instance,
    matching: NumberedMatching,
    stability: Stability,
    spelling: names.Spelling = str,
) -> Scene:
    matching = as_matching(matching)
    findings = examine(instance, matching, stability)
    labels = names.labels(instance, spelling)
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
        full_names=tuple(map(names.full_name, instance.people)),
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
    if any(names.UNSETTABLE in label for label in labels):
        yield f"{names.UNSETTABLE} stands for missing letters; # gives the position."


def _description(instance: Instance, findings: Findings) -> str:
    if instance.is_circle:
        shape = f"A circle of {len(instance.people)}"
    else:
        shape = f"Two lines of {instance.men_count} and {instance.women_count}"
    counts = "; ".join(group.caption for group in findings.groups)
    return " ".join([f"{shape}. {findings.verdict}. {counts.capitalize()}.", *findings.notes])
