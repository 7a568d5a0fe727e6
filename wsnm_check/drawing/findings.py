"""What a picture says about a matching. Every judgement in it is the direct checker's."""

import random
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from wsnm_check.checking import direct
from wsnm_check.model import STABILITIES, Instance, NumberedMatching, Pair, Stability, Violation
from wsnm_check.support.errors import InputError, one_of

MOST_PEOPLE = 1000  # A line of more would pass the largest page that TeX and PDF allow.
MOST_EDGES = MOST_PEOPLE  # Only a broken matching comes near this.
MOST_STEPS = 50_000


MOST_UNCROSSED = 300
MOST_CROSSED = 100  # Less one for each uncrossed pair: those decide whether it is a WSNM.
CROWD = 30  # More blocking pairs than this are drawn lighter.


class Group(NamedTuple):
    """Pairs or people that are drawn alike, and their line in the legend."""

    style: str
    caption: str
    pairs: tuple[Pair, ...] = ()
    people: tuple[int, ...] = ()


@dataclass(frozen=True)
class Findings:
    verdict: str
    groups: tuple[Group, ...]
    notes: tuple[str, ...] = ()


def refuse_past(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise InputError(f"too large to draw: {count:,} {what}, and the limit is {limit:,}")


def examine(instance: Instance, matching: NumberedMatching, stability: Stability) -> Findings:
    refuse_past(MOST_PEOPLE, len(instance.people), "people")
    refuse_past(MOST_EDGES, len(matching), "edges")
    stability = one_of(stability, STABILITIES, "the stability")
    violations = direct.violations(instance, matching, "wsnm", stability)
    if any(violation.kind != "blocking" for violation in violations):
        return _broken(instance, matching, violations)

    uncrossed = list(direct.blocking_pairs(instance, matching, stability, only_uncrossed=True))
    blocking = direct.blocking_pairs(instance, matching, stability, only_uncrossed=False)
    crossed = sorted(set(blocking).difference(uncrossed))
    if uncrossed:
        verdict = "Not a WSNM"
    else:
        verdict = "A WSNM, but not an SSNM" if crossed else "A WSNM and an SSNM"
    groups = (
        _counted("edge", "matched pairs", matching),
        *_people(instance, matching),
        _sampled(
            "uncrossed" if len(uncrossed) <= CROWD else "uncrossed-thin",
            "noncrossing blocking pairs",
            uncrossed,
            MOST_UNCROSSED,
        ),
        _sampled(
            "crossed" if len(uncrossed) + len(crossed) <= CROWD else "crossed-faint",
            "blocking pairs that cross an edge",
            crossed,
            max(0, MOST_CROSSED - len(uncrossed)),
        ),
    )
    return Findings(f"{verdict} ({stability} stability)" if instance.has_ties else verdict, groups)


def _broken(
    instance: Instance, matching: NumberedMatching, faults: tuple[Violation, ...]
) -> Findings:
    def at_fault(kind: str) -> tuple[Pair, ...]:
        named = {pair for fault in faults if fault.kind == kind for pair in fault.pairs}
        return tuple(pair for pair in matching if named.issuperset(instance.named([pair])))

    unacceptable, crossing = at_fault("unacceptable"), at_fault("crossing")
    others = tuple(pair for pair in matching if pair not in unacceptable)
    marks = (
        _counted("unacceptable", "of them, not acceptable to each other", unacceptable),
        _counted("crossing", "of them, crossing another", crossing),
    )
    groups = (
        Group("edge", f"matched pairs: {len(matching):,}", others),
        *(group for group in marks if group.pairs),
        *_people(instance, matching),
    )
    unexamined = "Crossings and blocking pairs" if at_fault("matched-twice") else "Blocking pairs"
    notes = [f"{unexamined} were not looked for."]
    if len(faults) == direct.MOST_VIOLATIONS:
        notes.append(f"Only the first {len(faults)} faults are marked and counted.")
    return Findings("Not a WSNM: not a valid noncrossing matching", groups, tuple(notes))


def _people(instance: Instance, matching: NumberedMatching) -> list[Group]:
    edges_at = Counter(person for pair in matching for person in set(pair))
    single = tuple(person for person in range(len(instance.people)) if not edges_at[person])
    twice = tuple(person for person, edges in edges_at.items() if edges > 1)
    groups = [Group("single", f"single people: {len(single):,}", people=single)]
    if twice:
        caption = f"people matched more than once: {len(twice):,}"
        groups.append(Group("matched-twice", caption, people=twice))
    return groups


def _counted(style: str, what: str, pairs: tuple[Pair, ...]) -> Group:
    return Group(style, f"{what}: {len(pairs):,}", pairs)


def _sampled(style: str, what: str, pairs: list[Pair], room: int) -> Group:
    if len(pairs) <= room:
        return _counted(style, what, tuple(pairs))
    # The first few would all belong to the topmost men, and every k-th would make false patterns.
    drawn = tuple(sorted(random.Random(0).sample(pairs, room)))
    return Group(style, f"{what}: {len(pairs):,} ({room or 'none'} drawn)", drawn)
