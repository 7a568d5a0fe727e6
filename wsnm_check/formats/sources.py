"""Reading an instance from whatever the user has: the choice of reader."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Union

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.arrays import read_arrays
from wsnm_check.formats.detection import read_files
from wsnm_check.formats.graphs import read_graph
from wsnm_check.formats.input_file import instance_file
from wsnm_check.formats.nested.dicts import read_data
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.registry import FORMATS
from wsnm_check.formats.request import Request
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError, one_of
from wsnm_check.runtime.files import PathLike

if TYPE_CHECKING:
    import networkx as nx

# A pandas frame is a source too. It has no type here, as pandas is not a dependency.
SideSource: TypeAlias = PathLike | Mapping[Any, Any] | Sequence[Any] | NDArray[Any]
Source: TypeAlias = Union[Instance, SideSource, tuple[SideSource, SideSource], "nx.Graph[Any]"]
_SIDE_COUNTS: tuple[Literal["one", "two"], ...] = ("one", "two")


class ReadingOptions(TypedDict, total=False):
    """The keyword arguments of `load`, which every function that takes an instance takes too."""

    format: str | None
    women: SideSource | None
    order: Literal["file"] | None
    encoding: str | None
    sides: Literal["one", "two"] | None


def read_instance(
    source: Source,
    *,
    format: str | None = None,
    women: SideSource | None = None,
    order: str | None = None,
    encoding: str | None = None,
    sides: Literal["one", "two"] | None = None,
) -> Reading:
    """Read whatever `load` does, and say in which format it came."""
    request = Request(
        format=None if format is None else one_of(format, FORMATS, "the format"),
        keep_order=order is not None and bool(one_of(order, ["file"], "the order")),
        sides=None if sides is None else one_of(sides, _SIDE_COUNTS, "the number of sides"),
    )
    parts: list[Any] = [source]
    if women is not None:
        parts.append(women)
    elif isinstance(source, tuple | list) and len(source) == 2:
        parts = parts if isinstance(source[0], tuple | list | Mapping) else list(source)

    if all(isinstance(part, str | os.PathLike) for part in parts):
        if parts == ["-", "-"]:
            raise InputError("only one of the two files can be standard input")
        reading = read_files(request._replace(files=[instance_file(p, encoding) for p in parts]))
    else:
        reading = _read_objects(parts, request)
    if sides is not None and reading.instance.is_circle != (sides == "one"):
        held = "a circle" if reading.instance.is_circle else "two sides"
        raise InputError(f"the instance is given as {held}; leave out --sides")
    if reading.notes == reading.instance.notes:
        return reading
    return replace(reading, instance=replace(reading.instance, notes=reading.notes))


def _read_objects(parts: list[Any], request: Request) -> Reading:
    source = parts[0]
    if isinstance(source, Instance) and len(parts) == 1:
        return Reading(source, "instance", source.notes)
    if all(map(is_frame, parts)):
        return _read_frames(parts, request)
    if request.format not in (None, "json"):
        raise InputError(f"the format {request.format} applies to files, not to Python objects")
    if all(isinstance(part, Mapping | list | tuple) for part in parts):
        return read_data(parts, [None] * len(parts), "dict", request)
    if all(isinstance(part, np.ndarray) for part in parts):
        return read_arrays(parts)
    networkx = sys.modules.get("networkx")  # Whoever holds a graph has imported it.
    if networkx and len(parts) == 1 and isinstance(source, networkx.Graph):
        return read_graph(source, request.keep_order)
    found = " and ".join(type(part).__name__ for part in parts)
    raise InputError(
        f"an instance is given as paths, dicts, arrays, frames or a graph, not {found}"
    )


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # Whoever holds a frame has imported it.
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def _read_frames(frames: list[Any], request: Request) -> Reading:
    from wsnm_check.formats.tables.format import read_tables
    from wsnm_check.formats.tables.frames import check_labels, table_of

    if request.format is not None and FORMATS[request.format].name != "csv":
        raise InputError(f"the format {request.format} applies to files, not to frames")
    names = ["<frame>"] if len(frames) == 1 else ["<the men's frame>", "<the women's frame>"]
    for frame, name in zip(frames, names, strict=True):
        if request.format in (None, "csv"):
            check_labels(frame, name)
    return read_tables(list(map(table_of, frames, names)), request)
