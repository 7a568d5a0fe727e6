"""Pictures of a matching, in SVG and TikZ, and a page that steps through the scan.

`findings` decides what a picture says, `layout` where it goes, and the `to_*` modules write it.
"""

from wsnm_check.drawing.findings import MOST_PEOPLE, MOST_STEPS
from wsnm_check.drawing.to_html import html
from wsnm_check.drawing.to_svg import svg
from wsnm_check.drawing.to_tikz import tikz

__all__ = ["MOST_PEOPLE", "MOST_STEPS", "html", "svg", "tikz"]
