"""Results that are the text of a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from wsnm_check.results.base import present
from wsnm_check.support.display import Block, Displayed, Page, Picture
from wsnm_check.support.files import PathLike, write_atomically

_MOST_LINES_OF_A_FILE = 60


@dataclass(frozen=True, kw_only=True)
class Document(Displayed):
    """What `export` and `draw` return. A notebook shows a picture or a page as such.

    Attributes:
        format: "svg", "tikz", "html", "smt2" or "dimacs".
        text: The contents of the file.
        path: Where it was written, if anywhere.
        notes: What was assumed in reading or drawing.

    >>> import wsnm_check
    >>> wsnm_check.draw({"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}).format
    'svg'
    """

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
        """The format, the notes, and the path or else the text, as JSON data."""
        return present(
            format=self.format,
            path=self.path,
            text=None if self.path else self.text,
            notes=self.notes or None,
        )

    def _blocks(self) -> Iterator[Block]:
        yield _file_heading(self.format, [self.path] if self.path else [])
        if self.format == "svg":
            yield Picture(lambda: self.text, lambda: self.text)
        elif self.format == "html":
            yield Page(self.text)
        else:
            yield from _opening(self.text)


@dataclass(frozen=True)
class Conversion(Displayed):
    """What `convert` returns.

    Attributes:
        format: The format that the instance is now in.
        texts: The contents of each file. There are two for "csv", and otherwise one.
        paths: The files that were written, if any.
        notes: What was assumed in reading.

    >>> import wsnm_check
    >>> len(wsnm_check.convert(wsnm_check.generate(2), "csv").texts)
    2
    """

    format: str
    texts: tuple[str, ...]
    paths: tuple[Path, ...]
    notes: tuple[str, ...] = ()

    def _blocks(self) -> Iterator[Block]:
        yield _file_heading(self.format, self.paths)
        for text in self.texts:
            yield from _opening(text)


def _file_heading(format: str, paths: Sequence[object]) -> str:
    written = f", written to {' and '.join(map(str, paths))}" if paths else ""
    return f"a document in the {format} format{written}"


def _opening(text: str) -> Iterator[str]:
    lines = text.rstrip("\n").split("\n", _MOST_LINES_OF_A_FILE)
    for line in lines[:_MOST_LINES_OF_A_FILE]:
        yield f"{line[:200]}…" if len(line) > 200 else line
    if len(lines) > _MOST_LINES_OF_A_FILE:
        yield f"… ({len(text):,} characters in all)"
