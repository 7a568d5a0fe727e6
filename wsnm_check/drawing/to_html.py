"""One self-contained page that steps through the scan."""

import json
from importlib.resources import files
from string import Template

from wsnm_check.algorithms.scan import ScanStep, scan, trace
from wsnm_check.drawing import names
from wsnm_check.drawing.captions import shows_lists
from wsnm_check.drawing.findings import MOST_PEOPLE, MOST_STEPS, examine, refuse_past
from wsnm_check.drawing.layout import lay_out
from wsnm_check.drawing.scene import Box, Line
from wsnm_check.drawing.to_svg import document, element
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError

# Room beside the names, which the script fills with the roles, the braces and S.
_LEFT_MARGIN, _RIGHT_MARGIN = 95, 225
_MOST_ZOOM = 1.4


def html(instance: Instance) -> str:
    """The page. It holds what each step changes, so its size is linear in the steps."""
    if instance.is_circle:
        raise InputError("the page shows the scan, which needs two lines; use SVG or TikZ")
    refuse_past(MOST_PEOPLE, len(instance.people), "people")
    output, step_count = scan(instance)
    refuse_past(MOST_STEPS, step_count, "steps of the scan")

    scene = lay_out(instance, (), "weak")
    people = [shape for shape in scene.figure if not (isinstance(shape, Line) and shape.pair)]
    box = Box.around(people)
    frame = box._replace(left=box.left - _LEFT_MARGIN, right=box.right + _RIGHT_MARGIN)
    picture = document(
        "The matching at this step of the scan",
        frame,
        ['<g id="under"></g>', *(element(shape, scene) for shape in people), '<g id="over"></g>'],
    )
    data = {
        "names": [names.kept_in_order(label) for label in names.labels(instance)],
        "menCount": instance.men_count,
        "places": [[round(at.real, 2), round(at.imag, 2)] for at in scene.places],
        "left": box.left,
        "right": box.right,
        "verdict": examine(instance, output, "weak").verdict,
        "steps": [_row(step) for step in trace(instance, step_count)],
    }
    return Template(_resource("scan.html")).substitute(
        style=_resource("scan.css"),
        script=_resource("scan.js"),
        picture=picture,
        widest=round(_MOST_ZOOM * (frame.right - frame.left)),
        notes=_notes(instance),
        # With no "<" in it, the data can neither close its element nor open a comment.
        data=json.dumps(data, separators=(",", ":")).replace("<", r"\u003c"),
    )


def _row(step: ScanStep) -> list[object]:
    """A step, as `stepNumber` in scan.js reads it."""
    ranges = [[women.start, women.stop - 1] for women in (step.accessible, step.available)]
    return [step.man, *ranges, step.case, step.added, step.removed, step.next_man]


def _notes(instance: Instance) -> str:
    lists = "Lists are best first." if shows_lists(instance) else ""
    ties = "The scan breaks a tie in favour of the upper person." if instance.has_ties else ""
    return f"{lists} {ties}".strip()


def _resource(name: str) -> str:
    return (files("wsnm_check.drawing") / "page" / name).read_text(encoding="utf-8")
