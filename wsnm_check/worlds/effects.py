"""Functions that collect what a quantifier gives them, which has a meaning only on real people."""

from collections.abc import Iterator
from contextlib import contextmanager

from wsnm_check.freezing.effects import Watch
from wsnm_check.logic.signals import NotFirstOrder

COLLECTS = "a function that it gives to a quantifier changes something outside itself"


@contextmanager
def refusing_effects(function: object) -> Iterator[None]:
    """For a world that calls the function once, on a variable."""
    watch = Watch(function)
    yield
    if watch.has_changed():
        raise NotFirstOrder(COLLECTS)
