"""Commands about claims."""

from typing import Annotated, Literal

from typer import Argument, Option

import wsnm_check
from wsnm_check.cli import options as opt
from wsnm_check.cli.output import conclude, keeping_stray_output_aside, present


def claims(
    spec: opt.SpecArgument = None,
    show: Annotated[bool, Option("--show", help="Print the formula that each comes to.")] = False,
    as_json: opt.JsonFlag = False,
) -> None:
    """List the claims, with their sources and expected verdicts.

    A claim is a statement about all instances, such as a lemma or a conjecture. Some are built in,
    and a spec file states your own in Python.

    \b
    Example:
      wsnm-check claims
    """
    with keeping_stray_output_aside():
        listed = wsnm_check.claims(spec, show=show)
    present(listed, as_json)


def prove(
    spec: opt.SpecArgument = None,
    claims: opt.ClaimsFlag = None,
    solver: Annotated[
        Literal["z3", "cvc5"] | None, Option(help="Ask this one first, and take no other's word.")
    ] = None,
    variant: opt.VariantFlag = None,
    infer: Annotated[bool, Option("--infer", help="Search for missing invariants.")] = False,
    save_proof: Annotated[
        str | None, Option(metavar="FOLDER", help="Save the checked proofs here.")
    ] = None,
    use_proof: Annotated[
        str | None, Option(metavar="FOLDER", help="Check these saved proofs, with no solver.")
    ] = None,
    export: Annotated[
        str | None, Option(metavar="FOLDER", help="Write the obligations here, in SMT-LIB.")
    ] = None,
    timeout: opt.TimeoutFlag = None,
    as_json: opt.JsonFlag = False,
) -> None:
    """Prove claims for every size. Default: those expected to be true.

    `wsnm-check claims` lists them. A proof is split into obligations, each a question to a solver.

    \b
    Example:
      wsnm-check prove --claim lemma-1
    """
    with keeping_stray_output_aside():
        report = wsnm_check.prove(
            spec,
            claims,
            solver=solver,
            variant=variant,
            infer=infer,
            timeout=timeout,
            export=export,
            save_proof=save_proof,
            use_proof=use_proof,
        )
    conclude(report, as_json)


def refute(
    size: opt.SizeFlag,
    spec: opt.SpecArgument = None,
    claims: opt.ClaimsFlag = None,
    engine: Annotated[
        Literal["z3", "hypothesis", "exhaustive"] | None,
        Option(
            help="z3 and exhaustive cover every instance up to the size; hypothesis samples. "
            "Default: z3, and the others for a claim that it cannot take."
        ),
    ] = None,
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
    with keeping_stray_output_aside():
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
    conclude(report, as_json)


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
    with keeping_stray_output_aside():
        report = wsnm_check.replay(folder, spec=spec, timeout=timeout)
    conclude(report, as_json)
