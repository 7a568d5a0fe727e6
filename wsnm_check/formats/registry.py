"""Every format, once. Detection, writing, the command line and the tests all read this table.

To add a format, write a module with the functions of `FormatModule`, and give it an entry.
Modules are named here and imported on first use, so that `--help` loads none of them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

if TYPE_CHECKING:
    from wsnm_check.formats.reading import Reading, Request, Resemblance


class FormatModule(Protocol):
    """Formats that differ only in detail share a module, which then tells them apart."""

    def resemblance(self, request: "Request") -> "Resemblance":
        """How far the opening of the files looks like this format. It must be quick."""

    def read(self, request: "Request") -> "Reading":
        """The reading, or an `InputError` with the reason why there is none."""


class Format(NamedTuple):
    name: str
    module: str  # Below this package.
    writes: tuple[Literal["two sides", "a circle"], ...] = ()  # Nothing, if it is only read.
    has_names: bool = True  # If not, people are m1, m2, ... by position.
    has_ties: bool = True
    is_square: bool = False  # Whether it holds only equal sides with complete lists.
    suffixes: tuple[str, ...] = ()  # Of an output file, which imply this format.
    readings: tuple[str, ...] = ()  # Further values of --format, each of which settles a doubt.

    @property
    def code(self) -> FormatModule:
        return import_module(f"{__package__}.{self.module}")


_CSV_READINGS = (
    "csv-rows",
    "csv-columns",
    "csv-ranks",
    "csv-rows-from-0",
    "csv-rows-from-1",
    "csv-columns-from-0",
    "csv-columns-from-1",
)

# Detection asks in this order, and stops at a format that is certain.
REGISTRY = (
    Format("json", "json_text", ("two sides", "a circle"), suffixes=(".json",)),
    Format("algmatch", "numeric_formats", ("two sides",), has_names=False),
    Format("matchingproblems", "numeric_formats", ("two sides",), has_names=False),
    Format("smti", "numeric_formats", ("two sides",), has_names=False),
    Format("glasgow", "numeric_formats", ("two sides",), has_names=False),
    Format("libstablematching", "numeric_formats", ("two sides",), has_names=False),
    Format("roommates", "numeric_formats", ("a circle",), has_names=False),
    Format(
        "contest",
        "numeric_formats",
        ("two sides",),
        has_names=False,
        has_ties=False,
        is_square=True,
    ),
    Format("python", "python_text"),
    Format("yaml", "yaml_text", ("two sides", "a circle"), suffixes=(".yaml", ".yml")),
    Format("paper", "typed_text", ("two sides", "a circle")),
    Format(
        "csv",
        "table_layouts",
        ("two sides",),
        has_ties=False,
        suffixes=(".csv",),
        readings=_CSV_READINGS,
    ),
    Format("xlsx", "table_layouts"),
)

FORMATS = {name: entry for entry in REGISTRY for name in (entry.name, *entry.readings)}
WRITABLE_FORMATS = tuple(entry.name for entry in REGISTRY if entry.writes)


def format_of_output(name: str) -> str | None:
    """The format that the suffix of a file to write implies, if any."""
    return next((entry.name for entry in REGISTRY if name.lower().endswith(entry.suffixes)), None)
