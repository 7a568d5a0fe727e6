"""SVG. It has no ids and no style sheet, so any number of pictures can be inlined in one page."""

import cmath
import math
from collections.abc import Iterable
from html import escape

from wsnm_check.drawing.layout import lay_out
from wsnm_check.drawing.names import kept_in_order
from wsnm_check.drawing.scene import (
    COLOURS,
    DOT_OUTLINE,
    DOT_RADIUS,
    FONTS,
    MARKERS,
    PENS,
    Box,
    Dot,
    Line,
    Mark,
    Point,
    Ring,
    Scene,
    Span,
    Text,
    number,
)
from wsnm_check.model import Instance, NumberedMatching, Stability

_MARGIN = 12


def svg(
    instance: Instance,
    matching: NumberedMatching,
    stability: Stability = "weak",
    with_verdict: bool = True,
) -> str:
    """A picture of `matching`, its single people and its blocking pairs, or of its faults."""
    scene = lay_out(instance, matching, stability)
    shapes = (*scene.figure, *(scene.legend if with_verdict else scene.legend[1:]))
    title = scene.description if with_verdict else "The matching"
    return document(title, Box.around(shapes), (element(s, scene) for s in shapes))


def document(title: str, contents: Box, elements: Iterable[str]) -> str:
    left, top, right, bottom = contents.widened(_MARGIN, _MARGIN)
    frame = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    # An image cannot tell the colour of the page under it, so it brings its own paper.
    paper = _tag("rect", **frame, rx=6, fill=_colour("paper"))
    return _tag(
        "svg",
        "\n".join(["", _title(title), paper, *elements, ""]),
        xmlns="http://www.w3.org/2000/svg",
        role="img",
        viewBox=" ".join(map(number, frame.values())),
        width=frame["width"],
        height=frame["height"],
        style="max-width:100%;height:auto;direction:ltr",
        font_family="Helvetica, Arial, sans-serif",
    )


def element(shape: Mark, scene: Scene) -> str:
    match shape:
        case Dot():
            return _dot(shape, "" if shape.person is None else scene.full_names[shape.person])
        case Line():
            start, *rest = map(_point, shape.points)
            path = f"M{start} {'L' if len(rest) == 1 else 'C'}{' '.join(rest)}"
            title = " – ".join(kept_in_order(scene.full_names[p]) for p in shape.pair or ())
            return _tag("path", _title(title), d=path, **_stroke(shape.style))
        case Ring():
            return _tag("circle", r=shape.radius, **_stroke(shape.style))
        case Text():
            return _text(shape)


def _dot(dot: Dot, title: str) -> str:
    marker = MARKERS[dot.style]
    look = {
        "class": f"wsnm-{dot.style}",
        "fill": _colour(marker.fill),
        "stroke": _colour(marker.outline),
        "stroke_width": number(DOT_OUTLINE),
    }
    if marker.shape == "circle":
        return _tag("circle", _title(title), cx=dot.at.real, cy=dot.at.imag, r=DOT_RADIUS, **look)
    left, top, right, bottom = Box.around([dot])
    return _tag(
        "rect", _title(title), x=left, y=top, width=right - left, height=bottom - top, **look
    )


def _stroke(style: str) -> dict[str, str | float | None]:
    pen = PENS[style]
    return {
        "class": f"wsnm-{style}",
        "fill": "none",
        "stroke": _colour(pen.colour),
        "stroke_width": pen.width,
        "stroke_dasharray": " ".join(map(number, pen.dashes)) or None,
        "stroke_opacity": pen.opacity if pen.opacity < 1 else None,
    }


def _text(text: Text) -> str:
    font, angle = FONTS[text.style], math.degrees(cmath.phase(text.direction))
    return _tag(
        "text",
        "".join(map(_span, text.spans)),
        class_=f"wsnm-{text.style}",
        x=text.at.real,
        y=text.at.imag + 0.35 * font.size,  # Not every viewer knows `dominant-baseline`.
        fill=_colour(font.colour),
        font_size=font.size,
        font_weight="bold" if font.bold else None,
        text_anchor=text.anchor,
        transform=f"rotate({number(angle)} {_point(text.at)})" if angle else None,
    )


def _span(span: Span) -> str:
    text = escape(kept_in_order(span.text))
    if span.is_partner:
        return _tag("tspan", text, fill=_colour("ink"), text_decoration="underline")
    return text


def _title(text: str) -> str:
    return _tag("title", escape(text)) if text else ""


def _tag(name: str, markup: str = "", /, **attributes: str | float | None) -> str:
    written = "".join(
        f' {key.strip("_").replace("_", "-")}="{escape(v) if isinstance(v, str) else number(v)}"'
        for key, v in attributes.items()
        if v is not None
    )
    return f"<{name}{written}>{markup}</{name}>" if markup else f"<{name}{written}/>"


def _point(point: Point) -> str:
    return f"{number(point.real)},{number(point.imag)}"


def _colour(name: str) -> str:
    return f"#{COLOURS[name]}"
