"""What a reader returns, and the rule that chooses among readings."""

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, ListError, build_instance
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints

Place = tuple[str | None, int | None]  # A file and a line, as far as they are known.


@dataclass(frozen=True)
class Reading:
    """An instance, the format that it came in, and whatever was assumed or left out."""

    instance: Instance
    format: str
    notes: tuple[str, ...] = ()
    # The result, certificate or counterexample in which the instance was stored, if any.
    record: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def summary(self) -> str:
        """One line that says what was read."""
        instance = self.instance
        if instance.is_circle:
            sides = f"{counted(len(instance.people), 'person', 'people')} on a circle"
        else:
            men = counted(instance.men_count, "man", "men")
            sides = f"{men}, {counted(instance.women_count, 'woman', 'women')}"
        pairs = counted(instance.pair_count, "acceptable pair")
        ties = "with ties" if instance.has_ties else "no ties"
        dropped = f", {one_sided(instance)} dropped" if instance.dropped else ""
        return f"{self.format}: {sides}, {pairs}, {ties}{dropped}"

    def noting(self, notes: Iterable[str]) -> "Reading":
        return replace(self, notes=(*notes, *self.notes))


@contextmanager
def located(file: str | None, line: int | None) -> Iterator[None]:
    """Give the errors of a block this place, unless they know a nearer one."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.line or line) from None


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def one_sided(instance: Instance) -> str:
    return counted(instance.dropped, "one-sided entry", "one-sided entries")


def excerpt(value: object) -> str:
    """A piece of the input, short and safe enough to show in a message."""
    shortener = reprlib.Repr()
    shortener.maxlevel, shortener.maxstring, shortener.maxother = 2, 60, 60
    return shortener.repr(value)


def skipped(what: str, text: str, file: str, line: int) -> str:
    return f"{file}:{line}: skipped the {what} {excerpt(text.strip())}"


def assemble(
    format: str,
    names: Sequence[str],
    men_count: int | None,
    lengths: Sequence[int] | Ints,
    choices: Ints,
    tied: NDArray[np.uint8] | None = None,
    place_of: Callable[[int], Place] = lambda person: (None, None),
) -> Reading:
    """Build from lists laid end to end. `tied` marks the entries tied with the one before."""
    starts = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    ranks = np.cumsum(tied == 0, dtype=np.int32) if tied is not None and tied.any() else None
    try:
        instance = build_instance(names, men_count, starts, choices, ranks)
    except ListError as error:
        raise InputError(error.cause, *place_of(error.person)) from None
    note = f"dropped {one_sided(instance)}: a pair is acceptable only if each lists the other"
    return Reading(instance, format, (note,) if instance.dropped else ())


def the_only_success(readers: Iterable[Callable[[], Reading]], file: str) -> Reading:
    """The one reading that these readers give, or the first one's reason for giving none."""
    readings, reasons = [], []
    for reader in readers:
        try:
            readings.append(reader())
        except InputError as reason:
            reasons.append(reason)
    if not readings:
        raise reasons[0]
    return the_only_reading(readings, file)


def the_only_reading(readings: Sequence[Reading], file: str) -> Reading:
    """The first of some consistent readings, provided that they all give the same instance."""
    if any(reading.instance != readings[0].instance for reading in readings[1:]):
        formats = dict.fromkeys(reading.format for reading in readings)
        flags = " or ".join(f"--format {format}" for format in formats)
        raise InputError(f"can be read in more than one way; choose with {flags}", file)
    return readings[0]
