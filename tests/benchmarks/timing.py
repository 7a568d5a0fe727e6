"""Timing ours beside a baseline."""

import json
import os
import subprocess
import sys
import time
from statistics import median


def timed(function):
    start = time.perf_counter()
    answer = function()
    return time.perf_counter() - start, answer


def side_by_side(ours, baseline, repeats):
    """Median seconds for each, in alternation. Raises if they differ, or either is False."""
    seconds = [], []
    for _ in range(repeats):
        given = []
        for function, times in zip((ours, baseline), seconds, strict=True):
            took, answer = timed(function)
            times.append(took)
            given.append(answer)
        if given[0] != given[1] or given[0] is False:
            raise AssertionError(f"ours answered {given[0]}, and the baseline {given[1]}")
    return median(seconds[0]), median(seconds[1])


def python(*arguments, **environment):
    """The standard output of a new Python process, which must succeed."""
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, check=True, env=os.environ | environment
    ).stdout


def wsnm_check(*arguments, **environment):
    return python("-m", "wsnm_check", *arguments, **environment)


def answers(key, expected, *arguments):
    """A function that runs a command, and tells whether its JSON has `expected` under `key`."""
    return lambda: json.loads(wsnm_check(*arguments, "--json"))[key] == expected


def peak_bytes(*arguments):
    """The peak resident memory of a command. A go-between keeps our own out of the figure."""
    program = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], capture_output=True, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * int(python("-c", program, sys.executable, "-m", "wsnm_check", *arguments))


def row(work, ours, baseline, *, at_most=None, faster=None, unit="s"):
    """Print a line of a Markdown table. The target is a cost `at_most`, or a speed-up `faster`."""
    if faster:
        ratio, target, is_met = (
            f"{float(f'{baseline / ours:.3g}'):g}× faster",
            f"{faster}×",
            baseline / ours >= faster,
        )
    else:
        ratio, target, is_met = (
            f"{ours / baseline:.3g}× the cost",
            f"≤ {at_most}×",
            ours / baseline <= at_most,
        )
    cells = [
        work,
        f"{ours:.3g} {unit}",
        f"{baseline:.3g} {unit}",
        ratio,
        target,
        "met" if is_met else "missed",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
