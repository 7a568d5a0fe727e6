"""Run `python -m tests.benchmarks [NAME ...]` from the top folder, with the benchmark extra.

Each module here may list, in `BENCHMARKS`, functions that print rows of the table.
"""

import compileall
import os
import pkgutil
import platform
import sys
from importlib import import_module
from pathlib import Path

import wsnm_check
from tests.benchmarks.inputs import FOLDER


def benchmarks_by_name():
    by_name = {}
    for found in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if found.name != "__main__":
            module = import_module(f"tests.benchmarks.{found.name}")
            for benchmark in getattr(module, "BENCHMARKS", ()):
                if by_name.setdefault(benchmark.__name__, benchmark) is not benchmark:
                    sys.exit(f"two benchmarks are named {benchmark.__name__}")
    return by_name


def main(names):
    by_name = benchmarks_by_name()
    if unknown := set(names) - set(by_name):
        sys.exit(f"unknown: {', '.join(unknown)}; choose among {', '.join(by_name)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Ours | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|")
    compileall.compile_dir(Path(wsnm_check.__file__).parent, quiet=1)  # As an installation does.
    for name in names or by_name:
        by_name[name]()


if __name__ == "__main__":
    with FOLDER:
        main(sys.argv[1:])
