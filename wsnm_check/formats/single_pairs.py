"""Pairs that a question names one at a time, as in `--why m1,w2` and `--with m1,w2`."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from wsnm_check.formats import matching_reading, parse_matching
from wsnm_check.model import Instance, Pair
from wsnm_check.runtime.errors import InputError

PairSource: TypeAlias = str | Iterable[Any]  # Text such as "m1,w2" or "(m1,w2)", or two names.


def read_pair(source: PairSource, instance: Instance, flag: str) -> Pair:
    pairs = _read(source, instance, flag)
    if len(pairs) != 1:
        raise InputError(f"takes one pair, not {len(pairs)}", flag)
    return pairs[0]


def read_pairs(
    sources: str | Iterable[PairSource] | None, instance: Instance, flag: str
) -> tuple[Pair, ...]:
    """The distinct pairs, in order. One text may hold several, in the paper's notation."""
    if isinstance(sources, Mapping):
        sources = sources.items()
    if sources is None:
        return ()
    if isinstance(sources, str) or not isinstance(sources, Iterable):
        sources = [sources]
    return tuple(sorted({pair for source in sources for pair in _read(source, instance, flag)}))


def _read(source: PairSource, instance: Instance, flag: str) -> tuple[Pair, ...]:
    try:
        if isinstance(source, str):
            pairs = parse_matching(source, instance, flag)
        else:
            pairs = matching_reading([source], instance).pairs
    except InputError as error:
        raise InputError(error.cause, flag) from None
    if not pairs:  # A script's empty variable must not turn into a search without conditions.
        raise InputError("needs a pair, such as m1,w2", flag)
    return pairs
