"""The recurrence on a circle, in process: beside the Z3 engine, and beside itself."""

import random
from functools import cache
from statistics import median

from tests.benchmarks.timing import row, side_by_side, timed
from wsnm_check import count, generate, reduce, search

SEEDS = range(5)


@cache
def complete(size, seed):
    return generate(size, family="circle", seed=seed)


def seconds(task, size, seeds=SEEDS):
    """The median over instances. The first run loads the compiled code, and is not counted."""
    search(complete(100, 0), "min", engine="direct")
    instances = [complete(size, seed) for seed in seeds]
    return median(timed(lambda i=i: task(i))[0] for i in instances)


def maximum(instance):
    return search(instance, "max", engine="direct").size


def minimum(instance):
    return search(instance, "min", engine="direct").size


def circle_beside_z3():
    """Z3 may take many minutes. If it is stopped, the true ratio is larger than the one shown."""
    ours, instance = seconds(maximum, 100, SEEDS[:1]), complete(100, 0)
    z3s, result = timed(lambda: search(instance, "max", engine="z3", timeout=60))
    low, high = result.bounds or (result.size, result.size)
    if not low <= maximum(instance) <= high:
        raise AssertionError(f"Z3 puts the maximum between {low} and {high}")
    stopped = ", stopped unfinished" * (result.verdict == "unknown")
    row(f"Maximum, complete circle of 100: beside Z3{stopped}", ours, z3s, faster=100)


def circle_recurrence():
    counting, largest = seconds(count, 100), seconds(maximum, 100)
    row("Count, circle of 100: beside the maximum", counting, largest, at_most=3)
    row("Count, circle of 100: beside the minimum", counting, seconds(minimum, 100), at_most=3)
    row("Maximum, circle of 200: beside 100", seconds(maximum, 200), largest, at_most=100)


def circle_count_growth():
    large, small = (seconds(count, size, SEEDS[:1]) for size in (200, 100))
    row("Count, circle of 200: beside 100", large, small, at_most=100)


def circle_auto():
    """Puzzles that Z3 solves at once, and on which the direct engine may waste its budget."""
    chance = random.Random(0)
    for clauses, goal in (6, "max"), (40, "any"), (40, "ssnm"), (80, "any"):
        variables = range(1, clauses // 4 + 3)
        formula = [
            [chance.choice((1, -1)) * one for one in chance.sample(variables, 3)]
            for _ in range(clauses)
        ]
        puzzle = reduce(formula, "ssnm" if goal == "ssnm" else "wsnm").instance

        def verdict(engine, puzzle=puzzle, goal=goal):
            return search(puzzle, goal, engine=engine).verdict

        row(
            f"`--goal {goal}`, {clauses} clauses as a circle: auto beside Z3",
            *side_by_side(lambda: verdict("auto"), lambda: verdict("z3"), 3),
            at_most=2,
        )


BENCHMARKS = (circle_beside_z3, circle_recurrence, circle_count_growth, circle_auto)
