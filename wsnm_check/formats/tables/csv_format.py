"""CSV: a file for each side."""

import numpy as np

from wsnm_check.formats.list_text import ListStyle, as_file, by_side, list_texts
from wsnm_check.formats.nested.dicts import stands_against_numbers
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.formats.tables.pair import read_csv_pair
from wsnm_check.formats.tables.table import as_cell
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError


def resemblance(request: Request) -> Resemblance:
    has_cells = len(request.files) > 1 or any(mark in request.files[0].opening for mark in ",;\t")
    return Resemblance.FAINT if has_cells else Resemblance.NONE


def read(request: Request) -> Reading:
    if len(request.files) == 1:
        cause = "CSV takes a file for each side; name the women's with --women FILE"
        raise InputError(cause, request.files[0].file)
    return read_csv_pair(request.files, request.format or "csv", request.keep_order)


def write(instance: Instance, format: str) -> tuple[str, ...]:
    if stands_against_numbers(instance):
        raise InputError("the csv format cannot hold numbered names out of order; json can")
    cells = [as_cell(name) for name in instance.people]
    lists = list_texts(instance, cells, ListStyle(","))
    rows = [f"{cell},{row}" if row else cell for cell, row in zip(cells, lists, strict=True)]
    longest = int(np.diff(instance.starts).max(initial=1))
    header = ",".join(["name", *(f"choice {k}" for k in range(1, longest + 1))])
    return tuple(as_file([header, *own]) for own in by_side(instance, rows).values())
