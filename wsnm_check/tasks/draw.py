"""Picture an instance with a matching, or the scan step by step."""

from pathlib import Path
from typing import Literal, Unpack

from wsnm_check.algorithms.scan import scan
from wsnm_check.drawing import MOST_PEOPLE, html, svg, tikz
from wsnm_check.formats import (
    MatchingSource,
    Reading,
    ReadingOptions,
    Source,
    matching_reading,
    read_instance,
)
from wsnm_check.model import STABILITIES, Instance, NumberedMatching, Stability
from wsnm_check.results.base import noting
from wsnm_check.results.claims import Counterexample
from wsnm_check.results.documents import Document
from wsnm_check.results.matchings import Result
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, one_of
from wsnm_check.support.files import PathLike, check_output
from wsnm_check.support.progress import progress

_SECONDS_FOR_A_WSNM = 5
_PictureFormat = Literal["svg", "tikz", "html"]
_KIND_OF_SUFFIX: dict[str, _PictureFormat] = {
    ".svg": "svg",
    ".tex": "tikz",
    ".tikz": "tikz",
    ".html": "html",
}


def draw(
    instance: Source | Result | Counterexample | Reading,
    matching: MatchingSource | None = None,
    *,
    to: _PictureFormat | None = None,
    stability: Stability | None = None,
    output: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Document:
    """Draw an instance with a matching, or the paper's algorithm step by step.

    Args:
        instance: Whatever `load` takes; or a result, a certificate or a counterexample, which
            brings its own matching and stability.
        matching: Pairs, a dict, a result, a file, or text such as "m1-w2, m2-w3". The default is
            the output of `solve` on two lines. On a circle it is a WSNM, or the empty matching
            if none is found in five seconds.
        to: "svg", "tikz", or "html" for a page that steps through the algorithm and so takes no
            matching. The default follows the suffix of `output`, and is otherwise "svg".
        stability: Which pairs are shown as blocking when there are ties.
        output: The file to write. Without one, the text is only returned.
        **reading: The options of `load`.

    Returns:
        A `Document`, whose `text` is the picture. A notebook shows one in SVG or HTML.

    Raises:
        InputError: If an input cannot be read, is too large to draw, or would be replaced.

    >>> "<svg" in draw({"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}, "m1-w1").text
    True
    """
    check_output(output, [instance, reading.get("women"), matching])
    if isinstance(instance, Result | Counterexample):
        record = {"matching": instance.matching, "stability": instance.stability}
        read = Reading(instance.instance, "result", instance.instance.notes, record=record)
    else:
        read = instance if isinstance(instance, Reading) else read_instance(instance, **reading)
    return noting(_drawn(read, matching, _kind(to, output), stability), *read.notes).saved(output)


def _kind(to: _PictureFormat | None, output: PathLike | None) -> _PictureFormat:
    if to is not None:
        return one_of(to, ("svg", "tikz", "html"), "the kind of picture")
    suffix = ".svg" if output is None else Path(output).suffix.lower()
    if suffix not in _KIND_OF_SUFFIX:
        raise InputError("end the name with .svg, .tex or .html, or choose with --to", str(output))
    return _KIND_OF_SUFFIX[suffix]


def _drawn(
    reading: Reading,
    matching: MatchingSource | None,
    kind: _PictureFormat,
    stability: Stability | None,
) -> Document:
    instance = reading.instance
    if kind == "html":
        if matching is not None:
            raise InputError("the HTML page steps through the scan, and so takes no matching")
        return Document(format=kind, text=html(instance))
    stability = one_of(
        stability or reading.record.get("stability", "weak"), STABILITIES, "stability"
    )
    given = reading.record.get("matching") if matching is None else matching
    pairs: NumberedMatching = ()
    notes: tuple[str, ...] = ()
    if given is not None:
        pairs, notes = matching_reading(given, instance)
    elif not instance.is_circle:
        pairs = scan(instance)[0]
    elif len(instance.people) <= MOST_PEOPLE:
        pairs, notes = _some_wsnm(instance, stability)
    picture = svg if kind == "svg" else tikz
    return Document(format=kind, text=picture(instance, pairs, stability), notes=notes)


def _some_wsnm(circle: Instance, stability: Stability) -> tuple[NumberedMatching, tuple[str, ...]]:
    from wsnm_check.deciding.searching import search_within

    try:
        with progress("Looking for a WSNM to draw"):
            found = search_within(circle, "any", "auto", stability, Deadline(_SECONDS_FOR_A_WSNM))
    except InputError as error:  # It is too large to search, and can still be drawn.
        return (), (f"No WSNM was sought ({error}), so the empty matching is drawn.",)
    if found.matching is not None:
        return circle.numbered(found.matching), ()
    lack = "There is no WSNM" if found.verdict == "none" else "No WSNM was found in time"
    return (), (f"{lack}, so the empty matching is drawn.",)
