"""Hot loops, written once: interpreted on small inputs and compiled by Numba on large ones.

A hot loop is a plain function over integers, flat arrays and named tuples of those. It allocates
nothing: its caller passes every array in. It may call other loops.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# About as many list entries as the interpreter gets through while Numba is being imported.
COMPILE_FROM = 150_000

# Loops allocate nothing, so they can do without reference counts, which would otherwise
# dominate calls from one loop to another.
_AS_CALLEE = {"_nrt": False, "forceinline": True}
_AS_ENTRY = {"_nrt": False, "nogil": True}

_loops: set[Callable[..., Any]] = set()
_unregistered: list[Callable[..., Any]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}


def hot_loop(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Mark a function as a hot loop, without importing Numba."""
    _loops.add(function)
    _unregistered.append(function)
    return function


def compiled_if_large(
    function: Callable[Arguments, Returned], work: int
) -> Callable[Arguments, Returned]:
    """The faster way to run a loop over about `work` list entries."""
    if work >= COMPILE_FROM and function not in _compiled:
        _compiled[function] = _compile(function)
    if work >= COMPILE_FROM / 1000 and function in _compiled:  # Once loaded, it pays much sooner.
        return _compiled[function]
    untyped: Callable[..., Returned] = function
    return lambda *arguments, **_: untyped(*map(_viewed, arguments))


def _viewed(argument: Any) -> Any:
    # A memoryview yields Python integers: quicker than NumPy scalars, and they cannot overflow.
    if isinstance(argument, np.ndarray):
        return argument.data
    if isinstance(argument, tuple):
        return type(argument)(*map(_viewed, argument))
    return argument


def _compile(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    from wsnm_check.support.loop_digest import loop_digest

    while _unregistered:
        register_jitable(**_AS_CALLEE)(_unregistered.pop())
    # Numba files its cache under this name, so changed code never meets an old entry.
    digest = loop_digest(function, _loops | {function}, repr((_AS_CALLEE, _AS_ENTRY)))
    function.__qualname__ = f"{function.__name__}_{digest}"
    uncached = numba.njit(**_AS_ENTRY)(function)
    try:
        compiled = numba.njit(cache=True, **_AS_ENTRY)(function)
    except (RuntimeError, OSError):  # No folder for the cache is writable.
        _note_the_cache_failed()
        return uncached

    @wraps(uncached)
    def call(*arguments: Any) -> Any:
        """The cache is only a convenience, so its failure costs a note and not the answer."""
        nonlocal compiled
        try:
            return compiled(*arguments)
        except Exception as error:
            # Numba reads and writes its cache before the loop starts, so the arrays are untouched.
            is_compiled = tuple(map(numba.typeof, arguments)) in compiled.signatures
            if compiled is uncached or (is_compiled and not isinstance(error, OSError)):
                raise  # The loop itself has failed.
            _note_the_cache_failed()
            if is_compiled:  # Only saving it failed.
                return compiled(*arguments)
            with suppress(Exception):
                compiled.recompile()  # That empties the cache, for the next run to fill.
            compiled = uncached
            return compiled(*arguments)

    return call


@cache
def _note_the_cache_failed() -> None:
    """Once only. A loop has no result to carry a note, so this goes to standard error."""
    import logging

    logging.getLogger("wsnm_check").warning(
        "note: The cache of compiled code is damaged or cannot be written, so this run is slower."
    )
