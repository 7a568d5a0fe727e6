"""The blocks of a result as plain text, or as HTML in which no name is ever markup."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from itertools import groupby

from wsnm_check.render.blocks import Block, Page, Picture, Tabulated, blocks
from wsnm_check.render.characters import printable
from wsnm_check.render.tables import table
from wsnm_check.support.errors import InputError

_TEXT_STYLE = "white-space:pre-wrap;overflow-wrap:anywhere;margin:0.3em 0;background:none"


def as_text(shown: object) -> str:
    lines: list[str] = []
    for block in blocks(shown):
        if isinstance(block, str):
            lines.append(printable(block))
        elif isinstance(block, Tabulated):
            lines += table([[printable(cell) for cell in row] for row in block.rows])
    return "\n".join(lines)


def as_html(shown: object) -> str:
    first, *rest = blocks(shown)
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
            try:
                data = b64encode(block.draw().encode()).decode()
            except (InputError, KeyError):  # Too much to draw, or a pair from one side.
                return ""
            return (
                f'<img alt="The people and their pairs" style="max-width:100%" '
                f'src="data:image/svg+xml;base64,{data}">'
            )
    return _lines([block])


def _rows(block: Tabulated) -> Iterator[str]:
    for number, row in enumerate(block.rows):
        tag = "td" if number else "th"
        cells = (f'<{tag} style="text-align:left">{_safe(cell)}</{tag}>' for cell in row)
        yield f"<tr>{''.join(cells)}</tr>"
