"""Finding a stable matching in the ordinary sense, in which edges may cross.

On a circle (the roommates problem) there may be none, as there may under strong and super
stability, and with ties the question can be NP-complete. Audited instances are small, so one
exhaustive search serves every case.
"""

from wsnm_check.algorithms.gale_shapley import stable_matching
from wsnm_check.model import Instance, NumberedMatching, Stability, as_matching, from_lists
from wsnm_check.runtime.errors import Deadline

_SINGLE = -1
_Options = dict[int, set[int]]  # For each person not yet decided: possible partners, or `_SINGLE`.


def some_stable_matching(
    instance: Instance, stability: Stability, deadline: Deadline
) -> NumberedMatching | None:
    people = range(len(instance.people))
    if not instance.is_circle and (stability == "weak" or not instance.has_ties):
        # However ties are broken, a stable matching stays weakly stable.
        strict = [[other for tie in instance.preferences(one) for other in tie] for one in people]
        return stable_matching(from_lists(strict, instance.men_count))

    ranks = []
    for person in people:
        ties = [*instance.preferences(person), [_SINGLE]]
        ranks.append({other: rank for rank, tie in enumerate(ties) for other in tie})
    stack: list[tuple[_Options, list[tuple[int, int]]]] = [({p: set(ranks[p]) for p in people}, [])]
    while stack:
        deadline.check()
        options, pairs = stack.pop()
        if not options:
            return as_matching(pair for pair in pairs if pair[1] != _SINGLE)
        person = min(options, key=lambda one: len(options[one]))
        for partner in sorted(options[person], key=ranks[person].__getitem__, reverse=True):
            left = _after_pairing(options, person, partner, ranks, stability)
            if all(left.values()):
                stack.append((left, [*pairs, (person, partner)]))
    return None


def _after_pairing(
    options: _Options, person: int, partner: int, ranks: list[dict[int, int]], stability: Stability
) -> _Options:
    """What the others may still have, if none of them is to block with one of these two."""
    taken = {person, partner} - {_SINGLE}
    left = {one: own - taken for one, own in options.items() if one not in taken}
    for one in taken:
        held = ranks[one][person + partner - one]
        for rival in left.keys() & ranks[one].keys():
            gain, theirs = held - ranks[one][rival], ranks[rival]
            for option in [
                o for o in left[rival] if _blocks(gain, theirs[o] - theirs[one], stability)
            ]:
                left[rival].discard(option)
                left.get(option, set()).discard(rival)
    return left


def _blocks(gain: int, other_gain: int, stability: Stability) -> bool:
    least, most = sorted((gain, other_gain))
    return least > 0 if stability == "weak" else least >= 0 and (most > 0 or stability == "super")
