"""The peak memory of a whole process, against its budget."""

from tests.benchmarks.inputs import file
from tests.benchmarks.timing import peak_bytes, row, wsnm_check


def memory():
    for words in (["solve"], ["search", "--goal", "max"]):
        name = f"Peak memory of `{' '.join(words)}`"
        for path in (file(1000), file(10_000, "random")):
            wsnm_check(*words, path)  # Compiling is measured apart.
        per_entry = peak_bytes(*words, file(3000)) / (2 * 3000**2)
        row(f"{name} per entry, n = 3000", per_entry, 64, at_most=1, unit="B")
        sparse = peak_bytes(*words, file(10_000, "random")) / 1e6
        row(f"{name}, n = 10,000 with lists of 10", sparse, 400, at_most=1, unit="MB")


BENCHMARKS = (memory,)
