"""Look for a smallest counterexample to each claim."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from wsnm_check.jobs.dispatcher import MOST_SAMPLES, Dispatcher
from wsnm_check.logic.spec import read_spec
from wsnm_check.refuting.plan import ENGINES, Plan, RefutingEngine
from wsnm_check.refuting.rounds import confirmed, search_in_rounds
from wsnm_check.refuting.tally import Tally
from wsnm_check.results.claims import Report, worst
from wsnm_check.stored.corpus import save_refutation
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, at_least, one_of
from wsnm_check.support.files import PathLike, make_folder


def refute(
    spec: PathLike | None = None,
    claims: Sequence[str] | None = None,
    *,
    size: int,
    engine: RefutingEngine = "z3",
    variant: str | None = None,
    samples: int = 1000,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    save: PathLike | None = None,
) -> Report:
    """Search instances of up to `size` people a side, or `size` in all on a circle.

    By default it takes the claims that are expected to be true. `z3` and `exhaustive` cover every
    instance, the fewest people first; `hypothesis` tries about `samples` of them.

    >>> refute(claims=["ssnm-exists"], size=3).claims[0].counterexample.instance.people
    ('m1', 'm2', 'w1', 'w2')
    """
    deadline, engine = Deadline(timeout), one_of(engine, ENGINES, "the engine")
    plan = Plan(
        engine,
        at_least(size, 1, "the size"),
        at_least(samples, 1, "the number of samples", MOST_SAMPLES),
        at_least(seed, 0, "the seed"),
    )
    loaded = read_spec(spec)
    chosen = [claim for claim in loaded.select(claims, variant) if claims or claim.expected]
    if not chosen:
        raise InputError("no claim here is expected to be true; name one with --claim", str(spec))
    folder = None if save is None else make_folder(save)
    identity = {
        "command": "refute",
        "list of claims": [claim.name for claim in chosen],
        "spec": loaded.file and hashlib.sha256(loaded.file.text.encode()).hexdigest(),
        "variant": variant,
        **vars(plan),
    }

    tallies = {claim.name: Tally(claim) for claim in chosen}
    interruption = None
    edition = loaded.built_in_edition(chosen)
    with Dispatcher(identity, deadline, jobs, scheduler, checkpoint, edition) as dispatcher:
        try:
            search_in_rounds(dispatcher, plan, loaded, variant, tallies)
        except Undecided as why:
            interruption = str(why)

    results = []
    for tally in tallies.values():
        found = confirmed(loaded, tally, deadline)
        if found and folder:
            claim, file = tally.claim, loaded.file and loaded.file.path
            path = save_refutation(
                folder, claim.name, claim.setting.variant, file, found, engine, seed
            )
            found = replace(found, saved=path)
        results.append(tally.result(plan, found, interruption))
    return Report(
        verdict=worst(results, "no-counterexample"),
        claims=tuple(results),
        engine=engine,
        seed=seed if engine == "hypothesis" else None,
        notes=dispatcher.notes,
    )
