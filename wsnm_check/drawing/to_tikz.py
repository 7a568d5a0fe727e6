"""TikZ: a document that compiles by itself, around a picture that can be pasted into a paper."""

import cmath
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import cycle

from wsnm_check.drawing.layout import lay_out
from wsnm_check.drawing.names import UNSETTABLE
from wsnm_check.drawing.scene import (
    COLOURS,
    DOT_OUTLINE,
    DOT_RADIUS,
    FONTS,
    MARKERS,
    PENS,
    Dot,
    Line,
    Mark,
    Point,
    Ring,
    Span,
    Text,
    number,
)
from wsnm_check.model import Instance, NumberedMatching, Stability, default_names

_POINTS_PER_PIXEL = 0.75
_ANCHORS = {"start": "mid west", "middle": "mid", "end": "mid east"}

# The page is cut to the picture by hand, as a basic TeX installation has no standalone class.
_OPENING = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage{tikz}
\newsavebox{\wsnmpicture}
\begin{document}
\begin{lrbox}{\wsnmpicture}
% ---- Copy from here. The paper needs \usepackage{tikz} and \usepackage[T1]{fontenc}."""
_CLOSING = r"""% ---- Copy to here.
\end{lrbox}
\pdfpagewidth=\dimexpr\wd\wsnmpicture+16pt\relax
\pdfpageheight=\dimexpr\ht\wsnmpicture+\dp\wsnmpicture+16pt\relax
\hoffset=\dimexpr8pt-1in\relax
\voffset=\hoffset
\shipout\box\wsnmpicture
\end{document}
"""


def tikz(instance: Instance, matching: NumberedMatching, stability: Stability = "weak") -> str:
    """The picture that `svg` draws, as a LaTeX document for pdflatex."""
    scene = lay_out(instance, matching, stability, spelling)
    nodes = default_names(instance)
    used = {shape.style for shape in (*scene.figure, *scene.legend)}
    body = [
        *(rf"\definecolor{{wsnm-{name}}}{{HTML}}{{{code}}}" for name, code in COLOURS.items()),
        *(
            rf"\coordinate ({node}) at {_point(at)};" + ("" if name == node else f" % {name}")
            for node, at, name in zip(nodes, scene.places, scene.full_names, strict=True)
        ),
        *(_command(shape, nodes) for shape in scene.figure),
        "% The legend.",
        *(_command(shape, nodes) for shape in scene.legend),
    ]
    return "\n".join(
        [
            _OPENING,
            f"% {scene.description}",
            rf"\begin{{tikzpicture}}[x={_length(1)}, y={_length(-1)},",
            *(f"  wsnm {name}/.style={{{look}}}," for name, look in _styles() if name in used),
            "]",
            *(f"  {line}" for line in body),
            r"\end{tikzpicture}",
            _CLOSING,
        ]
    )


def _styles() -> Iterator[tuple[str, str]]:
    for name, pen in PENS.items():
        look = f"draw=wsnm-{pen.colour}, line width={_length(pen.width)}"
        if pen.dashes:
            phases = zip(cycle(["on", "off"]), map(_length, pen.dashes))
            look += ", dash pattern=" + " ".join(map(" ".join, phases))
        yield name, look + (f", opacity={pen.opacity}" if pen.opacity < 1 else "")
    for name, marker in MARKERS.items():
        paint = f"draw=wsnm-{marker.outline}, fill=wsnm-{marker.fill}"
        size = f"line width={_length(DOT_OUTLINE)}, minimum size={_length(2 * DOT_RADIUS)}"
        yield name, f"{marker.shape}, {paint}, {size}, inner sep=0pt"
    for name, font in FONTS.items():
        points = round(font.size * _POINTS_PER_PIXEL)
        face = rf"\fontsize{{{points}}}{{{points}}}" + (
            r"\bfseries" if font.bold else r"\selectfont"
        )
        yield name, f"text=wsnm-{font.colour}, font={face}, inner sep=0pt"


def _command(shape: Mark, nodes: Sequence[str]) -> str:
    style = f"wsnm {shape.style}"
    match shape:
        case Dot():
            at = _point(shape.at) if shape.person is None else f"({nodes[shape.person]})"
            return rf"\node[{style}] at {at} {{}};"
        case Line():
            start, *controls, end = map(_point, shape.points)
            if shape.pair:
                start, end = (f"({nodes[person]})" for person in shape.pair)
            join = f".. controls {' and '.join(controls)} .." if controls else "--"
            return rf"\draw[{style}] {start} {join} {end};"
        case Ring():
            return rf"\draw[{style}] (0,0) circle[radius={number(shape.radius)}];"
        case Text():
            style += f", anchor={_ANCHORS[shape.anchor]}"
            if angle := math.degrees(cmath.phase(shape.direction)):
                style += f", rotate={number(-angle)}"
            return rf"\node[{style}] at {_point(shape.at)} {{{''.join(map(_span, shape.spans))}}};"


def _span(span: Span) -> str:
    source = name_source(span.text) if span.is_name else escaped(span.text)
    return rf"\underline{{\color{{wsnm-ink}}{source}}}" if span.is_partner else source


def _point(point: Point) -> str:
    return f"({number(point.real)},{number(point.imag)})"


def _length(pixels: float) -> str:
    return f"{number(pixels * _POINTS_PER_PIXEL)}pt"


# Any text, as something that pdflatex sets as text in the T1 encoding.
_LATIN = {*map(chr, range(0x20, 0x7F)), *map(chr, range(0xC0, 0x17F))} - {*"ĦħĸĿŀŉŦŧ"}
SETTABLE = frozenset(_LATIN | {*"ȘșȚț¡¿£«»–—“”…\u2018\u2019"})

_ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "#$%&_{}"}
    # These would form ligatures with their neighbours, or be shorthands under babel.
    | {char: f"{{\\string{char}}}" for char in "!?:;"}
    | {
        "-": "-{}",
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        UNSETTABLE: r"\textbf{?}",
    }
)


def spelling(name: str) -> str:
    """Drop the accents that pdflatex lacks, and put one mark for each run of other characters."""
    return re.sub(f"{UNSETTABLE}[{UNSETTABLE} ]*(?<! )", UNSETTABLE, "".join(map(_nearest, name)))


def escaped(text: str) -> str:
    """TeX source for text that `spelling` has been through."""
    return text.translate(_ESCAPES).replace(",,", ",{},{}")


def name_source(label: str) -> str:
    """Like `escaped`, but the paper's own names are set as it sets them."""
    if numbered := re.fullmatch(r"([mwp])([0-9]+)", label):
        return f"${numbered[1]}_{{{numbered[2]}}}$"
    return escaped(label)


def _nearest(char: str) -> str:
    if char.isspace():
        return " "
    if unicodedata.combining(char):
        return ""
    parts = unicodedata.normalize("NFD", char)
    simpler = (unicodedata.normalize("NFC", parts[:kept]) for kept in range(len(parts), 0, -1))
    return next((letter for letter in simpler if letter in SETTABLE), UNSETTABLE)
