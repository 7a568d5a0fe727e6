"""The shapes that a picture is made of, and the look of each style, in any output format.

Lengths are CSS pixels. A point is a complex number, with the imaginary axis pointing down.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from wsnm_check.model import Instance, Pair

# Names as a picture shows them: visible, short, and different from each other.

LONGEST_LABEL = 26
LONGEST_FULL_NAME = 200
UNSETTABLE = "\N{REPLACEMENT CHARACTER}"  # What a `Spelling` puts for letters that it lacks.

Spelling = Callable[[str], str]  # Rewrites a name in the letters that an output format has.

_INVISIBLE = {"Cc", "Cf", "Cs", "Cn", "Co", "Zl", "Zp"}
_JOINERS = (
    "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"  # Persian and emoji are spelt with them.
)


def full_name(name: str) -> str:
    """The name on one line, with control characters written as Python escapes."""
    composed = unicodedata.normalize("NFC", _shortened(name, LONGEST_FULL_NAME))
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _INVISIBLE and char not in _JOINERS
        else char
        for char in composed
    )


def labels(instance: Instance, spelling: Spelling = str) -> list[str]:
    """A label for each person. One that might not identify them ends in their position: #3."""
    spelt = (" ".join(spelling(full_name(name)).split()) for name in instance.people)
    short = [_shortened(name, LONGEST_LABEL) for name in spelt]
    uses = Counter(short)

    def needs_position(label: str) -> bool:
        # A name that ends like a position gets its own, or it could pass for someone else's label.
        return not label or uses[label] > 1 or bool(re.search(rf"{UNSETTABLE}|#\d+$", label))

    return [
        f"{label} #{_position(instance, person)}".lstrip() if needs_position(label) else label
        for person, label in enumerate(short)
    ]


def kept_in_order(text: str) -> str:
    """Fence right-to-left text in: a list of Arabic or Hebrew names would otherwise be reversed."""
    if any(unicodedata.bidirectional(char) in ("R", "AL", "AN") for char in text):
        return f"\N{LEFT-TO-RIGHT MARK}{text}\N{LEFT-TO-RIGHT MARK}"
    return text


def text_width(text: str, size: float, bold: bool = False) -> float:
    """An estimate for a wide font, DejaVu Sans, as the reader's fonts are unknown."""
    return sum(map(_ems, unicodedata.normalize("NFD", text))) * size * (1.14 if bold else 1)


def _ems(char: str) -> float:
    if unicodedata.combining(char):
        return 0
    if char in " ,.:;'iIjl":
        return 0.33
    if char in "frt()[]-/\\":
        return 0.42
    if not char.isascii():
        return 0.8 if char.islower() else 1.05
    if char in "mwMW@%":
        return 1
    return 0.63 if char.islower() or char.isdigit() else 0.82


def _shortened(name: str, longest: int) -> str:
    """Cut from the middle, since similar names tend to differ at one end."""
    if len(name) <= longest:
        return name
    tail = longest // 3
    return f"{name[: longest - tail - 1]}…{name[-tail:]}"


def _position(instance: Instance, person: int) -> int:
    return person + 1 - (instance.men_count if person >= instance.men_count else 0)


Point = complex
Anchor = Literal["start", "middle", "end"]

# The hues are Okabe and Ito's, which readers with any common colour blindness can tell apart.
COLOURS = {
    "ink": "1A1A1A",
    "grey": "484848",
    "red": "D55E00",
    "blue": "0072B2",
    "amber": "E69F00",
    "paper": "FFFFFF",
}


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()  # Lengths on and off, in turn.
    opacity: float = 1


class Marker(NamedTuple):
    outline: str
    fill: str
    shape: Literal["circle", "rectangle"] = "circle"


class Font(NamedTuple):
    colour: str
    size: float
    bold: bool = False


# No two styles of different meaning differ by colour alone. Lines are painted in this order.
PENS = {
    "guide": Pen("grey", 0.6, opacity=0.35),
    "crossing": Pen("amber", 7, opacity=0.45),
    "crossed-faint": Pen("blue", 0.9, (1.2, 2.4), opacity=0.6),
    "crossed": Pen("blue", 1.3, (1.4, 2.8)),
    "uncrossed-thin": Pen("red", 0.8, (7, 3), opacity=0.75),
    "uncrossed": Pen("red", 2, (7, 3)),
    "edge": Pen("ink", 2.2),
    "unacceptable": Pen("ink", 2.2, (10, 3, 2.2, 3)),
}
MARKERS = {
    "matched": Marker("ink", "ink"),
    "single": Marker("ink", "paper"),
    "matched-twice": Marker("ink", "amber", "rectangle"),
}
FONTS = {
    "name": Font("ink", 14),
    "small-name": Font("ink", 11),
    "list": Font("grey", 12),
    "verdict": Font("ink", 12, bold=True),
    "legend": Font("ink", 12),
    "note": Font("grey", 11),
}
DOT_RADIUS = 4
DOT_OUTLINE = 1.2


class Span(NamedTuple):
    text: str
    is_name: bool = False
    is_partner: bool = False


@dataclass(frozen=True)
class Dot:
    style: str
    at: Point
    person: int | None = None  # None in the legend.

    def corners(self) -> Iterable[Point]:
        return self.at - DOT_RADIUS * (1 + 1j), self.at + DOT_RADIUS * (1 + 1j)


@dataclass(frozen=True)
class Line:
    style: str
    points: tuple[Point, ...]  # The two ends of a segment, or the four points of a Bézier curve.
    pair: Pair | None = None

    def corners(self) -> Iterable[Point]:
        return self.points


@dataclass(frozen=True)
class Ring:
    style: str
    radius: float  # Its centre is the origin.

    def corners(self) -> Iterable[Point]:
        return -self.radius * (1 + 1j), self.radius * (1 + 1j)


@dataclass(frozen=True)
class Text:
    style: str
    at: Point  # Half way up the line of text.
    spans: tuple[Span, ...]
    anchor: Anchor = "start"
    direction: Point = 1  # A unit vector along the text.

    def corners(self) -> Iterator[Point]:
        font = FONTS[self.style]
        width = sum(text_width(s.text, font.size, font.bold or s.is_partner) for s in self.spans)
        left = -width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        for x in (left, left + width):
            for y in (-0.6 * font.size, 0.6 * font.size):
                yield self.at + complex(x, y) * self.direction


Mark = Dot | Line | Ring | Text


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, shapes: Iterable[Mark]) -> "Box":
        corners = [corner for shape in shapes for corner in shape.corners()] or [0j]
        xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
        return cls(min(xs), min(ys), max(xs), max(ys))

    def widened(self, x: float, y: float) -> "Box":
        return Box(self.left - x, self.top - y, self.right + x, self.bottom + y)

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


@dataclass(frozen=True)
class Scene:
    description: str
    full_names: tuple[str, ...]
    places: tuple[Point, ...]  # Per person.
    figure: tuple[Mark, ...]  # In the order of painting.
    legend: tuple[Mark, ...]


def number(value: float) -> str:
    """A length as SVG and TikZ both read it: no exponent, no idle digits and no -0."""
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
