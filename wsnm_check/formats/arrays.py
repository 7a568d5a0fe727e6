"""Instances as NumPy arrays: a row of ids for each person, best first."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.positions import from_id_arrays
from wsnm_check.formats.reading import Reading
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints


def read_arrays(arrays: Sequence[NDArray[Any]]) -> Reading:
    """Read the men's and the women's arrays, or the one array of a circle."""
    try:
        return _read(arrays)
    except InputError as error:
        with suppress(InputError):
            _read([array.T for array in arrays])
            error = InputError(f"{error.cause}; transposed, the arrays would be consistent")
        raise error from None


def _read(arrays: Sequence[NDArray[Any]]) -> Reading:
    lengths, ids = zip(*map(_lists, arrays), strict=True)
    return from_id_arrays("numpy", lengths, ids)


def _lists(array: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """The length of each row and all the ids, without the padding: -1, NaN or a mask."""
    if array.ndim != 2 or array.dtype.kind not in "iuf":
        found = f"a {array.ndim}-dimensional array of {array.dtype}"
        raise InputError(f"expected a two-dimensional array of ids, not {found}")
    values = np.asarray(array)
    present = (values != -1) & ~np.isnan(values) & ~np.ma.getmaskarray(array)
    ids = values[present]
    if array.dtype.kind == "f" and (ids != np.floor(ids)).any():
        raise InputError("the array is a score matrix; each row must list ids, best first")
    if (present[:, 1:] & ~present[:, :-1]).any():
        raise InputError("a row has a gap, as in a matrix of ranks; each must list ids, best first")
    return present.sum(axis=1), ids
