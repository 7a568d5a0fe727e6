"""How much input is accepted. A complete instance of 5000 a side takes under 0.5 GiB as JSON."""

from wsnm_check.runtime.errors import InputError

MAX_BYTES = 2 * 2**30
MAX_LINES = 20_000_000
MAX_PEOPLE = 2_000_000
MAX_NESTING = 64
MAX_YAML_ITEMS = 100_000_000  # With aliases written out.
MAX_PYTHON_BYTES = 20 * 2**20  # Python's own parser needs a few hundred bytes for each.


def check_people(count: int, file: str | None, line: int | None = None) -> None:
    if count > MAX_PEOPLE:
        raise InputError(f"{count:,} people are more than the limit of {MAX_PEOPLE:,}", file, line)
