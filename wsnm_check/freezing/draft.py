"""A copy of a function that can still take in names that are defined after it.

A helper may stand further down in a file than the claim that calls it. Everything that had a value
when the claim was declared keeps that value, even as seen from such a helper.
"""

import io
import pickle
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

from wsnm_check.freezing.code import is_library, is_ours, uses
from wsnm_check.freezing.fingerprints import fingerprint
from wsnm_check.freezing.pickling import Blank, ValuePickler
from wsnm_check.freezing.rebuilding import BUILTINS, is_empty

_NOTEBOOK_HISTORY = ("In", "Out", "_ih", "_oh", "exit", "quit", "get_ipython")
_DATA = (int, float, str, tuple, list, set, Mapping)


class Variable(NamedTuple):
    """A global variable, or one of an enclosing function."""

    name: str
    place: dict[str, Any] | CellType

    @property
    def is_defined(self) -> bool:
        place = self.place
        return not is_empty(place) if isinstance(place, CellType) else self.name in place

    @property
    def value(self) -> Any:
        place = self.place
        return place.cell_contents if isinstance(place, CellType) else place[self.name]

    def assign(self, value: object) -> None:
        if isinstance(self.place, CellType):
            self.place.cell_contents = value
        else:
            self.place[self.name] = value


class Draft:
    """`later` are names that the file has yet to define, though a built-in may answer to them."""

    def __init__(self, function: Callable[..., Any], later: Collection[str] = ()) -> None:
        self._later = later
        self._twins: dict[int, tuple[object, object]] = {}  # Each original, and its copy.
        self._blanks: dict[int, Blank] = {}
        self._originals: dict[
            int, dict[str, Any] | CellType
        ] = {}  # Of copied namespaces and cells.
        self._taken_in: list[tuple[Variable, str]] = []
        self.function: Callable[..., Any] = self._copy(function)
        functions = self._functions()
        self._borrowed = [(v, repr(v.value)) for f in functions for v in _library_data(f)]
        self._objects = {
            name: (value, _identity(value))
            for function in functions
            if isinstance(namespace := self._originals.get(id(function.__globals__)), dict)
            for name in uses(function.__code__).globals
            if not isinstance(value := namespace.get(name), FunctionType | int | str | None)
        }
        self.awaited = self._missing(functions)
        # Nobody knows yet what the missing helpers will use, so keep all that they could.
        for key in {id(function.__globals__) for function in functions if self.awaited}:
            if isinstance(namespace := self._originals.get(key), dict):
                self._copy_all(namespace)

    @property
    def library_data(self) -> list[str]:
        """What it may read from libraries, as that was at the declaration."""
        return sorted(text for _, text in self._borrowed)

    def take_in(self) -> None:
        """Copy the awaited variables that have been defined by now, and what they need."""
        while arrived := [v for v in self.awaited if self._has_arrived(v)]:
            for variable in arrived:
                original = self.original_of(variable)
                variable.assign(self._copy(original.value))
                self._taken_in.append((original, _identity(original.value)))
            self.awaited = self._missing(self._functions())

    def finish(self) -> None:
        """Take in what there is: nothing more will be defined."""
        self._later = ()
        self.take_in()

    def original_of(self, variable: Variable) -> Variable:
        return Variable(variable.name, self._originals[id(variable.place)])

    def ambiguous(self) -> str | None:
        """A name that had no copy at the declaration, and has had two values since."""
        for variable, identity in self._taken_in:
            if variable.is_defined and _identity(variable.value) != identity:
                return variable.name
        for variable, text in self._borrowed:
            if not variable.is_defined or repr(variable.value) != text:
                return variable.name
        return None

    def altered(self) -> list[str]:
        """The names of objects that have been changed in place since they were copied."""
        return [name for name, (value, was) in self._objects.items() if _identity(value) != was]

    def _has_arrived(self, variable: Variable) -> bool:
        original = self.original_of(variable)
        return original.is_defined and not self._is_stand_in(original.name, original.value)

    def _is_stand_in(self, name: str, value: object) -> bool:
        """A word that `import *` brought, and that the file goes on to define for itself."""
        return name in self._later and is_ours(value) and getattr(value, "__name__", "") == name

    def _functions(self) -> list[FunctionType]:
        """The user's functions that the copy reaches."""
        pickler = _Sharing({})
        pickler.dumps(self.function)
        return pickler.functions

    def _missing(self, functions: list[FunctionType]) -> list[Variable]:
        variables = []
        for function in functions:
            code = function.__code__
            names = [n for n in uses(code).globals if n not in BUILTINS or n in self._later]
            variables += [Variable(name, function.__globals__) for name in names]
            variables += map(Variable, code.co_freevars, function.__closure__ or ())
        return [v for v in variables if not v.is_defined and id(v.place) in self._originals]

    def _copy_all(self, namespace: dict[str, Any]) -> None:
        pickler = self._pickler()
        values = pickler.variables(namespace)
        for name in _NOTEBOOK_HISTORY if "get_ipython" in namespace else ():
            values.pop(name, None)
        module, copies = self._copy((pickler.blank(namespace), values), pickler)
        vars(module).update(copies | vars(module))

    def _pickler(self) -> "_Sharing":
        pickler = _Sharing(self._twins, self._is_stand_in)
        pickler.blanks = self._blanks
        return pickler

    def _copy(self, value: object, pickler: "_Sharing | None" = None) -> Any:
        """A deep copy, in which whatever was copied before is that same copy."""
        pickler = pickler or self._pickler()
        loader = _Loader(io.BytesIO(pickler.dumps(value)))
        loader.twins = self._twins
        copied = loader.load()
        copies = loader.memo.copy()
        for key, (index, original) in pickler.memo.copy().items():
            twin = copies[index]
            self._twins[key] = original, twin
            if isinstance(original, Blank):
                place = vars(twin) if isinstance(twin, ModuleType) else twin
                self._originals[id(place)] = original.original
        return copied


class _Sharing(ValuePickler):
    """Refers to earlier copies, and to this package's objects, which are never changed."""

    def __init__(
        self,
        twins: dict[int, tuple[object, object]],
        is_undefined: Callable[[str, object], bool] = lambda name, value: False,
    ) -> None:
        super().__init__(is_undefined)
        self._twins = twins

    def persistent_id(self, obj: object) -> int | None:
        if is_ours(obj) and not isinstance(obj, Blank):
            self._twins[id(obj)] = obj, obj
        return id(obj) if id(obj) in self._twins else None


class _Loader(pickle.Unpickler):
    twins: dict[int, tuple[object, object]]

    def persistent_load(self, key: int) -> object:
        return self.twins[key][1]


def _identity(value: object) -> str:
    """Changes if a variable is given another function, or its data is altered."""
    return fingerprint(value, lambda o: isinstance(o, FunctionType | ModuleType) or is_ours(o))


def _library_data(function: FunctionType) -> Iterator[Variable]:
    """Data that the function may read from a library, such as `os.environ`. It is not copied."""
    used = uses(function.__code__)
    if "getenv" in used.names:
        yield Variable("environ", vars(sys.modules["os"]))
    for name in used.globals:
        module = function.__globals__.get(name)
        if isinstance(module, ModuleType) and module is not sys and is_library(module.__name__):
            for attribute in used.names:
                if isinstance(vars(module).get(attribute), _DATA):
                    yield Variable(attribute, vars(module))
