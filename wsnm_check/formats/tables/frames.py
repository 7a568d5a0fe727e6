"""pandas frames as tables, so that they are read by the same rules as files."""

from typing import Any

import numpy as np

from wsnm_check.formats.tables.table import Table
from wsnm_check.runtime.errors import InputError


def table_of(frame: Any, name: str) -> Table:
    """The table that `to_csv` would write, less the labels that pandas made up."""
    if frame.ndim == 1:
        frame = frame.to_frame("preferences" if frame.name is None else frame.name)
    has_header = not _is_made_up(frame.columns)
    header = [" ".join(map(str, one)) if isinstance(one, tuple) else one for one in frame.columns]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [list(map(_cell, row)) for row in values]
    if not _is_made_up(frame.index):
        levels = frame.index.nlevels
        keys = ([*key] if levels > 1 else [key] for key in frame.index)
        rows = [[*key, *row] for key, row in zip(keys, rows, strict=True)]
        labels = header if has_header else [f"choice {k + 1}" for k in range(len(header))]
        header, has_header = [*frame.index.names, *labels], True
    return Table.of_values(name, [header] * has_header + rows)


def check_labels(frame: Any, name: str) -> None:
    """Numbers over columns of numbers may be people, as after `pivot`, or count the choices."""
    if frame.ndim == 1 or _is_made_up(frame.columns) or frame.columns.dtype.kind not in "iuf":
        return
    if all(kind.kind in "iuf" for kind in frame.dtypes):
        ways = (
            "give format='csv-columns' if each is somebody's list, or to_numpy() if each row is"
            if _is_made_up(frame.index)
            else "give format='csv-ranks' if it holds ranks, or 'csv-rows' if each row lists ids"
        )
        cause = f"its columns are numbered, and may be people or choices; {ways}"
        raise InputError(cause, name)


def _is_made_up(index: Any) -> bool:
    return index.nlevels == 1 and index.name is None and list(index) == list(range(len(index)))


def _cell(value: object) -> object:
    """A list in a cell is written out as Python would, which the reader of cells knows."""
    if not isinstance(value, list | tuple | np.ndarray):
        return value
    items = (
        str(_cell(item)) if isinstance(item, list | tuple) else _quoted(str(item)) for item in value
    )
    return f"[{', '.join(items)}]"


def _quoted(name: str) -> str:
    return f"'{name}'" if '"' in name else f'"{name}"'
