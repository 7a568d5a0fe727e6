"""Instances with ties that have an SSNM, which random ones almost never do."""

import numpy as np

from wsnm_check.model import build_instance, numbered_names


def with_ties(size, length, kind, *, women=None, ties=0.3, singles=0.05, seed=0, banded=False):
    """Lists of about `length`. The `kind` is "random", "planted" or "spoilt".

    A planted instance has an SSNM under every stability: no two of its single people list each
    other, and one end of every other pair strictly prefers their partner. A spoilt one is the same,
    except that two people near the bottom now like each other best, so it seldom has one.
    """
    random, women = np.random.default_rng(seed), women or size
    edges = min(size, women) if length >= women else round(min(size, women) * (1 - singles))
    his, hers = (np.sort(random.choice(side, edges, replace=False)) for side in (size, women))
    listed = random.random((size, women)) < length / women
    if banded:
        near = np.interp(np.arange(size), his, hers)
        listed = abs(near[:, None] - np.arange(women)) <= length / 2
    scores = random.random((2, size, women))  # His of her, and hers of him. Lower is better.
    held = np.full(size, np.inf), np.full(women, np.inf)
    if kind != "random":
        held[0][his], held[1][hers] = random.random((2, edges)) / 2
        limits = np.stack(np.broadcast_arrays(held[0][:, None], held[1][None, :]))
        listed &= np.isfinite(limits).any(axis=0)
        he_refuses = np.where(np.isfinite(limits).all(axis=0), scores[0] < 0.5, limits[0] < 1)
        scores = random.random(scores.shape)
        scores = np.where([he_refuses, ~he_refuses], limits + scores, scores)
        listed[his, hers], scores[:, his, hers] = True, limits[:, his, hers]
    if kind == "spoilt":
        listed[his[-2], hers[-4]], scores[:, his[-2], hers[-4]] = True, -1

    starts, choices, ranks = [0], [], []
    for first, rows, values, own in (
        (size, listed, scores[0], held[0]),
        (0, listed.T, scores[1].T, held[1]),
    ):
        for row, value, partner in zip(rows, values, own, strict=True):
            order = np.flatnonzero(row)[np.argsort(value[row])]
            ends_a_tie = (random.random(len(order)) >= ties) | np.isin(value[order], (partner, -1))
            starts.append(starts[-1] + len(order))
            choices.append(first + order)
            ranks.append(np.cumsum(ends_a_tie) - ends_a_tie)
    names = numbered_names(size + women, size)
    return build_instance(names, size, np.array(starts), *map(np.concatenate, (choices, ranks)))


def by_algmatch(instance, stability):
    """A function that gives algmatch's stable matching, or None if it finds that there is none."""
    from algmatch import StableMarriageProblemWithTies

    men, people = instance.men_count, len(instance.people)

    def lists(side, first_listed):
        return {
            k: [[other - first_listed + 1 for other in tie] for tie in instance.preferences(person)]
            for k, person in enumerate(side, 1)
        }

    given = {"men": lists(range(men), men), "women": lists(range(men, people), 0)}

    def solve():
        problem = StableMarriageProblemWithTies(dictionary=given, stability_type=stability)
        if (found := problem.get_stable_matching()) is None:
            return None
        return instance.numbered([pair for pair in found["man_sided"].items() if pair[1]])

    return solve
