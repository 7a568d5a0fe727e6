"""Hunt for an instance on which another program answers wrongly."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from wsnm_check.auditing.programs import Command, Function, Misbehaviour
from wsnm_check.auditing.referee import AUDIT_GOALS, AuditGoal, Referee
from wsnm_check.formats import WRITABLE_FORMATS, instance_from_json, read_instance
from wsnm_check.model import STABILITIES, Instance, Stability
from wsnm_check.refuting.sampling import first_failure
from wsnm_check.refuting.shapes import is_on_lines, tiny_instances
from wsnm_check.refuting.shrinking import shrink
from wsnm_check.results.claims import Audit, Counterexample
from wsnm_check.stored import corpus as stored
from wsnm_check.strategies import instances
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, at_least, one_of
from wsnm_check.support.files import PathLike, make_folder
from wsnm_check.support.locations import SPECS

_MOST_ANSWER_SHOWN = 2000


def audit(
    program: Sequence[str] | Callable[[dict[str, Any]], Any],
    goal: AuditGoal,
    *,
    format: str = "json",
    size: int = 6,
    samples: int = 100,
    ties: bool = False,
    complete: bool = False,
    stability: Stability = "weak",
    seed: int = 0,
    timeout: float | None = None,
    run_timeout: float = 10,
    corpus: PathLike | None = None,
    save: PathLike | None = None,
) -> Audit:
    """Try a program on all tiny instances, the corpus, and `samples` from Hypothesis.

    `program` is a command, with "{}" for the instance's path, or a function from an instance as a
    dict to a matching or None. A crash, unreadable output, or no answer in `run_timeout` seconds
    is a finding too. The first finding is shrunk.

    >>> audit(lambda instance: [], "wsnm").counterexample.explanation
    'It answered {}. m1 and w1 block: m1 is single, w1 is single, and no edge crosses them.'
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    goal = one_of(goal, AUDIT_GOALS, "the goal")
    format = one_of(format, WRITABLE_FORMATS, "the format")
    size, seed = at_least(size, 1, "the size"), at_least(seed, 0, "the seed")
    samples = at_least(samples, 0, "the number of samples")
    if not run_timeout > 0:
        raise InputError(f"the run timeout must be a positive number of seconds, not {run_timeout}")
    run = Function(program) if callable(program) else Command(program, format)
    folder = None if save is None else make_folder(save)
    ties = ties or stability != "weak"  # Without ties the stabilities do not differ.
    outcomes: dict[Instance, Counterexample | None] = {}

    def judge(instance: Instance) -> Counterexample | None:
        deadline.check()
        try:
            answer = run(instance, min(run_timeout, deadline.remaining()))
        except Misbehaviour as fault:
            if fault.finding == "hang":
                deadline.check()  # Then it was our time that ran out, not the program's.
            return Counterexample(
                instance=instance,
                explanation=str(fault),
                stability=stability,
                finding=fault.finding,
                answered=fault.text[:_MOST_ANSWER_SHOWN],
            )
        objection = Referee(instance, goal, stability, deadline).objection(answer.matching)
        return objection and replace(objection, answered=answer.text[:_MOST_ANSWER_SHOWN])

    def test(instance: Instance) -> Counterexample | None:
        if instance not in outcomes and is_on_lines(instance, ties=ties, complete=complete):
            outcomes[instance] = judge(instance)
        return outcomes.get(instance)

    result = partial(Audit, goal=goal, seed=seed)
    fixed = [*tiny_instances(min(size, 2), ties=ties, complete=complete), *_stored(corpus)]
    try:
        found = next(filter(None, map(test, fixed)), None)
        if not found and samples:
            strategy = instances(size, min_size=1, ties=ties, complete=complete)
            failing = first_failure(strategy, lambda instance: bool(test(instance)), samples, seed)
            found = outcomes[failing] if failing else None
    except Undecided as why:
        reason = (
            f"The audit is incomplete: {why}. It had answered {len(outcomes):,} instances rightly."
        )
        return result(verdict="unknown", reason=reason, samples=len(outcomes))
    if not found:
        reason = f"Sampled: it answered {len(outcomes):,} instances rightly."
        return result(verdict="no-counterexample", reason=reason, samples=len(outcomes))

    found = shrink(found, test)
    if folder:
        expected = Referee(found.instance, goal, stability, Deadline()).expected()
        path = stored.save(
            folder, f"audit-{goal}", found, "audit", seed, goal=goal, expected=expected
        )
        found = replace(found, saved=path)
    reason = f"It fails on an instance of {len(found.instance.people)} people."
    return result(verdict="refuted", reason=reason, samples=len(outcomes), counterexample=found)


def _stored(folder: PathLike | None) -> Iterator[Instance]:
    for path in sorted((SPECS / "instances").glob("*.txt")):
        yield read_instance(path).instance
    for place in filter(None, (stored.BUILT_IN, folder)):
        for path, entry in stored.entries(place):
            yield instance_from_json(entry, str(path))
