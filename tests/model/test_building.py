"""Building an instance, against a plain reading of the same lists."""

from math import inf
from random import Random

import pytest

from wsnm_check.model.building import from_lists
from wsnm_check.runtime import hot_loops


def random_list(random, others, density, ties):
    groups = []
    for other in random.sample(others, len(others)):
        if random.random() < density:
            if not groups or random.random() >= ties:
                groups.append([])
            groups[-1].append(other)
    return groups


@pytest.mark.parametrize("compile_from", [0, inf])
@pytest.mark.parametrize("ties", [0, 0.5])
@pytest.mark.parametrize("density", [0.5, 0.99, 1])
@pytest.mark.parametrize(("men", "women"), [(0, 0), (0, 3), (2, 0), (1, 1), (3, 300), (30, 20)])
def test_lists_keep_their_mutual_entries(men, women, density, ties, compile_from, monkeypatch):
    monkeypatch.setattr(hot_loops, "COMPILE_FROM", compile_from)
    random, people = Random(0), range(men + women)
    lists = [
        random_list(random, people[men:] if person < men else people[:men], density, ties)
        for person in people
    ]
    listed = {(person, other) for person in people for tie in lists[person] for other in tie}
    instance = from_lists(lists, men)

    assert instance.dropped == sum(pair[::-1] not in listed for pair in listed)
    for person in people:
        ties_left = (sorted(q for q in tie if (q, person) in listed) for tie in lists[person])
        assert instance.preferences(person) == list(filter(None, ties_left))
        entries = instance.entries(person)
        assert instance.partners[entries].tolist() == sorted(instance.partners[entries])
        assert (instance.partners[instance.mirror[entries]] == person).all()
    assert instance.mirror[instance.mirror].tolist() == list(range(len(instance.mirror)))
