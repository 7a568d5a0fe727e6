"""Look for a smallest counterexample to each claim."""

from dataclasses import replace
from pathlib import Path

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.rules import Rules
from wsnm_check.logic.spec import ClaimChoice, SpecSource, read_spec
from wsnm_check.output.claim_results import ClaimResult, Report, worst
from wsnm_check.refuting.corpus import save_refutation
from wsnm_check.refuting.engines import ENGINES, RefutingEngine
from wsnm_check.refuting.meaning import check_meaning
from wsnm_check.refuting.plan import Plan
from wsnm_check.refuting.rounds import search
from wsnm_check.runtime.checkpoint import CLAIMS
from wsnm_check.runtime.deadline import Deadline
from wsnm_check.runtime.dispatcher import MOST_SAMPLES, Dispatcher
from wsnm_check.runtime.errors import InputError, at_least, one_of
from wsnm_check.runtime.files import PathLike, make_folder


def refute(
    spec: SpecSource | None = None,
    claims: ClaimChoice | None = None,
    *,
    size: int,
    engine: RefutingEngine | None = None,
    variant: Rules | str | None = None,
    samples: int = 1000,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    save: PathLike | None = None,
) -> Report:
    """Look for a smallest instance on which each claim is false.

    Args:
        spec: A spec file, which is run as code; or a claim, or a list of claims, made with
            `wsnm_check.language`. The default is the built-in claims.
        claims: The claims to take, or their names. The default is those expected to be true.
        size: The most people on a side, or in all on a circle.
        engine: "z3" and "exhaustive" cover every instance, the fewest people first. "hypothesis"
            tries about `samples` random ones, drawn from `seed`. The default is Z3, and the others
            for a claim that Z3 cannot take.
        variant: A changed algorithm, or its name, to use in place of the scan.
        timeout: Seconds after which the claims still open are `unknown`.
        jobs: The number of local processes to use.
        scheduler: The address of a Dask cluster to use instead.
        checkpoint: A file that records finished jobs, from which the same search resumes.
        save: A folder in which to keep the counterexamples, for `replay`.

    Returns:
        A `Report`. Each of its `claims` is `refuted`, with a `counterexample`; `no-counterexample`,
        with the `bound` or the number of `samples`; or `unknown`, with the `reason`.

    Raises:
        InputError: An argument is wrong, or a claim has a mistake, whose file and line it gives.
        Disagreement: Z3 and the real code disagree, which is a bug in wsnm-check.

    >>> refute(claims=["ssnm-exists"], size=3).claims[0].counterexample.instance.people
    ('m1', 'm2', 'w1', 'w2')
    """
    deadline = Deadline(timeout)
    plan = Plan(
        one_of("z3" if engine is None else engine, ENGINES, "the engine"),
        at_least(size, 1, "the size"),
        at_least(samples, 1, "the number of samples", MOST_SAMPLES),
        at_least(seed, 0, "the seed"),
    )
    loaded = read_spec(spec, claims)
    chosen = loaded.chosen(variant)
    for claim in chosen:
        check_meaning(claim)
    notes = loaded.notes(chosen, variant)
    stays = [claim.name for claim in chosen if not claim.can_travel]
    if stays and (at_least(jobs, 1, "the number of jobs") > 1 or scheduler is not None):
        jobs, scheduler = 1, None
        notes.append(
            f"The search ran in this process alone: {stays[0]} has no one formula, and uses a "
            "class or an object of which another process may not get a faithful copy."
        )
    folder = None if save is None else make_folder(save)
    identity = {
        "command": "refute",
        CLAIMS: [claim.name for claim in chosen],
        "variant": variant.name if isinstance(variant, Rules) else variant,
        **{key: getattr(plan, key) for key in ("engine", "size", "samples", "seed")},
    }
    with Dispatcher(identity, deadline, jobs, scheduler, checkpoint) as dispatcher:
        results = search(chosen, plan, dispatcher, deadline, may_switch=engine is None)

    notes += dispatcher.notes
    for number, claim in enumerate(chosen if folder else ()):
        try:
            assert folder
            results[number] = _saved(results[number], claim, loaded.file, plan, folder)
        except InputError as error:
            notes.append(f"The counterexample to {claim.name} was not saved: {error}.")
    if loaded.names_the_code:
        from wsnm_check.proving.code_verdict import OF_A_VARIANT, sampled

        is_the_scan = loaded.is_the_scan(variant)
        results.append(sampled(plan, engine, deadline) if is_the_scan else OF_A_VARIANT)
    is_sampled = "hypothesis" in (plan.engine, *(result.engine for result in results))
    return Report(
        verdict=worst(results, "no-counterexample"),
        claims=tuple(results),
        engine=plan.engine,
        seed=seed if is_sampled else None,
        notes=tuple(notes),
    )


def _saved(
    result: ClaimResult, claim: Claim, file: str | None, plan: Plan, folder: Path
) -> ClaimResult:
    if (found := result.counterexample) is None:
        return result
    engine, variant = result.engine or plan.engine, claim.setting.variant
    path = save_refutation(
        folder,
        claim.name,
        variant,
        file,
        found,
        engine,
        plan.seed,
        in_memory=claim.scope is None and file is None,
    )
    return replace(result, counterexample=replace(found, saved=path))
