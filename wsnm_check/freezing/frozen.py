"""A function whose meaning is fixed: later changes to what it uses do not reach it."""

import pickle
import sys
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from types import CellType, FunctionType
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from wsnm_check.freezing.code import library_digest
from wsnm_check.freezing.draft import Draft
from wsnm_check.freezing.fingerprints import fingerprint
from wsnm_check.freezing.pickling import ValuePickler
from wsnm_check.support.errors import InputError


class SourceLine(NamedTuple):
    file: str
    line: int


class Snapshot(NamedTuple):
    """All that another process needs to call the function."""

    pickled: bytes
    digest: str  # Equal for functions that are the same in all that they reach.
    libraries: dict[str, str]  # The checksums of the installed modules that it names.


class Frozen:
    """Callable like the function. `later` is as for `Draft`.

    It is watched for changes to the objects that it reaches: after each of its first calls, ever
    more rarely from then on, and whenever `check_unchanged` is called.
    """

    altered: Sequence[str] = ()  # Objects that the user changed after the copy was taken.

    def __init__(self, function: Callable[..., Any], later: Collection[str] = ()) -> None:
        code = getattr(function, "__code__", None)
        self.place = SourceLine(code.co_filename, code.co_firstlineno) if code else None
        self._calls = 0
        for waiting in list(_unfinished.values()):
            waiting._take_in()
        self._draft: Draft | None = Draft(function, later)
        if self._draft.awaited:
            self._check_not_in_a_loop()
            _unfinished[id(self)] = self

    def __call__(self, *arguments: object) -> Any:
        function, _ = self._copy
        self._calls += 1
        try:
            return function(*arguments)
        finally:
            if self._calls <= 4 or self._calls.bit_count() == 1:
                self.check_unchanged()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frozen) and self.snapshot.digest == other.snapshot.digest

    def __hash__(self) -> int:
        return hash(self.snapshot.digest)

    def __getstate__(self) -> dict[str, Any]:
        return {"place": self.place, "snapshot": self.snapshot, "_calls": 0, "_draft": None}

    @cached_property
    def snapshot(self) -> Snapshot:
        """Asking for it ends the wait for names that are defined later."""
        assert self._draft
        self._draft.finish()
        if name := self._draft.ambiguous():
            raise self._error(
                f"`{name}` takes more than one value after this is declared, so it is not clear "
                "which is meant. Put the value in a variable before the declaration"
            )
        pickler = ValuePickler()
        pickled = pickler.dumps(self._draft.function)
        libraries = {
            name: library_digest(name)
            for name in sorted(pickler.libraries)
            if name.partition(".")[0] not in (*sys.stdlib_module_names, "wsnm_check")
        }
        digest = fingerprint((self._draft.function, libraries, self._draft.library_data))
        self.altered, self._draft = self._draft.altered(), None
        _unfinished.pop(id(self), None)
        return Snapshot(pickled, digest, libraries)

    @cached_property
    def functions(self) -> list[FunctionType]:
        """Those of the user's functions that it reaches, itself among them."""
        pickler = ValuePickler()
        pickler.dumps(self._copy[0])
        return pickler.functions

    def check_unchanged(self) -> None:
        if "_copy" in vars(self) and fingerprint(self._copy[0]) != self._copy[1]:
            del self._copy  # A second attempt starts afresh, and so fails in the same way.
            self._calls = 0
            raise self._error(
                "this function changes a variable or an object outside itself. It is called many "
                "times and in no fixed order, so its result may depend only on its arguments. To "
                "add things up, use `count`, `total`, `largest` or `smallest`"
            )

    @cached_property
    def _copy(self) -> tuple[Callable[..., Any], str]:
        function = pickle.loads(self.snapshot.pickled)
        for name, digest in self.snapshot.libraries.items():
            if library_digest(name) != digest:
                raise self._error(
                    f"this uses the installed module {name}, of which a worker has another "
                    "version. Install the same one there, and restart the worker"
                )
        return function, fingerprint(function)

    def _take_in(self) -> None:
        if self._draft:
            self._draft.take_in()

    def _awaited_cells(self) -> dict[int, str]:
        draft = self._draft
        originals = map(draft.original_of, draft.awaited) if draft else ()
        return {id(v.place): v.name for v in originals if isinstance(v.place, CellType)}

    def _check_not_in_a_loop(self) -> None:
        """The other variables of a running function cannot be copied for a helper to come."""
        ours = self._awaited_cells()
        for other in list(_unfinished.values()):
            for cell in ours.keys() & other._awaited_cells() if other.place == self.place else ():
                raise self._error(f"define `{ours[cell]}` before the loop that declares this")

    def _error(self, cause: str) -> InputError:
        return InputError(cause, *self.place or ())


_unfinished: WeakValueDictionary[int, Frozen] = WeakValueDictionary()
