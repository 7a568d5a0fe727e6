"""The files that the benchmarks share. Each is written once, and removed at exit."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.algorithms.sparse_lists import sparse
from tests.benchmarks.timing import python
from wsnm_check import convert, generate

FOLDER = TemporaryDirectory()


@cache
def file(size, shape="complete"):
    """An instance with `size` people a side, and "complete", "random" or "banded" lists."""
    path = Path(FOLDER.name, f"{shape}-{size}.txt")
    instance = generate(size) if shape == "complete" else sparse(size, shape)
    convert(instance, "algmatch", output=path)
    return path


@cache
def named_file(size, format):
    """The complete instance as "json" or as typed lists, which are "paper"."""
    path = Path(FOLDER.name, f"{format}-{size}.txt")
    convert(file(size), format, output=path)
    return path


def python_parses(size, format):
    """Whether a new process with NumPy parses the named file into lists, and does nothing else."""
    lists = {
        "json": "[own for side in json.load(file).values() for own in side.values()]",
        "paper": "[line.partition(': ')[2].split(', ') for line in file if ':' in line]",
    }
    program = (
        f"import json, sys, numpy; file = open(sys.argv[1]); print(sum(map(len, {lists[format]})))"
    )
    return int(python("-c", program, named_file(size, format))) == 2 * size * size


def numpy_reads(size):
    """Whether a new process reads every integer of the complete file, and does nothing else."""
    # loadtxt is the quickest of NumPy's readers here, by a factor of two or more.
    program = "import sys, numpy; print(numpy.loadtxt(sys.argv[1], numpy.int32, skiprows=1).size)"
    return int(python("-c", program, file(size))) == 2 * size * (size + 1)
