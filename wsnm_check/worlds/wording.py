"""Reading a claim back to its author, and noticing when it has come to nothing."""

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.definitions import Lists, Step
from wsnm_check.logic.formula import TRUE
from wsnm_check.logic.mistakes import blaming
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.logic.world import Person
from wsnm_check.support.errors import InputError
from wsnm_check.worlds.notation import in_words
from wsnm_check.worlds.worded import WordedWorld
from wsnm_check.worlds.worded_subjects import WordedLists, WordedProblem, WordedState


def wording(claim: Claim) -> str:
    """Its formula, with its assumption. A mistake in it is an `InputError`."""
    world = WordedWorld(claim.setting)
    try:
        with blaming(claim):
            text = in_words(claim.body(_subject(claim, world)))
            if claim.setting.assuming is None:
                return text
            return f"{text}, assuming {in_words(claim.setting.admits(WordedLists(world, '')))}"
    except NotFirstOrder as why:
        return f"It has no one formula, since {why}. `refute` works one out for each size."


def emptiness(claim: Claim) -> str | None:
    """Why a yes to this claim would not be a yes to what its author meant, if that can be seen."""
    world, where = WordedWorld(claim.setting), "{}:{}".format(*claim.place)
    try:
        formula = claim.body(_subject(claim, world))
    except InputError:
        raise
    except (Exception, SystemExit, NotFirstOrder):  # If it is a mistake, an engine will say which.
        return None
    if formula is TRUE:
        return (
            f"Its function, at {where}, comes to `true` without looking at the instance, so it "
            "says nothing. `claims --show` prints what each claim comes to."
        )
    if world.unused and claim.body.tests_for_none:
        return (
            f"Its function, at {where}, asks for someone's `partners` and never ranges over them. "
            "That domain is never None: write `matching.single(p)` for someone with no partner."
        )
    return None


def _subject(claim: Claim, world: WordedWorld) -> Lists:
    if claim.kind == "state":
        return WordedState(world, "M")
    if claim.kind == "step":
        before, after = WordedState(world, "before"), WordedState(world, "after")
        world.bound += ["man", "woman"]
        return Step(before, Person(world, "man", "man"), Person(world, "woman", "woman"), after)
    return WordedProblem(world)
