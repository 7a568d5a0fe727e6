"""The commands, in the order of `--help`."""

from typing import Annotated

import typer

from wsnm_check import __version__
from wsnm_check.commands import cli_audit as audit
from wsnm_check.commands import cli_claims as claims
from wsnm_check.commands import cli_files as files
from wsnm_check.commands import cli_hardness as hardness
from wsnm_check.commands import cli_matchings as matchings

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Plain help starts sooner, and leaves brackets in names alone.
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"wsnm-check {__version__}")
        raise typer.Exit


@app.callback()
def wsnm_check(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Check and explore stable noncrossing matchings.

    Men stand on one line and women on a parallel one, or everyone sits on a circle. Each matched
    pair is joined by a straight edge. Two people block if each would rather be with the other.

    A WSNM (weakly stable noncrossing matching) has no two edges that cross, and no blocking pair
    whose own edge would cross none of them. An SSNM (strongly stable noncrossing matching) has no
    crossing and no blocking pair at all.

    Exit codes: 0 yes, 1 no, 2 bad input, 3 unknown, 4 a bug in wsnm-check, 130 interrupted.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check solve small.json --trace
    """


for command in (
    matchings.solve,
    matchings.certify,
    matchings.search,
    matchings.count,
    matchings.enumerate,
    matchings.recheck,
    files.export,
    claims.claims,
    claims.prove,
    claims.refute,
    audit.audit,
    claims.replay,
    files.survey,
    files.generate,
    files.convert,
    files.draw,
    hardness.reduce,
    hardness.gadget,
):
    app.command()(command)
