"""The one renderer: blocks as plain text, or as HTML in which no name is ever markup.

An instance or a result says what it has to show, as blocks. The command line, `print` and
notebooks all show those through this module.
"""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from importlib import import_module
from itertools import groupby
from typing import Any, NamedTuple

# Control characters, line separators and changes of writing direction.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_TEXT_STYLE = "white-space:pre-wrap;overflow-wrap:anywhere;margin:0.3em 0;background:none"


class Tabulated(NamedTuple):
    rows: Sequence[Sequence[str]]  # The first holds the headings.


class Picture(NamedTuple):
    """Plain text never pays for drawing it. Each function gives SVG, or None if it cannot."""

    alone: Callable[[], str | None]
    under_text: Callable[[], str | None]


class Page(NamedTuple):
    html: str


Block = str | Tabulated | Picture | Page


class Displayed:
    """Readable under `print`, in IPython and in a notebook. `repr` still gives the fields."""

    def _blocks(self) -> Iterator[Block]:
        """What there is to show, with the verdict first. The notes are added to it."""
        yield repr(self)

    def _transcript(self) -> Iterator[Block]:
        """The same for a terminal, where the end stays in view, and so long working comes first."""
        return self._blocks()

    def _with_notes(self) -> list[Block]:
        return [*self._blocks(), *(f"note: {text}" for text in getattr(self, "notes", ()))]

    def __str__(self) -> str:
        return "\n".join(text_lines(self._with_notes()))

    def _repr_html_(self) -> str:
        return _as_html(self._with_notes())

    def _repr_svg_(self) -> str | None:
        pictures = [block for block in self._blocks() if isinstance(block, Picture)]
        return pictures[0].alone() if len(pictures) == 1 else None

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _ipython_display_(self) -> None:
        # Left to itself, IPython would offer `_repr_svg_` too, and a viewer that prefers images
        # would then show a picture without its verdict.
        forms = {"text/plain": str(self), "text/html": self._repr_html_()}
        import_module("IPython.display").display(forms, raw=True)


def printable(line: str) -> str:
    """Keeps a name from moving the cursor, or from rearranging the text around it."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), line)


def text_lines(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, str):
            yield printable(block)
        elif isinstance(block, Tabulated):
            yield from table([[printable(cell) for cell in row] for row in block.rows])


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Plain columns. They are never wrapped, and nothing in a cell is read as markup."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        yield "  ".join(cells).rstrip()


def _as_html(blocks: Sequence[Block]) -> str:
    first, *rest = blocks
    parts = [_lines([first], ";font-weight:bold") if isinstance(first, str) else _element(first)]
    for is_text, group in groupby(rest, lambda block: isinstance(block, str)):
        run = list(group)
        parts += [_lines(list(map(str, run)))] if is_text else map(_element, run)
    # The classes stop MathJax from reading a name between dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _safe(text: str) -> str:
    return escape(printable(text))


def _lines(lines: list[str], style: str = "") -> str:
    text = "\n".join(map(_safe, lines))
    return f'<pre style="{_TEXT_STYLE}{style}">{text}</pre>'


def _element(block: Block) -> str:
    match block:
        case Tabulated():
            return f"<table>{''.join(_rows(block))}</table>"
        case Page():
            return (
                f'<iframe sandbox="allow-scripts" title="The scan, step by step" width="100%" '
                f'height="720" style="border:0" srcdoc="{escape(block.html)}"></iframe>'
            )
        case Picture():
            if (svg := block.under_text()) is None:
                return ""
            return (
                f'<img alt="The people and their pairs" style="max-width:100%" '
                f'src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'
            )
    return _lines([block])


def _rows(block: Tabulated) -> Iterator[str]:
    for number, row in enumerate(block.rows):
        tag = "td" if number else "th"
        cells = (f'<{tag} style="text-align:left">{_safe(cell)}</{tag}>' for cell in row)
        yield f"<tr>{''.join(cells)}</tr>"
