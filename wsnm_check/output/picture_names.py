"""Names as a picture shows them: visible, short, and different from each other."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

from wsnm_check.model import Instance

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
