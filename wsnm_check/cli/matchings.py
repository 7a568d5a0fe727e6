"""Commands about the matchings of one instance."""

import json
import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.answers import read_aloud, show, showing_an_unsaved_result
from wsnm_check.cli.inputs import Input, reads_an_instance, summary
from wsnm_check.cli.output import conclude, finish, note, say, write
from wsnm_check.support.progress import progress

if TYPE_CHECKING:
    from wsnm_check.results.base import Verdict


@reads_an_instance
def solve(
    source: Input,
    trace: Annotated[bool, Option("--trace", help="Print a table of the steps.")] = False,
    no_certify: Annotated[
        bool, Option("--no-certify", help="Use the direct checker alone, without Z3.")
    ] = False,
    force_z3: opt.ForceZ3Flag = False,
    certificate: opt.CertificateFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Find a WSNM on two lines, and check it.

    A WSNM (weakly stable noncrossing matching) has no two edges that cross, and no blocking pair
    whose own edge would cross none of them. This runs the scan, the algorithm of Ruangwises and
    Itoh, which goes down the line of men and lets each propose.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check solve small.json --trace
    """
    if not no_certify:
        _warm_up_z3()
    reading = read_aloud(source, as_json, certificate)
    with showing_an_unsaved_result(reading, as_json):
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
    show(result, reading, as_json, *hints)


@reads_an_instance
def certify(
    source: Input,
    matching: Annotated[str, Argument(metavar="MATCHING", help=opt.MATCHING_HELP)],
    claim: Annotated[
        Literal["wsnm", "ssnm", "stable", "maximum", "minimum", "any", "max", "min"],
        Option(help="What it is claimed to be. In a stable matching, edges may cross."),
    ] = "wsnm",
    why: opt.WhyFlag = None,
    force_z3: opt.ForceZ3Flag = False,
    certificate: opt.CertificateFlag = None,
    save_proof: opt.SaveProofFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Check that a matching is what it is claimed to be.

    A WSNM (weakly stable noncrossing matching) has no two edges that cross, and no blocking pair
    whose own edge would cross none of them. An SSNM (strongly stable noncrossing matching) has no
    crossing and no blocking pair at all.

    \b
    Example:
      wsnm-check generate --size 3 -o small.json
      wsnm-check certify small.json "{(m2,w1),(m3,w2)}" --why m1,w1
    """
    _warm_up_z3()
    reading = read_aloud(source, as_json, certificate, save_proof, matching)
    with showing_an_unsaved_result(reading, as_json):
        result = wsnm_check.certify(
            reading.instance,
            matching,
            claim,
            why=why,
            save_proof=save_proof,
            force_z3=force_z3,
            stability=stability,
            timeout=timeout,
            certificate=certificate,
        )
    show(result, reading, as_json)


@reads_an_instance
def search(
    source: Input,
    goal: opt.GoalFlag,
    engine: Annotated[
        Literal["auto", "z3", "direct"],
        Option(help="auto is direct where that exists, confirmed by a second engine."),
    ] = "auto",
    with_pairs: Annotated[
        list[str] | None,
        Option("--with", metavar="PAIR", help="Require this pair, such as m1,w2. May be repeated."),
    ] = None,
    without_pairs: Annotated[
        list[str] | None,
        Option("--without", metavar="PAIR", help="Forbid this pair. May be repeated."),
    ] = None,
    why: opt.WhyFlag = None,
    certificate: opt.CertificateFlag = None,
    save_proof: opt.SaveProofFlag = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Find a maximum WSNM or an SSNM, or show that there is none.

    A WSNM (weakly stable noncrossing matching) has no two edges that cross, and no blocking pair
    whose own edge would cross none of them. An SSNM (strongly stable noncrossing matching) has no
    crossing and no blocking pair at all.

    \b
    Example:
      wsnm-check generate --size 8 -o eight.json
      wsnm-check search eight.json --goal max
      wsnm-check search eight.json --goal any --with m1,w2
    """
    reading = read_aloud(source, as_json, certificate, save_proof)
    with showing_an_unsaved_result(reading, as_json):
        result = wsnm_check.search(
            reading.instance,
            goal,
            engine=engine,
            with_pairs=with_pairs or (),
            without_pairs=without_pairs or (),
            why=why,
            save_proof=save_proof,
            stability=stability,
            timeout=timeout,
            certificate=certificate,
        )
    show(result, reading, as_json)


def recheck(
    certificate: Annotated[
        str,
        Argument(
            metavar="CERTIFICATE",
            help="A file written by --certificate, or a folder written by prove --save-proof.",
        ),
    ],
    solver: Annotated[
        Literal["z3", "cvc5"] | None,
        Option(help="Run this solver, however large the instance. Default: Z3 if it is small."),
    ] = None,
    save_proof: opt.SaveProofFlag = None,
    use_proof: Annotated[
        str | None,
        Option(metavar="FOLDER", help="Check the proof that --save-proof wrote. Runs no solver."),
    ] = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Check a certificate or saved theorems again, trusting no verdict.

    \b
    Example:
      wsnm-check generate --size 8 -o eight.json
      wsnm-check search eight.json --goal max --certificate max.json --save-proof proof
      wsnm-check recheck max.json
      wsnm-check recheck max.json --use-proof proof
    """
    with showing_an_unsaved_result(None, as_json):
        result = wsnm_check.recheck(
            certificate, solver=solver, timeout=timeout, save_proof=save_proof, use_proof=use_proof
        )
    if isinstance(result, wsnm_check.Report):
        conclude(result, as_json)
    show(result, None, as_json)


@reads_an_instance
def count(
    source: Input,
    by_size: Annotated[bool, Option("--by-size", help="Count each size too.")] = False,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Count the WSNMs (weakly stable noncrossing matchings) exactly.

    \b
    Example:
      wsnm-check generate --size 8 -o eight.json
      wsnm-check count eight.json --by-size
    """
    reading = read_aloud(source, as_json)
    result = wsnm_check.count(
        reading.instance, by_size=by_size, stability=stability, timeout=timeout
    )
    show(result, reading, as_json)


@reads_an_instance
def enumerate(
    source: Input,
    limit: Annotated[int | None, Option(metavar="N", help="Stop after this many.")] = None,
    stability: opt.StabilityFlag = "weak",
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """List the WSNMs (weakly stable noncrossing matchings), one a line, as they are found.

    \b
    Example:
      wsnm-check generate --size 8 -o eight.json
      wsnm-check enumerate eight.json --limit 10
    """
    from wsnm_check.model import in_braces

    reading = source.read()
    with progress():
        matchings = wsnm_check.enumerate(
            reading.instance, limit=limit, stability=stability, timeout=timeout
        )
    if as_json:
        write('{"matchings": [')
    else:
        note(summary(reading))
    verdict: Verdict = "none"
    try:
        # The JSON is one unfinished line, which a status on the same terminal would erase.
        with nullcontext() if as_json and sys.stdout.isatty() else progress("Listing"):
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
