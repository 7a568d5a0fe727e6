"""Pickling the user's functions, classes and modules by value, and libraries by name.

cloudpickle does this for a notebook. It would refer by name to a module that can be imported, and
would give back the very class that it was shown, so those cases are decided here.
"""

import io
import marshal
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from wsnm_check.freezing import rebuilding
from wsnm_check.freezing.code import is_library, uses

_MODULE_FACTS = ("__name__", "__file__", "__package__")
_FUNCTION_FACTS = ("__name__", "__qualname__", "__module__", "__defaults__", "__kwdefaults__")
_REACH_ANY_NAME = {"globals", "eval", "exec"}
_LOCKS: dict[type, Any] = {type(lock()): lock for lock in (threading.Lock, threading.RLock)}
CACHED_FUNCTION = type(cache(int))


class Blank:
    """Pickled as a new, empty namespace or cell, which the functions that share it then fill."""

    def __init__(self, original: dict[str, Any] | CellType) -> None:
        self.original = original

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.original, CellType):
            return rebuilding.new_cell, ()
        facts = {key: self.original[key] for key in _MODULE_FACTS if key in self.original}
        return rebuilding.new_module, (facts,)


class ValuePickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also notes what it met. It leaves out the global variables that `is_undefined` picks."""

    def __init__(
        self, is_undefined: Callable[[str, object], bool] = lambda name, value: False
    ) -> None:
        self._stream = io.BytesIO()
        super().__init__(self._stream, pickle.HIGHEST_PROTOCOL)
        self.blanks: dict[int, Blank] = {}
        self.functions: list[FunctionType] = []
        self.libraries: set[str] = set()
        self._is_undefined = is_undefined

    def dumps(self, value: object) -> bytes:
        self.dump(value)
        return self._stream.getvalue()

    def blank(self, original: dict[str, Any] | CellType) -> Blank:
        return self.blanks.setdefault(id(original), Blank(original))

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, ModuleType):
            return self._module(obj)
        if isinstance(obj, CodeType):  # cloudpickle leaves out the file, which messages name.
            return marshal.loads, (marshal.dumps(obj),)
        if isinstance(obj, FunctionType | type | CACHED_FUNCTION):
            if is_library(obj.__module__):
                self.libraries.add(obj.__module__)
                return super().reducer_override(obj)
            if isinstance(obj, FunctionType):
                return self._function(obj)
            if isinstance(obj, type):
                return self._class(obj)
            return rebuilding.new_cache, (obj.__wrapped__, obj.cache_parameters())
        return self._object(obj)

    def variables(self, namespace: dict[str, Any]) -> dict[str, Any]:
        """All that a namespace holds, but for what Python puts there."""
        return {
            name: value
            for name, value in namespace.items()
            if not (name.startswith("__") and name.endswith("__"))
            and not self._is_undefined(name, value)
        }

    def _module(self, module: ModuleType) -> Any:
        if sys.modules.get(module.__name__) is module and is_library(module.__name__):
            self.libraries.add(module.__name__)
            return NotImplemented
        blank, values = self.blank(vars(module)), self.variables(vars(module))
        return rebuilding.same_module, (blank,), values, None, None, rebuilding.fill_module

    def _function(self, function: FunctionType) -> Any:
        code, namespace = function.__code__, function.__globals__
        home = sys.modules.get(namespace.get("__name__", ""))
        if home is not None and vars(home) is namespace and is_library(home.__name__):
            module, outer = home, {}  # A library's decorator has wrapped the user's function.
        else:
            self.functions.append(function)
            module, outer = self.blank(namespace), self._outer(code, namespace)  # type: ignore[assignment]
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        enclosed = {n: c.cell_contents for n, c in cells.items() if not rebuilding.is_empty(c)}
        attributes = {name: getattr(function, name) for name in _FUNCTION_FACTS} | vars(function)
        arguments = code, module, tuple(map(self.blank, cells.values()))
        state = attributes, outer, enclosed
        return rebuilding.new_function, arguments, state, None, None, rebuilding.fill_function

    def _outer(self, code: CodeType, namespace: dict[str, Any]) -> dict[str, Any]:
        used = uses(code)
        outer = self.variables(namespace) if _REACH_ANY_NAME.intersection(used.globals) else {}
        for name in used.globals:
            if name in namespace and not self._is_undefined(name, namespace[name]):
                outer[name] = namespace[name]
        for wanted in used.imports:
            with suppress(ImportError):  # It will fail again if the function gets that far.
                module = rebuilding.importing(
                    wanted.module, namespace, None, wanted.fromlist, wanted.level
                )
                if not is_library(module.__name__):
                    outer[repr(wanted)] = module
        return outer

    def _class(self, cls: type) -> Any:
        module = sys.modules.get(cls.__module__)
        registers = module and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
        if registers:
            cloudpickle.register_pickle_by_value(module)
        try:
            make, (*arguments, _, extra), state, *rest = super().reducer_override(cls)
        finally:
            if registers:
                cloudpickle.unregister_pickle_by_value(module)
        state[0].pop("__slotnames__", None)  # Pickling an object of the class puts this there.
        # The argument left out is the id by which cloudpickle would find the original again.
        return make, (*arguments, None, extra), state, *rest

    def _object(self, obj: object) -> Any:
        if type(obj) in _LOCKS:  # `cached_property` has one.
            return _LOCKS[type(obj)], ()
        try:
            reduce = self.dispatch_table.get(type(obj))
            reduced = reduce(obj) if reduce else obj.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        except Exception:
            return rebuilding.Uncopied, (type(obj).__name__,)
        return reduced
