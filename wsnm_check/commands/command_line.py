"""The command line, made from the declarations of the public functions.

A parameter becomes the flag of the same name, but for the exceptions in the tables below. A command
that takes an instance also gets a flag for each keyword of `load`.
"""

import re
from typing import Any

import click

from wsnm_check import __version__
from wsnm_check.commands.declarations import Declaration, Parameter
from wsnm_check.commands.terminal import PRESENTERS, Call
from wsnm_check.formats.registry import REGISTRY, WRITABLE_FORMATS
from wsnm_check.runtime.errors import did_you_mean

# The only way to exit 1, and for a command that has a verdict the only way to exit 0.
_EXIT_CODES = {"refuted": 1, "none": 1, "unknown": 3} | dict.fromkeys(
    ("holds", "found", "proved", "no-counterexample", "written"), 0
)
# These are arguments, unless they are keywords only. Those with "..." take several words.
_ARGUMENTS = {
    "instance": "INSTANCE",
    "matching": "MATCHING",
    "certificate": "CERTIFICATE",
    "spec": "SPEC.py | NAME...",
    "folder": "FOLDER",
    "formula": "FORMULA.cnf",
    "program": "-- COMMAND...",
}
_SPELLINGS = {  # By name and annotation.
    ("certify", "bool"): ["--no-certify"],
    ("ties", "bool"): ["--with-ties"],
    ("claims", "ClaimChoice"): ["--claim"],
    ("with_pairs", "Iterable[PairSource]"): ["--with"],
    ("without_pairs", "Iterable[PairSource]"): ["--without"],
    ("output", "PathLike"): ["-o", "--output"],
}
_REPEATED = ("ClaimChoice", "Iterable[PairSource]")
_PLACEHOLDERS = {  # By name, or else by annotation. Any other flag takes a NAME.
    "timeout": "SECONDS",
    "run_timeout": "SECONDS",
    "scheduler": "ADDRESS",
    "int": "N",
    "float": "P",
    "Sequence[int]": "N,N,...",
    "PathLike": "FILE",
    "SideSource": "FILE",
    "SpecSource": "SPEC.py",
    "PairSource": "PAIR",
    "Iterable[PairSource]": "PAIR",
}
_SEE_THE_REGISTRY = {
    "Any that can be read.": [entry.name for entry in REGISTRY],
    "Any that can be written.": WRITABLE_FORMATS,
}


class _Command(click.Command):
    def __init__(self, name: str) -> None:
        declared = Declaration(name)
        self._own = list(declared.parameters())
        self._reading: list[Parameter] = []
        if declared.takes_reading_options:
            self._reading = [one for one in Declaration("load").parameters() if one.is_keyword_only]
        super().__init__(
            name,
            params=[
                *(_argument(one) if _is_argument(one) else self._option(one) for one in self._own),
                click.Option(["--json"], is_flag=True, help="Print the result as JSON."),
                *map(self._option, self._reading),
            ],
            help="\n\n".join(map(self._with_flags, declared.paragraphs)),
            epilog="\n  ".join(["\b\nExample:", *declared.example]),
        )

    def invoke(self, ctx: click.Context) -> None:
        def values(parameters: list[Parameter]) -> dict[str, Any]:
            return {one.name: _value(one, ctx.params[one.name]) for one in parameters}

        call = Call(str(self.name), values(self._own), values(self._reading), ctx.params["json"])
        ctx.exit(_EXIT_CODES[PRESENTERS[call.command](call)])

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if arguments := list(filter(_is_argument, self._own)):
            with formatter.section("Arguments"):
                formatter.write_dl(
                    [(_ARGUMENTS[one.name], self._with_flags(one.help)) for one in arguments]
                )
        super().format_options(ctx, formatter)

    def _option(self, parameter: Parameter) -> click.Option:
        names, help = [*_flags(parameter), parameter.name], self._with_flags(parameter.help)
        if parameter.annotation == "bool":
            help = f"Do not {help[0].lower()}{help[1:]}" if parameter.default else help
            return click.Option(names, is_flag=True, help=help)
        settings: dict[str, Any] = {"required": parameter.is_required}
        if parameter.annotation in _REPEATED:
            settings["multiple"], help = True, f"{help} May be repeated."
        elif isinstance(parameter.default, tuple):
            settings["default"] = ",".join(map(str, parameter.default))
        elif parameter.default is not None:
            settings["default"] = parameter.default
        if parameter.choices:
            settings["type"] = click.Choice(parameter.choices)
        else:
            settings |= {"type": _TYPES.get(parameter.annotation), "metavar": _metavar(parameter)}
        return click.Option(names, help=help, show_default=True, **settings)

    def _with_flags(self, text: str) -> str:
        """A docstring's words, with a flag in place of each `keyword`."""
        for parameter in self._own:
            if not _is_argument(parameter):
                text = text.replace(f"`{parameter.name}`", _flags(parameter)[-1])
        for phrase, formats in _SEE_THE_REGISTRY.items():
            text = text.replace(phrase, f"One of {', '.join(formats)}.")
        return text


def _is_argument(parameter: Parameter) -> bool:
    return parameter.name in _ARGUMENTS and not parameter.is_keyword_only


def _argument(parameter: Parameter) -> click.Argument:
    shown = _ARGUMENTS[parameter.name]
    return click.Argument(
        [parameter.name],
        required=parameter.is_required,
        nargs=-1 if "..." in shown else 1,
        metavar=shown if parameter.is_required else f"[{shown}]",
    )


def _flags(parameter: Parameter) -> list[str]:
    plain = f"--{parameter.name.replace('_', '-')}"
    return _SPELLINGS.get((parameter.name, parameter.annotation), [plain])


def _metavar(parameter: Parameter) -> str:
    if parameter.help.startswith("A folder"):
        return "FOLDER"
    return _PLACEHOLDERS.get(parameter.name) or _PLACEHOLDERS.get(parameter.annotation, "NAME")


def _value(parameter: Parameter, parsed: Any) -> Any:
    if parameter.default is True:  # Its flag turns it off.
        return not parsed
    return parameter.default if parsed == () else parsed


def _whole_number(text: object) -> int:
    try:
        return int(re.sub(r"\.0+$", "", str(text)))  # A script may well print 3 as 3.0.
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a whole number.") from None


def _whole_numbers(text: str) -> list[int]:
    return [_whole_number(word) for word in text.split(",")]


_TYPES = {"int": _whole_number, "float": float, "Sequence[int]": _whole_numbers}


class _Commands(click.Group):
    """Only the command that is asked for is made."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(PRESENTERS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _Command(cmd_name) if cmd_name in PRESENTERS else None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in PRESENTERS:
            ctx.fail(f"there is no command {args[0]!r}{did_you_mean(args[0], PRESENTERS)}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, Declaration(name).paragraphs[0]) for name in PRESENTERS])


@click.group(
    "wsnm-check",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="wsnm-check %(version)s", help="Show the version.")
def app() -> None:
    """Check and explore stable noncrossing matchings.

    Men stand on one line and women on a parallel one, or everyone sits on a circle. Each matched
    pair is joined by a straight edge. Two people block if each would rather be with the other.

    A WSNM (weakly stable noncrossing matching) has no two edges that cross, and no blocking pair
    whose own edge would cross none of them. An SSNM (strongly stable noncrossing matching) has no
    crossing and no blocking pair at all.

    In place of an instance file you can name one of the paper's examples: example-1, loop, no-ssnm
    or two-sizes.

    Exit codes: 0 yes, 1 no, 2 bad input, 3 unknown, 4 a bug in wsnm-check, 130 interrupted.

    \b
    Example:
      wsnm-check solve example-1 --trace
      wsnm-check generate --size 8 -o eight.json
      wsnm-check search eight.json --goal max
    """
