"""Results that are the text of a file."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from wsnm_check.results.base import present
from wsnm_check.support.files import PathLike, write_atomically


@dataclass(frozen=True, kw_only=True)
class Document:
    """What `export` and `draw` return. `path` is where it was written, if anywhere."""

    format: str
    text: str = field(repr=False)
    path: str | None = None
    notes: tuple[str, ...] = ()

    def saved(self, path: PathLike | None) -> "Document":
        """Write the text atomically, if there is a path."""
        if path is None:
            return self
        write_atomically(path, self.text)
        return replace(self, path=str(path))

    def to_dict(self) -> dict[str, Any]:
        return present(
            format=self.format,
            path=self.path,
            text=None if self.path else self.text,
            notes=self.notes or None,
        )

    def _repr_svg_(self) -> str | None:
        return self.text if self.format == "svg" else None


@dataclass(frozen=True)
class Conversion:
    """The text of each file (two for csv), and the paths that were written, if any."""

    format: str
    texts: tuple[str, ...]
    paths: tuple[Path, ...]
    notes: tuple[str, ...] = ()
