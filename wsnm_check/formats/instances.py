"""Reading an instance from whatever the user has: the choice of reader."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Union

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.arrays import read_arrays
from wsnm_check.formats.csv_pair import read_csv_pair
from wsnm_check.formats.dicts import read_data, side_rows
from wsnm_check.formats.document import InputFile
from wsnm_check.formats.graphs import read_graph
from wsnm_check.formats.json_text import parse_json
from wsnm_check.formats.named_lists import from_rows
from wsnm_check.formats.names import FORMATS, NUMERIC_FORMATS
from wsnm_check.formats.numeric import read_numeric
from wsnm_check.formats.paper import opens_paper_notation, read_paper
from wsnm_check.formats.reading import Reading, excerpt
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError, one_of
from wsnm_check.support.files import PathLike

if TYPE_CHECKING:
    import networkx as nx

SideSource: TypeAlias = PathLike | Mapping[Any, Any] | NDArray[Any]
Source: TypeAlias = Union[Instance, SideSource, tuple[SideSource, SideSource], "nx.Graph[Any]"]

# JSON under a comment or a code fence is invalid, but the error to report is still that of JSON.
_JSON = re.compile(rb'\s*+(?:(?://|#|```).*+\s*+)*+(\{|\[\s*[\[{"\]])')
_NUMBERS = re.compile(r"^[ \t,;]*[0-9][0-9 \t,;]*(#.*|//.*)?$", re.MULTILINE)
_OPENING_BYTES = 1 << 16
_NEEDS_WOMEN = "CSV takes a file for each side; name the women's with --women FILE"


class ReadingOptions(TypedDict, total=False):
    """The keyword arguments of `load`, which every function that takes an instance takes too."""

    format: str | None
    women: SideSource | None
    order: Literal["file"] | None
    encoding: str | None


def read_instance(
    source: Source,
    *,
    format: str | None = None,
    women: SideSource | None = None,
    order: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read a file ("-" is standard input), dicts, NumPy arrays or a NetworkX graph.

    `women` is the second side where `source` holds only the men. `order="file"` keeps people in
    the order given, even if their names are numbered. `format` and `encoding` are detected.
    """
    reading = _read_source(source, format, women, order, encoding)
    if reading.notes == reading.instance.notes:
        return reading
    return replace(reading, instance=replace(reading.instance, notes=reading.notes))


def _read_source(
    source: Source,
    format: str | None,
    women: SideSource | None,
    order: str | None,
    encoding: str | None,
) -> Reading:
    if format is not None:
        one_of(format, FORMATS, "the format")
    keep_order = order is not None and bool(one_of(order, ["file"], "the order"))
    parts: list[Any] = [source]
    if women is not None:
        parts.append(women)
    elif isinstance(source, tuple | list) and len(source) == 2:
        parts = list(source)

    if all(isinstance(part, str | os.PathLike) for part in parts):
        if parts == ["-", "-"]:
            raise InputError("only one of the two files can be standard input")
        return read_documents(
            [InputFile.load(part, encoding) for part in parts], format, keep_order
        )
    if isinstance(source, Instance) and women is None:
        return Reading(source, "instance", source.notes)
    if format not in (None, "json"):
        raise InputError(f"the format {format} applies to files, not to Python objects")
    if all(isinstance(part, Mapping) for part in parts):
        return read_data(parts if len(parts) == 2 else source, "dict", None, keep_order)
    if all(isinstance(part, np.ndarray) for part in parts):
        return read_arrays(parts)
    networkx = sys.modules.get("networkx")  # Whoever holds a graph has imported it.
    if networkx and len(parts) == 1 and isinstance(source, networkx.Graph):
        return read_graph(parts[0], keep_order)
    found = " and ".join(type(part).__name__ for part in parts)
    raise InputError(f"an instance is given as paths, dicts, NumPy arrays or a graph, not {found}")


def read_documents(documents: Sequence[InputFile], format: str | None, keep_order: bool) -> Reading:
    """Read one file, or the men's and the women's."""
    if len(documents) == 1:
        reading = _read_one(documents[0], format, keep_order)
    elif format == "json" or (format is None and _JSON.match(documents[0].data)):
        sides = [side_rows(parse_json(document), document.file) for document in documents]
        reading = from_rows("json", sides, keep_order)
    elif format is None or format.startswith("csv"):
        reading = read_csv_pair(documents, format or "csv", keep_order)
    else:
        raise InputError(f"the {format} format holds both sides in one file; leave out --women")
    return reading.noting(note for document in documents for note in document.notes)


def _read_one(document: InputFile, format: str | None, keep_order: bool) -> Reading:
    if not document.data or document.data.isspace():
        raise InputError("is empty", document.file)
    family = format or _family(document)
    if family == "json":
        return read_data(parse_json(document), "json", document.file, keep_order)
    if family == "paper":
        return read_paper(document, keep_order, detecting=format is None)
    if family == "numeric" or family in NUMERIC_FORMATS:
        return read_numeric(document, format, keep_order)
    raise InputError(_NEEDS_WOMEN, document.file)


def _family(document: InputFile) -> str:
    """No file is valid in two families, so its opening is enough to tell them apart."""
    opening = document.data[:_OPENING_BYTES].decode(errors="ignore")
    if _JSON.match(document.data):
        return "json"
    if opens_paper_notation(opening):
        return "paper"
    if _NUMBERS.search(opening):
        return "numeric"
    lines = [line for line in opening.split("\n") if line.partition("#")[0].strip()]
    if lines and lines[0].lstrip()[0].isdigit():
        return "numeric"
    if not lines or any(":" in line for line in lines):
        return "paper"
    if any(delimiter in opening for delimiter in ",;\t"):
        return "csv"
    cause = f"is in no known format: it begins with {excerpt(lines[0])}"
    raise InputError(cause, document.file, opening.split("\n").index(lines[0]) + 1)
