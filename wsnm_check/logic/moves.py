"""Running the rules in a finite world, and what a claim says at each point of a run."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.definitions import State, Step
from wsnm_check.logic.finite import Config, Ending, FiniteProblem, FiniteState, FiniteWorld, NoRun
from wsnm_check.logic.formula import FALSE, TRUE, Formula, LanguageError, as_formula, or_false
from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.logic.world import Person
from wsnm_check.model import NumberedMatching

ENDLESS = Ending(None, inf)


class Move(NamedTuple):
    """One scan: a proposal, or a skip if there is no woman."""

    man: int
    woman: int | None
    matching: NumberedMatching  # M and S afterwards.
    pending: frozenset[int]

    def applied_to(self, config: Config) -> Config:
        ended = set(config.matching).difference(self.matching)
        return Config(self.matching, self.pending, config.parted | ended)


class Transition(NamedTuple):
    before: Config
    move: Move
    after: Config


Event = Config | Transition | Ending


def start(world: FiniteWorld) -> Config:
    return Config((), frozenset(range(world.men_count)))


class _Forgetful(FiniteState):
    """Moves are looked up by M and S, so the rules must not depend on anything else."""

    def parted(self, man: Person, woman: Person) -> Formula:
        raise LanguageError("the rules of a variant cannot use `parted`")


def moves(rules: Rules, world: FiniteWorld, config: Config) -> Iterator[tuple[Formula, Move]]:
    """The moves that may come next, each with the condition under which it can."""
    state = _Forgetful(world, config)
    men, women = world.persons[: world.men_count], world.persons[world.men_count :]
    for m, man in enumerate(men):
        scanned = rules.may_scan(state, man)
        if scanned is FALSE:
            continue
        if (condition := scanned & rules.is_content(state, man)) is not FALSE:
            yield condition, Move(m, None, config.matching, frozenset(range(m + 1, len(men))))
        for w, woman in enumerate(women, len(men)):
            if (condition := scanned & rules.may_propose(state, man, woman)) is not FALSE:
                kept = [pair for pair in config.matching if pair[0] != m and pair[1] != w]
                pending = frozenset(
                    k for k, other in enumerate(men) if _stays(rules, state, man, woman, other)
                )
                yield condition, Move(m, w, tuple(sorted([*kept, (m, w)])), pending)


def _stays(rules: Rules, state: State, man: Person, woman: Person, other: Person) -> bool:
    pending = as_formula(rules.pending_after(state.untied, man, woman, other))
    if pending is not TRUE and pending is not FALSE:
        raise LanguageError(
            "`pending_after` may depend on positions and on M, but not on the lists"
        )
    return pending is TRUE


def may_stop(rules: Rules, world: FiniteWorld, config: Config) -> Formula:
    return rules.is_final(_Forgetful(world, config))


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
        return as_formula(or_false(claim.about, FiniteProblem(world, ending)))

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
