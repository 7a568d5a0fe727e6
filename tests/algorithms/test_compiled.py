from math import inf

import pytest
from hypothesis import example, given

from tests.helpers import stabilities, two_lines
from wsnm_check import generate, load
from wsnm_check.algorithms.gale_shapley import engagements
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.algorithms.scan import trace
from wsnm_check.algorithms.staircase import successors
from wsnm_check.runtime import hot_loops
from wsnm_check.trusted.reference_ssnm import find_ssnm


def everything(lists, stability, compile_from):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hot_loops, "COMPILE_FROM", compile_from)
        assert hasattr(hot_loops.compiled_if_large(successors, 0), "py_func") == (compile_from == 0)
        instance = load(lists)
        dag = PathDag(instance, stability)
        return (
            instance,
            instance.mirror.tolist(),
            trace(instance),
            dag.extreme(longest=True),
            dag.extreme(longest=False),
            dag.count_by_size(),
            engagements(instance, "strong" if stability == "weak" else stability),
            find_ssnm(instance, stability),
        )


@given(two_lines, stabilities)
@example(generate(70, women_size=140, seed=1), "weak")
@example(generate(60, density=0.2, ties=0.1, seed=2), "strong")
def test_interpreted_equals_compiled(instance, stability):
    lists = instance.to_dict()
    assert everything(lists, stability, inf) == everything(lists, stability, 0)
