"""Claims on one real instance and the real code. Every counterexample shown comes from here."""

from functools import cached_property

import numpy as np

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.finite import Config, Ending
from wsnm_check.logic.formula import FALSE, TRUE
from wsnm_check.logic.moves import Event, Move, Transition, at, without_a_run
from wsnm_check.logic.real import RealWorld
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.spec import Spec
from wsnm_check.model import Instance, NumberedMatching, in_braces
from wsnm_check.refuting.runs import ScanRun, VariantRuns
from wsnm_check.refuting.shapes import is_on_lines
from wsnm_check.results.claims import Counterexample
from wsnm_check.support.deadline import NEVER, Deadline

_MOST_LISTED = 8


class Trial:
    """Judges claims in the setting of `first`. With `check_rules`, it checks the trace too."""

    def __init__(
        self,
        spec: Spec,
        first: Claim,
        instance: Instance,
        deadline: Deadline = NEVER,
        *,
        check_rules: bool = True,
    ) -> None:
        deadline.check()
        self._spec, self._first, self._instance = spec, first, instance
        self._setting = first.setting
        self._world = RealWorld(instance, first.setting.stability, deadline)
        self._check_rules = check_rules

    @cached_property
    def is_admitted(self) -> bool:
        """Whether the instance meets the claims' assumptions."""
        setting, instance = self._setting, self._instance
        if setting.is_circle:
            fits = _is_such_a_circle(instance, setting)
        else:
            fits = is_on_lines(instance, ties=setting.ties, complete=setting.complete)
        if not fits:
            return False
        with self._spec.blaming(self._first):
            return setting.admits(Lists(self._world)) is TRUE

    def fails(self, claim: Claim) -> bool:
        return self._failure(claim) is not False

    def counterexample(self, claim: Claim) -> Counterexample | None:
        failure = self._failure(claim)
        if failure is False:
            return None
        sentences, matching = ([], None) if failure is True else self._describe(failure)
        for notion, found in self._world.listed.items():
            sentences.append(self._listing(notion.upper(), found))
        picks = cycle = None
        if isinstance(failure, Ending) and failure.final is None:
            picks, cycle = map(self._men, self._loop())
        return Counterexample(
            instance=self._instance,
            explanation=" ".join(sentences) or "The claim is false of these lists.",
            stability=claim.setting.stability,
            matching=None if matching is None else self._instance.named(matching),
            picks=picks,
            cycle=cycle,
        )

    def _failure(self, claim: Claim) -> Event | bool:
        """The first event at which the claim fails, or else whether it fails without any run."""
        if not self.is_admitted:
            return False
        with self._spec.blaming(claim):
            if (formula := without_a_run(claim, self._world)) is not None:
                return formula is FALSE
        run = self._run  # A fault in the real scan is not the spec's.
        with self._spec.blaming(claim):
            return next((e for e in run.events() if at(claim, self._world, e) is FALSE), False)

    @cached_property
    def _run(self) -> ScanRun | VariantRuns:
        if self._setting.variant != SCAN.name:
            return VariantRuns(self._world, self._spec.rules(self._setting.variant))
        run = ScanRun(self._world)
        if self._check_rules:
            run.check_against(SCAN)
        return run

    def _loop(self) -> tuple[list[Move], list[Move]]:
        assert isinstance(self._run, VariantRuns)
        assert self._run.loop
        return self._run.loop

    def _describe(self, event: Event) -> tuple[list[str], NumberedMatching | None]:
        if isinstance(event, Transition):
            man, woman = (self._instance.people[k or 0] for k in event.move[:2])
            matching = event.before.matching
            text = f"{self._after(event.before)}, M = {self._braces(matching)}"
            return [f"{text}, and {man} proposes to {woman}."], matching
        if isinstance(event, Config):
            pending = ", ".join(self._instance.people[man] for man in sorted(event.pending))
            text = (
                f"{self._after(event)}, M = {self._braces(event.matching)} and S = {{{pending}}}."
            )
            return [text], event.matching
        if event.final is not None:
            matching = event.final.matching
            return [f"The run stops at step {event.scans} with {self._braces(matching)}."], matching
        lead, cycle = self._loop()
        picks = ", ".join(self._men(lead + cycle + cycle))
        states = " → ".join(self._braces(move.matching) for move in [cycle[-1], *cycle])
        return [f"The order of picks {picks}, ... never ends: {states}."], cycle[-1].matching

    def _after(self, config: Config) -> str:
        scanned = ", ".join(self._men(self._run.moves_to(config)))
        return f"After scanning {scanned}" if scanned else "At the start"

    def _listing(self, notion: str, found: list[NumberedMatching]) -> str:
        if not found:
            return f"There is no {notion}."
        shown = ", ".join(map(self._braces, found[:_MOST_LISTED]))
        more = f" and {len(found) - _MOST_LISTED} more" if len(found) > _MOST_LISTED else ""
        return (
            f"The {notion}s are {shown}{more}." if found[1:] else f"The only {notion} is {shown}."
        )

    def _men(self, moves: list[Move]) -> tuple[str, ...]:
        return tuple(self._instance.people[move.man] for move in moves)

    def _braces(self, matching: NumberedMatching) -> str:
        return in_braces(self._instance.named(matching))


def _is_such_a_circle(instance: Instance, setting: Setting) -> bool:
    """Whether somebody is on it, and the lists are as strict, complete and two-sided as assumed."""
    if not instance.is_circle or instance.has_ties > setting.ties:
        return False
    people = len(instance.people)
    possible = people * (people - 1) // 2
    if setting.two_sided:
        import networkx as nx

        if not nx.is_bipartite(nx.Graph(instance.pairs())):
            return False
        # If it is complete, the first person lists the whole of the other side.
        other_side = int(np.diff(instance.starts)[:1].sum())
        possible = other_side * (people - other_side)
    return people > 0 and (not setting.complete or instance.pair_count == possible)
