"""Reading an instance from whatever the user has: the choice of reader."""

import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Union

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.arrays import read_arrays
from wsnm_check.formats.detection import read_files
from wsnm_check.formats.graphs import read_graph
from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.nested.dicts import read_data
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.registry import FORMATS
from wsnm_check.formats.request import Request
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError, one_of
from wsnm_check.support.files import PathLike

if TYPE_CHECKING:
    import networkx as nx

SideSource: TypeAlias = PathLike | Mapping[Any, Any] | NDArray[Any]
Source: TypeAlias = Union[Instance, SideSource, tuple[SideSource, SideSource], "nx.Graph[Any]"]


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
        files = [InputFile.load(part, encoding) for part in parts]
        return read_files(Request(files, format, keep_order))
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
