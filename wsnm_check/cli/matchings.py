"""Commands about the matchings of one instance."""

import json
from typing import TYPE_CHECKING, Annotated, Literal, NoReturn

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.inputs import Input, reads_an_instance, summary
from wsnm_check.cli.output import conclude, finish, note, say, write

if TYPE_CHECKING:
    from wsnm_check.formats import Reading
    from wsnm_check.results.base import Verdict


@reads_an_instance
def solve(
    source: Input,
    trace: Annotated[bool, Option("--trace", help="Print the paper's table of steps.")] = False,
    no_certify: Annotated[
        bool, Option("--no-certify", help="Use the direct checker alone, without Z3.")
    ] = False,
    force_z3: opt.ForceZ3Flag = False,
    certificate: opt.CertificateFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Run the paper's algorithm and certify its output.

    \b
    Example:
      wsnm-check solve specs/instances/example-1.txt --trace
    """
    if not no_certify:
        _warm_up_z3()
    reading = source.read(certificate)
    result = wsnm_check.solve(
        reading.instance,
        trace=trace,
        certify=not no_certify,
        force_z3=force_z3,
        stability=stability,
        timeout=timeout,
        certificate=certificate,
    )
    hints = []
    if result.verdict == "found" and result.maximum != result.size:
        known = (
            f"The maximum is {result.maximum}"
            if result.maximum
            else "The maximum may be far larger"
        )
        flag = "" if stability == "weak" else f" --stability {stability}"
        hints.append(f"{known}. To find it: wsnm-check search {source.as_typed()} --goal max{flag}")
    _show(result, reading, as_json, *hints)


@reads_an_instance
def certify(
    source: Input,
    matching: Annotated[str, Argument(metavar="MATCHING", help=opt.MATCHING_HELP)],
    claim: Annotated[
        Literal["wsnm", "ssnm", "stable", "maximum", "minimum", "any", "max", "min"],
        Option(help="What it is claimed to be. In a stable matching, edges may cross."),
    ] = "wsnm",
    force_z3: opt.ForceZ3Flag = False,
    certificate: opt.CertificateFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Check that a matching is what it is claimed to be.

    \b
    Example:
      wsnm-check certify specs/instances/example-1.txt "{(m2,w1),(m3,w2)}"
    """
    _warm_up_z3()
    reading = source.read(certificate, matching=matching)
    result = wsnm_check.certify(
        reading.instance,
        matching,
        claim,
        force_z3=force_z3,
        stability=stability,
        timeout=timeout,
        certificate=certificate,
    )
    _show(result, reading, as_json)


@reads_an_instance
def search(
    source: Input,
    goal: opt.GoalFlag,
    engine: Annotated[
        Literal["auto", "z3", "direct"],
        Option(help="auto is direct where that exists, confirmed by Z3 if the instance is small."),
    ] = "auto",
    certificate: opt.CertificateFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Find a maximum WSNM or an SSNM, or show that there is none.

    \b
    Example:
      wsnm-check search specs/instances/two-sizes.txt --goal max
    """
    reading = source.read(certificate)
    result = wsnm_check.search(
        reading.instance,
        goal,
        engine=engine,
        stability=stability,
        timeout=timeout,
        certificate=certificate,
    )
    _show(result, reading, as_json)


def recheck(
    certificate: Annotated[
        str, Argument(metavar="CERTIFICATE", help="A file written by --certificate.")
    ],
    solver: opt.SolverFlag = "z3",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Check a certificate again, trusting no verdict in it.

    \b
    Example:
      wsnm-check solve specs/instances/example-1.txt --certificate example.json
      wsnm-check recheck example.json
    """
    from wsnm_check.formats import Reading

    result = wsnm_check.recheck(certificate, solver=solver, timeout=timeout)
    _show(result, Reading(result.instance, "certificate"), as_json)


@reads_an_instance
def count(
    source: Input,
    by_size: Annotated[bool, Option("--by-size", help="Count each size too.")] = False,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Count the WSNMs exactly.

    \b
    Example:
      wsnm-check count specs/instances/two-sizes.txt --by-size
    """
    from wsnm_check.render.matchings import count_lines

    reading = source.read()
    result = wsnm_check.count(
        reading.instance, by_size=by_size, stability=stability, timeout=timeout
    )
    conclude(result, [summary(reading), *count_lines(result)], as_json, said=reading.notes)


@reads_an_instance
def enumerate(
    source: Input,
    limit: Annotated[int | None, Option(metavar="N", help="Stop after this many.")] = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """List the WSNMs, one a line, as they are found.

    \b
    Example:
      wsnm-check enumerate specs/instances/two-sizes.txt --limit 10
    """
    from wsnm_check.model import in_braces

    reading = source.read()
    matchings = wsnm_check.enumerate(
        reading.instance, limit=limit, stability=stability, timeout=timeout
    )
    if as_json:
        write('{"matchings": [')
    else:
        note(summary(reading))
    verdict: Verdict = "none"
    try:
        for matching in matchings:
            if as_json:
                write(f"{', ' if verdict == 'found' else ''}{json.dumps(matching)}")
            else:
                say([in_braces(matching)])
            verdict = "found"
    except wsnm_check.Undecided as why:
        verdict = "unknown"
        note(f"unknown: the list is incomplete: {why}")
    if as_json:
        notes = f', "notes": {json.dumps(reading.notes)}' if reading.notes else ""
        write(f'], "verdict": "{verdict}"{notes}}}\n')
    elif verdict == "none":
        note("none: there is no WSNM")
    finish(verdict)


def _warm_up_z3() -> None:
    from wsnm_check.smt.solver import warm_up

    warm_up()


def _show(result: "wsnm_check.Result", reading: "Reading", as_json: bool, *hints: str) -> NoReturn:
    from wsnm_check.render.matchings import result_lines

    conclude(
        result,
        () if as_json else [summary(reading), *result_lines(result)],
        as_json,
        *hints,
        said=reading.notes,
    )
