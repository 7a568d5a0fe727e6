"""The functions that a pickle from `ValuePickler` calls when it is loaded."""

import builtins
from collections.abc import Callable
from functools import lru_cache
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NoReturn
from weakref import WeakSet

from wsnm_check.freezing.code import Import


def importing(
    name: str, scope: Any = None, _: Any = None, fromlist: Any = (), level: int = 0
) -> Any:
    """An import inside a function gets the copy of the user's module that was taken with it."""
    copied = (scope or {}).get(repr(Import(name, fromlist, level)))
    return copied or __import__(name, scope, None, fromlist, level)


_caches: WeakSet[Any] = WeakSet()
BUILTINS = vars(builtins) | {"__import__": importing}


def new_module(facts: dict[str, Any]) -> ModuleType:
    module = ModuleType(facts.get("__name__", ""))
    vars(module).update(facts, __builtins__=BUILTINS)
    return module


def new_cell() -> CellType:
    return CellType()


def new_function(code: CodeType, module: ModuleType, cells: tuple[CellType, ...]) -> FunctionType:
    return FunctionType(code, vars(module), closure=cells)


def new_cache(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    cached = lru_cache(**parameters)(function)
    _caches.add(cached)
    return cached


def clear_caches() -> None:
    """Those of all the copied functions."""
    for cached in list(_caches):
        cached.cache_clear()


def is_copied_cache(function: object) -> bool:
    return function in _caches


def same_module(module: ModuleType) -> ModuleType:
    return module


# A variable that has a value keeps it: a helper that is defined after a claim, and so is copied
# later, must see the variables as they were when the claim was declared.


def fill_module(module: ModuleType, values: dict[str, Any]) -> None:
    vars(module).update(values | vars(module))


def fill_function(function: FunctionType, state: tuple[dict[str, Any], ...]) -> None:
    attributes, outer, enclosed = state
    for name, value in attributes.items():
        setattr(function, name, value)
    function.__globals__.update(outer | function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if name in enclosed and is_empty(cell):
            cell.cell_contents = enclosed[name]


def is_empty(cell: CellType) -> bool:
    try:
        _ = cell.cell_contents
    except ValueError:
        return True
    return False


class Uncopied:
    """Stands for an object that has no copy, such as a generator. Using it is an error."""

    kind: str

    def __init__(self, kind: str) -> None:
        vars(self)["kind"] = kind

    def __reduce__(self) -> tuple[Any, ...]:
        return Uncopied, (self.kind,)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError(
            f"a claim keeps a copy of all that it uses, and a {self.kind} cannot be copied. Take "
            "the values that the claim needs out of it before declaring the claim"
        )

    __getattr__ = __setattr__ = __call__ = __iter__ = __next__ = __bool__ = __len__ = _refuse
    __getitem__ = __contains__ = __enter__ = __exit__ = __eq__ = __ne__ = _refuse
