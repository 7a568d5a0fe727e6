"""Noticing that a function has changed something, cheaply enough to do at every quantifier."""

from types import BuiltinFunctionType, FunctionType, ModuleType

from wsnm_check.freezing.code import is_library, is_ours, uses
from wsnm_check.freezing.fingerprints import fingerprint
from wsnm_check.freezing.rebuilding import is_empty

_IMMUTABLE = {int, float, bool, str, bytes, range, type(None)}


class Watch:
    """Remembers all that `function` reaches. This package's objects are taken to stay the same."""

    def __init__(self, function: object) -> None:
        self._function, self._before = function, _reach(function)

    def has_changed(self) -> bool:
        before, now = self._before, _reach(self._function)
        if isinstance(before, str) or isinstance(now, str):
            return before != now
        return list(map(id, before)) != list(map(id, now))


def _reach(function: object) -> list[object] | str:
    """The values of its variables, if none can be altered in place. Otherwise a checksum."""
    values, seen = [function], set()
    for value in values:
        kind = type(value)
        if kind in _IMMUTABLE or id(value) in seen or is_ours(value):
            continue
        seen.add(id(value))
        if isinstance(value, FunctionType) and not vars(value) and not value.__kwdefaults__:
            scope = value.__globals__
            values += [scope.get(name) for name in uses(value.__code__).globals]
            values += [cell.cell_contents for cell in value.__closure__ or () if not is_empty(cell)]
            values.append(value.__defaults__)
        elif kind is tuple:
            values += value  # type: ignore[arg-type]
        elif not _is_from_a_library(value):
            return fingerprint(function, is_ours, minds_caches=True)
    return values


def _is_from_a_library(value: object) -> bool:
    if isinstance(value, BuiltinFunctionType):
        value = value.__self__  # Of `found.append`, that is the list.
    return isinstance(value, ModuleType) and is_library(value.__name__)
