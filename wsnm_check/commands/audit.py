"""Hunt for an instance on which another program answers wrongly."""

from collections.abc import Callable, Sequence
from typing import Any

from wsnm_check.formats import FORMATS, WRITABLE_FORMATS
from wsnm_check.instances.audit_hunt import Hunt
from wsnm_check.instances.audit_instances import Scope
from wsnm_check.instances.audit_programs import Command, Function
from wsnm_check.instances.audit_referee import GoalSpelling, audit_goal
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.output.claim_results import Audit
from wsnm_check.runtime.errors import Deadline, InputError, at_least, one_of
from wsnm_check.runtime.files import PathLike, make_folder


def audit(
    program: Sequence[str] | Callable[[dict[str, Any]], Any],
    goal: GoalSpelling,
    *,
    format: str = "json",
    size: int = 6,
    samples: int = 100,
    ties: bool = False,
    complete: bool = False,
    equal_sides: bool = False,
    circle: bool = False,
    stdin: bool = False,
    ids_from: int = 1,
    stability: Stability = "weak",
    seed: int = 0,
    timeout: float | None = None,
    run_timeout: float = 10,
    corpus: PathLike | None = None,
    save: PathLike | None = None,
) -> Audit:
    """Try a program on every tiny instance, on stored ones and on samples, and shrink a failure.

    Args:
        program: The words of a command, with "{}" for the path of the instance, which prints a
            matching or `none`, or writes that to the path that replaces "{out}". Or a function from
            an instance, as a dict, to a matching or None.
        goal: What the program claims to find: "stable", a stable matching in the ordinary sense,
            whose edges may cross; "wsnm" or "any", a noncrossing matching that no uncrossed pair
            blocks; "max" or "min" ("maximum", "minimum"), a largest or smallest of those; or
            "ssnm", a noncrossing matching that no pair blocks.
        format: The format in which a command gets the instance. "contest" implies `complete` and
            `equal_sides`, and "roommates" implies `circle`.
        size: The most people a side, or in all on a circle, in a sample.
        samples: How many random instances to try.
        ties: Try lists with ties too. A stability other than "weak" implies it.
        complete: Try only complete lists.
        equal_sides: Try only as many men as women, or on a circle an even number of people.
        circle: Try one group on a circle (the roommates problem), and not two sides.
        stdin: Give a command the instance on standard input. It then needs no "{}".
        ids_from: Where the ids in the instance and in the answer start: 0 or 1.
        stability: Which pairs block when there are ties: "weak", "strong" or "super".
        seed: The same seed gives the same samples.
        timeout: Seconds after which the whole audit ends with the verdict "unknown".
        run_timeout: Seconds after which one run counts as a hang.
        corpus: A folder of saved counterexamples to try too.
        save: A folder in which to keep the counterexample.

    Returns:
        An `Audit`. Its verdict is "refuted", with a `counterexample`, after a wrong answer, a
        crash, a hang or unreadable output. "no-counterexample" speaks only of the instances tried.

    Raises:
        InputError: If the command cannot be started, or the arguments contradict each other.

    >>> audit(lambda instance: [], "wsnm").counterexample.explanation
    'It answered {}. m1 and w1 block: m1 is single, w1 is single, and no edge crosses them.'
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    written = FORMATS[one_of(format, WRITABLE_FORMATS, "the format")]
    circle = circle or "two sides" not in written.writes
    scope = Scope(
        size=at_least(size, 2 if circle else 1, "the size"),
        ties=ties or stability != "weak",  # Without ties the stabilities do not differ.
        complete=complete or written.is_square,
        equal_sides=equal_sides or written.is_square,
        circle=circle,
    )
    if circle and "a circle" not in written.writes:
        raise InputError(f"the {format} format cannot hold a circle; json and roommates can")
    if scope.ties and not written.has_ties:
        raise InputError(f"the {format} format cannot hold ties; choose another --format")
    if not run_timeout > 0:
        raise InputError(f"the run timeout must be a positive number of seconds, not {run_timeout}")
    if stdin and callable(program):
        raise InputError("a function takes the instance as its argument; leave out stdin")
    at_least(ids_from, 0, "the first id", most=1)
    hunt = Hunt(
        goal=audit_goal(goal),
        program=Function(program, ids_from)
        if callable(program)
        else Command(program, format, stdin, ids_from),
        scope=scope,
        stability=stability,
        samples=at_least(samples, 0, "the number of samples"),
        seed=at_least(seed, 0, "the seed"),
        run_timeout=run_timeout,
        deadline=deadline,
    )
    return hunt.run(corpus, None if save is None else make_folder(save))
