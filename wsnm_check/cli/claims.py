"""Commands about claims, and about other programs."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Annotated, Literal, NoReturn

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.output import conclude, say, write_json


def claims(spec: opt.SpecArgument = None, as_json: opt.JsonFlag = False) -> None:
    """List the claims, with their sources and expected verdicts.

    \b
    Example:
      wsnm-check claims
    """
    from wsnm_check.render.claims import listing_lines

    with _keeping_stray_output_aside():
        listed = wsnm_check.claims(spec)
    if as_json:
        write_json(listed.to_dict())
    else:
        say(listing_lines(listed.claims))


def prove(
    spec: opt.SpecArgument = None,
    claims: opt.ClaimsFlag = None,
    solver: opt.SolverFlag = "z3",
    variant: opt.VariantFlag = None,
    export: Annotated[
        str | None, Option(metavar="FOLDER", help="Write the obligations here, in SMT-LIB.")
    ] = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Prove claims for every size. Default: those that carry a proof.

    \b
    Example:
      wsnm-check prove --claim lemma-1
    """
    with _keeping_stray_output_aside():
        report = wsnm_check.prove(
            spec, claims, solver=solver, variant=variant, timeout=timeout, export=export
        )
    _show(report, as_json)


def refute(
    size: opt.SizeFlag,
    spec: opt.SpecArgument = None,
    claims: opt.ClaimsFlag = None,
    engine: Annotated[
        Literal["z3", "hypothesis", "exhaustive"],
        Option(help="z3 and exhaustive cover every instance up to the size; hypothesis samples."),
    ] = "z3",
    variant: opt.VariantFlag = None,
    samples: opt.SamplesFlag = 1000,
    seed: opt.SeedFlag = 0,
    save: opt.SaveFlag = None,
    jobs: opt.JobsFlag = 1,
    scheduler: opt.SchedulerFlag = None,
    checkpoint: opt.CheckpointFlag = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Look for a smallest counterexample. Default: to the claims expected to be true.

    \b
    Example:
      wsnm-check refute --claim scan-is-maximum --size 3
    """
    with _keeping_stray_output_aside():
        report = wsnm_check.refute(
            spec,
            claims,
            size=size,
            engine=engine,
            variant=variant,
            samples=samples,
            seed=seed,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
            save=save,
        )
    _show(report, as_json)


def audit(
    command: Annotated[
        list[str], Argument(metavar="-- COMMAND... {}", help="{} becomes the path of an instance.")
    ],
    goal: Annotated[
        Literal["wsnm", "max", "ssnm"], Option(help="What the program claims to find.")
    ],
    format: Annotated[
        str, Option(metavar="NAME", help="The format that the program reads.")
    ] = "json",
    size: Annotated[int, Option(metavar="N", help="People a side.")] = 6,
    samples: opt.SamplesFlag = 100,
    with_ties: Annotated[bool, Option("--with-ties", help="Try lists with ties too.")] = False,
    complete: Annotated[bool, Option("--complete", help="Try complete lists only.")] = False,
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
    from wsnm_check.render.claims import audit_lines

    with _keeping_stray_output_aside():
        result = wsnm_check.audit(
            command,
            goal,
            format=format,
            size=size,
            samples=samples,
            ties=with_ties,
            complete=complete,
            stability=stability,
            seed=seed,
            timeout=timeout,
            run_timeout=run_timeout,
            corpus=corpus,
            save=save,
        )
    conclude(result, audit_lines(result), as_json)


def replay(
    folder: Annotated[
        str | None, Argument(metavar="[FOLDER]", help="Default: the built-in corpus.")
    ] = None,
    spec: Annotated[
        str | None,
        Option(metavar="SPEC.py", help="Run this spec file, not the one that an entry names."),
    ] = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Run saved counterexamples again.

    \b
    Example:
      wsnm-check replay
    """
    with _keeping_stray_output_aside():
        report = wsnm_check.replay(folder, spec=spec, timeout=timeout)
    _show(report, as_json)


def _show(report: "wsnm_check.Report", as_json: bool) -> NoReturn:
    from wsnm_check.render.claims import report_lines

    conclude(report, report_lines(report), as_json)


@contextmanager
def _keeping_stray_output_aside() -> Iterator[None]:
    """Keep what a spec prints out of the result, and Hypothesis's caches out of this folder."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="wsnm-check-") as folder, redirect_stdout(sys.stderr):
        os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", folder)
        yield
