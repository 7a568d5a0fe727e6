"""Importing the modules that lie beside a spec file, afresh on every load."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType

from wsnm_check.logic.user_code import is_installed, is_library

_importing = threading.RLock()


@contextmanager
def importable(folder: Path) -> Iterator[None]:
    """Inside, `import` looks in `folder` first. The user's modules do not outlast the block."""
    finder = _Finder(folder)
    with _importing:
        hidden = {name: sys.modules.pop(name) for name in list(sys.modules) if finder.has(name)}
        before = set(sys.modules)
        sys.meta_path.insert(0, finder)
        sys.path.append(str(folder))  # For a folder of modules with no __init__.py.
        PathFinder.invalidate_caches()
        try:
            yield
        finally:
            sys.path.remove(str(folder))
            sys.meta_path.remove(finder)
            for name in [name for name in set(sys.modules) - before if not is_library(name)]:
                del sys.modules[name]
            sys.modules.update(hidden)


class _Finder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        names = {path.stem for path in folder.glob("*.py")}
        names |= {path.parent.name for path in folder.glob("*/__init__.py")}
        self._names = names - sys.stdlib_module_names - {"__main__", "wsnm_check"}

    def has(self, name: str) -> bool:
        return name.partition(".")[0] in self._names

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        if name.partition(".")[0] in sys.stdlib_module_names:
            return None
        found = PathFinder.find_spec(
            name, path or ([str(self._folder)] if self.has(name) else None)
        )
        if (
            found
            and isinstance(found.loader, SourceFileLoader)
            and not is_installed(found.loader.path)
        ):
            found.loader = _FromSource(name, found.loader.path)
            return found
        return None


class _FromSource(SourceFileLoader):
    """Cached bytecode misses an edit that keeps a file's length and comes within the second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)
