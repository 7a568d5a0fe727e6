"""A digest of everything that Numba builds into a compiled loop, to name its cache entry.

Numba notices a change only in the loop's own file. Yet it inlines the loops that this one
calls, freezes the constants that they read, and fixes the order of every named tuple's fields.
The digest is taken from the live objects, so it holds however they were imported or computed.
"""

import hashlib
from collections.abc import Callable, Collection, Iterator
from enum import EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args, get_type_hints

import numpy as np


def loop_digest(function: Callable[..., Any], loops: Collection[object], salt: str) -> str:
    """It follows calls into any of `loops`. Other functions are Numba's own to implement."""
    described: set[object] = set()

    def describe(value: Any, names: tuple[str, ...] = ()) -> Iterator[object]:
        """`names` are those in the code that refers to `value`, so any attribute that it reads."""
        if isinstance(value, ModuleType):
            if (value, names) not in described:
                described.add((value, names))
                yield from look_up(names, vars(value))
        elif isinstance(value, np.ndarray):
            yield value.dtype, value.shape, value.tobytes()
        elif isinstance(value, tuple):
            yield len(value), getattr(value, "_fields", ())
            for item in value:
                yield from describe(item)
        elif isinstance(value, frozenset):
            yield sorted(map(repr, value))  # Its own order differs between processes.
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names, value.co_varnames
            yield from describe(value.co_consts)
        elif isinstance(value, type) or (isinstance(value, FunctionType) and value in loops):
            yield value.__module__, value.__name__
            if value not in described:
                described.add(value)
                yield from describe_type(value) if isinstance(value, type) else follow(value)
        elif arguments := get_args(value):
            yield from describe(arguments)
        else:
            yield getattr(value, "__name__", value)  # A function's repr holds its address.

    def describe_type(kind: type) -> Iterator[object]:
        if isinstance(kind, EnumType):
            yield dict(kind.__members__)
        elif issubclass(kind, tuple):
            yield getattr(kind, "_fields", ()), getattr(kind, "_field_defaults", {})
            yield from describe(tuple(get_type_hints(kind).values()))

    def follow(loop: FunctionType) -> Iterator[object]:
        names = tuple(_names(loop.__code__))
        yield from describe((loop.__code__, loop.__defaults__))
        yield from describe(tuple(get_type_hints(loop).values()))
        yield from look_up(names, loop.__globals__)
        for cell in loop.__closure__ or ():
            yield from describe(cell.cell_contents, names)

    def look_up(names: tuple[str, ...], namespace: dict[str, Any]) -> Iterator[object]:
        # NumPy fills its namespace lazily, and Numba implements what is in it.
        for name in names if namespace is not vars(np) else ():
            if name in namespace:
                yield name
                yield from describe(namespace[name], names)

    return hashlib.sha256(repr([salt, *describe(function)]).encode()).hexdigest()[:16]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
