"""A checksum of all that a value reaches, which is equal in any two processes for equal values."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from types import CodeType, FunctionType, GeneratorType
from typing import Any
from weakref import WeakKeyDictionary

from wsnm_check.freezing.code import is_library
from wsnm_check.freezing.pickling import CACHED_FUNCTION, Blank, ValuePickler
from wsnm_check.freezing.rebuilding import is_copied_cache

_BLANK_TYPES = (int, float, bool, str, list, set, dict)


def fingerprint(
    value: object,
    stands_for_itself: Callable[[object], bool] = lambda _: False,
    minds_caches: bool = False,
) -> str:
    """It does not look inside what stands for itself, nor at what Python remembers of pure calls.

    With `minds_caches`, it does cover the caches that `clear_caches` does not reach.
    """
    return hashlib.sha256(_Fingerprinter(stands_for_itself, minds_caches).dumps(value)).hexdigest()


class _Fingerprinter(ValuePickler):
    """Its pickles cannot be loaded."""

    def __init__(self, stands_for_itself: Callable[[object], bool], minds_caches: bool) -> None:
        super().__init__()
        self._stands_for_itself, self._minds_caches = stands_for_itself, minds_caches

    def persistent_id(self, obj: Any) -> object:
        kind = type(obj)
        if kind is str:  # Whether equal strings are one object is an accident.
            return obj.encode(errors="surrogatepass")
        if kind in (set, frozenset) and all(type(member) in (str, int, tuple) for member in obj):
            return sorted(map(repr, obj))
        if kind is CodeType:  # Not where it stands: that file may be moved.
            return [obj.co_code, obj.co_consts, obj.co_names, obj.co_varnames, obj.co_freevars,
                    obj.co_argcount, obj.co_kwonlyargcount, obj.co_exceptiontable]  # fmt: skip
        if kind is GeneratorType and obj.gi_frame:
            return [obj.gi_frame.f_lasti, dict(obj.gi_frame.f_locals)]
        if kind is defaultdict and _is_constant(blank := obj.default_factory):  # Reading fills it.
            return [blank, [item for item in obj.items() if item[1] != blank()]]
        if kind in (Blank, WeakKeyDictionary):  # `singledispatch` keeps its cache in one.
            return b""
        is_own_cache = kind is CACHED_FUNCTION and not is_library(obj.__module__)
        if self._minds_caches and is_own_cache and not is_copied_cache(obj):
            return [obj.cache_info().currsize, obj.__wrapped__]
        return id(obj) if self._stands_for_itself(obj) else None

    def reducer_override(self, obj: Any) -> Any:
        reduced, kind = super().reducer_override(obj), type(obj)
        if self._minds_caches or not isinstance(reduced, tuple) or is_library(kind.__module__):
            return reduced
        state = reduced[2] if reduced[2:] else None
        if type(state) is dict:
            kept = (k for k in state if not isinstance(getattr(kind, k, None), cached_property))
            state = {name: state[name] for name in kept} or None
        return *reduced[:2], state, *reduced[3:]


def _is_constant(factory: object) -> bool:
    if isinstance(factory, FunctionType):
        return not factory.__code__.co_names and not factory.__closure__
    return factory in _BLANK_TYPES
