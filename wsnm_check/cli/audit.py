"""The command that tests another program."""

from typing import Annotated, Literal

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.output import conclude, keeping_stray_output_aside
from wsnm_check.formats.registry import WRITABLE_FORMATS

_ONE_FILE_FORMATS = ", ".join(name for name in WRITABLE_FORMATS if name != "csv")


def audit(
    command: Annotated[
        list[str], Argument(metavar="-- COMMAND... {}", help="{} becomes the path of an instance.")
    ],
    goal: Annotated[
        Literal["stable", "wsnm", "max", "min", "ssnm", "any", "maximum", "minimum"],
        Option(help="What the program claims to find. A `stable` matching may have crossings."),
    ],
    format: Annotated[
        str, Option(metavar="NAME", help=f"The format that the program reads: {_ONE_FILE_FORMATS}.")
    ] = "json",
    size: Annotated[int, Option(metavar="N", help="People a side, or in all on a circle.")] = 6,
    samples: opt.SamplesFlag = 100,
    with_ties: Annotated[bool, Option("--with-ties", help="Try lists with ties too.")] = False,
    complete: Annotated[bool, Option("--complete", help="Try complete lists only.")] = False,
    equal_sides: Annotated[
        bool,
        Option("--equal-sides", help="Try only as many men as women, or an even circle."),
    ] = False,
    circle: Annotated[bool, Option("--circle", help="Try roommates, and not two sides.")] = False,
    stdin: Annotated[
        bool, Option("--stdin", help="Give the instance on standard input. No {} is needed.")
    ] = False,
    stability: opt.StabilityFlag = "weak",
    seed: opt.SeedFlag = 0,
    corpus: Annotated[
        str | None, Option(metavar="FOLDER", help="Try these saved counterexamples too.")
    ] = None,
    save: opt.SaveFlag = None,
    run_timeout: Annotated[
        float, Option(metavar="SECONDS", help="A run that takes longer is a hang.")
    ] = 10,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Hunt for an instance on which another program answers wrongly.

    The program prints a matching, or the word `none`.

    \b
    Example:
      wsnm-check audit --goal max -- wsnm-check solve {} --json
    """
    with keeping_stray_output_aside():
        result = wsnm_check.audit(
            command,
            goal,
            format=format,
            size=size,
            samples=samples,
            ties=with_ties,
            complete=complete,
            equal_sides=equal_sides,
            circle=circle,
            stdin=stdin,
            stability=stability,
            seed=seed,
            timeout=timeout,
            run_timeout=run_timeout,
            corpus=corpus,
            save=save,
        )
    conclude(result, as_json)
