"""Results go to standard output and notes to standard error. A name is never more than text."""

import json
import os
import sys
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from wsnm_check.support.display import Block, printable, text_lines
from wsnm_check.support.progress import paused, progress

if TYPE_CHECKING:
    from wsnm_check.results.base import Verdict

_EXIT_CODES = {"refuted": 1, "none": 1, "unknown": 3} | dict.fromkeys(
    ("holds", "found", "proved", "no-counterexample"), 0
)


def write(text: str) -> None:
    """Write a file's text as it is, in UTF-8."""
    with paused():
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
        sys.stdout.buffer.flush()


def say(blocks: Iterable[Block]) -> None:
    for line in text_lines(blocks):
        write(line + "\n")


def note(*lines: str) -> None:
    for line in lines:
        with paused():
            print(printable(line), file=sys.stderr)


def write_json(data: Any) -> None:
    write(json.dumps(data) + "\n")


def finish(verdict: "Verdict") -> NoReturn:
    """The only way to exit 1, and for a command that has a verdict the only way to exit 0."""
    raise typer.Exit(_EXIT_CODES[verdict])


def present(result: Any, as_json: bool, heading: Iterable[str] = ()) -> None:
    if as_json:
        write_json(result.to_dict())
    else:
        say([*heading, *result._transcript()])


def conclude(
    result: Any, as_json: bool, *hints: str, heading: Iterable[str] = (), said: Container[str] = ()
) -> NoReturn:
    """Show a result that has a verdict, and exit with its code. The notes in `said` are known."""
    present(result, as_json, heading)
    note(*(f"note: {text}" for text in (*getattr(result, "notes", ()), *hints) if text not in said))
    finish(result.verdict)


@contextmanager
def keeping_stray_output_aside() -> Iterator[None]:
    """Keep what a spec prints out of the result, and Hypothesis's caches out of this folder."""
    # They would serve no later run, and Hypothesis does without a folder that it cannot make.
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", os.devnull)
    with redirect_stdout(sys.stderr), progress():
        yield
