"""What the commands about one instance print: what was read, and then the answer."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NoReturn, cast

from typer import Exit

from wsnm_check.cli.inputs import Input, summary
from wsnm_check.cli.output import conclude, note, say
from wsnm_check.support.errors import NotSaved
from wsnm_check.support.files import prepare_proof_folder

if TYPE_CHECKING:
    from wsnm_check.formats import Reading
    from wsnm_check.results.matchings import Count, Result


def read_aloud(
    source: Input,
    as_json: bool,
    certificate: str | None = None,
    save_proof: str | None = None,
    matching: str | None = None,
) -> "Reading":
    """Read the instance, once it is clear that the outputs can be written."""
    prepare_proof_folder(save_proof, [source.instance, source.women, matching], certificate)
    reading = source.read(certificate, matching=matching)
    # Someone at a terminal should see a misreading before waiting for its answer.
    if as_json and sys.stderr.isatty():
        note(summary(reading))
    elif not as_json and sys.stdout.isatty():
        say([summary(reading)])
    return reading


@contextmanager
def showing_an_unsaved_result(reading: "Reading | None", as_json: bool) -> Iterator[None]:
    """If a file cannot be written after the work, print the answer before the error."""
    try:
        yield
    except NotSaved as error:
        with suppress(Exit):
            show(error.result, reading, as_json)
        raise


def show(
    result: "Result | Count", reading: "Reading | None", as_json: bool, *hints: str
) -> NoReturn:
    """`reading` is None for a certificate."""
    from wsnm_check.formats import Reading

    if reading is None:
        heading = [summary(Reading(cast("Result", result).instance, "certificate"))]
    else:  # In a pipe, `read_aloud` has left this until there is a result.
        heading = [] if sys.stdout.isatty() else [summary(reading)]
    conclude(result, as_json, *hints, heading=heading, said=reading.notes if reading else ())
