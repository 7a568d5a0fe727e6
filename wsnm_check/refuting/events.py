"""What a claim says at each point of a run."""

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.formula import FALSE, TRUE, Formula, LanguageError, NoRun
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.words import Step
from wsnm_check.refuting.finite_problem import FiniteProblem
from wsnm_check.refuting.finite_world import Config, Ending, FiniteState, FiniteWorld
from wsnm_check.refuting.moves import ENDLESS, Event, Transition


def without_a_run(claim: Claim, world: FiniteWorld) -> Formula | None:
    """What the claim says of this world, or None if that depends on the run."""
    try:
        return None if claim.kind in ("step", "state") else claim.about(FiniteProblem(world))
    except NoRun:
        return None


def at(claim: Claim, world: FiniteWorld, event: Event) -> Formula:
    """What the claim says of one event in a run: TRUE, if it is about another kind of event."""
    if claim.kind == "state" and isinstance(event, Config):
        return claim.about(FiniteState(world, event))
    if claim.kind == "step" and isinstance(event, Transition) and event.move.woman is not None:
        man, woman = world.persons[event.move.man], world.persons[event.move.woman]
        before, after = FiniteState(world, event.before), FiniteState(world, event.after)
        return claim.about(Step(before, man, woman, after))
    if claim.kind == "instance" and isinstance(event, Ending):
        return _at_the_end(claim, world, event)
    return TRUE


def _at_the_end(claim: Claim, world: FiniteWorld, ending: Ending) -> Formula:
    def said_of(ending: Ending) -> Formula:
        return claim.about(FiniteProblem(world, ending))

    reads = world.scans_reads
    formula = said_of(ending)
    # A variant may go round a loop any number of times and then stop, and no engine tries them all.
    if (
        claim.setting.variant != SCAN.name
        and reads < world.scans_reads
        and said_of(ENDLESS) is not FALSE
    ):
        raise LanguageError(
            "under a variant, a claim that uses `scans` must be false of every endless run, since "
            "a run may loop for as long as it likes and then stop"
        )
    return formula
