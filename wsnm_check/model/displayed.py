"""How an instance or a result shows itself. The wording is in `render`, loaded on first use."""

from importlib import import_module
from typing import Any


class Displayed:
    """Readable under `print`, in IPython and in a notebook. `repr` still gives the fields."""

    def __str__(self) -> str:
        from wsnm_check.render.notebook import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from wsnm_check.render.notebook import as_html

        return as_html(self)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _ipython_display_(self) -> None:
        # Left to itself, IPython would offer `_repr_svg_` too, and a viewer that prefers images
        # would then show a picture without its verdict.
        forms = {"text/plain": str(self), "text/html": self._repr_html_()}
        import_module("IPython.display").display(forms, raw=True)
