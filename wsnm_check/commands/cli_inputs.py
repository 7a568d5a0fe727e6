"""The instance that a command names, and the flags for reading it."""

import inspect
import shlex
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict, dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, Concatenate, Literal, ParamSpec

from typer import Argument, Option

from wsnm_check.commands.cli_output import note
from wsnm_check.formats.registry import REGISTRY
from wsnm_check.runtime.progress import progress

if TYPE_CHECKING:
    from wsnm_check.formats import Reading

Others = ParamSpec("Others")
_FORMAT_NAMES = ", ".join(entry.name for entry in REGISTRY)


@dataclass(frozen=True, kw_only=True)
class Input:
    """Each field is an argument or a flag of every command that `reads_an_instance`."""

    instance: Annotated[
        str, Argument(metavar="INSTANCE", help="An instance file, or - for standard input.")
    ]
    format: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help=f"The instance's format, if detection cannot tell: {_FORMAT_NAMES}.",
        ),
    ] = None
    women: Annotated[
        str | None, Option(metavar="FILE", help="The women's file, where each side has its own.")
    ] = None
    order: Annotated[
        Literal["file"] | None, Option(help="Keep the file's order even where names are numbered.")
    ] = None
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="The instance's text encoding, if detection cannot tell."),
    ] = None
    sides: Annotated[
        Literal["one", "two"] | None,
        Option(help="Whether lists under no heading are one group on a circle, or two sides."),
    ] = None
    lists: Annotated[
        Literal["best-first", "worst-first"] | None,
        Option(help="Which way the lists run, whatever the file says in words."),
    ] = None
    numbers: Annotated[
        Literal["ids", "ranks", "scores"] | None,
        Option(help="What the numbers in a matrix or a table of pairs are."),
    ] = None

    def read(self, *outputs: str | None, matching: str | None = None) -> "Reading":
        """Read it, once it is clear that none of `outputs` would replace an input."""
        from wsnm_check.formats import read_instance
        from wsnm_check.runtime.errors import InputError
        from wsnm_check.runtime.files import check_output

        if matching == "-" and "-" in (self.instance, self.women):
            raise InputError("only one of the instance and the matching can be standard input")
        for output in outputs:
            check_output(output, [self.instance, self.women, matching])
        # Standard input may be someone typing, whom a status line would disturb.
        with nullcontext() if "-" in (self.instance, self.women) else progress("Reading"):
            reading = read_instance(self.instance, **self._flags())
        note(*(f"note: {text}" for text in reading.notes))
        return reading

    def as_typed(self) -> str:
        flags = [(f"--{name}", value) for name, value in self._flags().items() if value]
        return shlex.join([self.instance, *(word for flag in flags for word in flag)])

    def _flags(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "instance"}


def reads_an_instance(command: Callable[Concatenate[Input, Others], None]) -> Callable[..., None]:
    """Show Typer the fields of `Input` in place of the command's first parameter."""
    fields = inspect.signature(Input).parameters
    argument, *flags = fields.values()
    _, *own = inspect.signature(command).parameters.values()
    shown = [one.replace(kind=one.KEYWORD_ONLY) for one in (argument, *own, *flags)]

    @wraps(command)
    def reading_first(*arguments: Any, **given: Any) -> None:
        command(Input(**{name: given.pop(name) for name in fields}), *arguments, **given)

    vars(reading_first)["__signature__"] = inspect.Signature(shown)
    reading_first.__annotations__ = {one.name: one.annotation for one in shown}
    return reading_first


def summary(reading: "Reading") -> str:
    return f"read {reading.summary()}"
