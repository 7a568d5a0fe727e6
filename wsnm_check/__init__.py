"""Check and explore stable noncrossing matchings.

The public names are those in `__all__`, in `wsnm_check.language` and in `wsnm_check.strategies`.
Each is imported on first use, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "ClaimResult",
    "Conversion",
    "Count",
    "Counterexample",
    "Disagreement",
    "Document",
    "GadgetResult",
    "InputError",
    "Instance",
    "Listing",
    "Reduction",
    "Report",
    "Result",
    "Survey",
    "Undecided",
    "Violation",
    "audit",
    "certify",
    "claims",
    "convert",
    "count",
    "draw",
    "enumerate",
    "export",
    "gadget",
    "generate",
    "load",
    "path_dag",
    "prove",
    "recheck",
    "reduce",
    "refute",
    "replay",
    "search",
    "solve",
    "survey",
    "to_networkx",
]

if TYPE_CHECKING:
    from wsnm_check.hardness.reduction import Reduction
    from wsnm_check.model import Instance, Violation
    from wsnm_check.results.claims import Audit, ClaimResult, Counterexample, Listing, Report
    from wsnm_check.results.documents import Conversion, Document
    from wsnm_check.results.gadgets import GadgetResult
    from wsnm_check.results.matchings import Count, Result
    from wsnm_check.results.survey import Survey
    from wsnm_check.support.errors import Disagreement, InputError, Undecided
    from wsnm_check.tasks.audit import audit
    from wsnm_check.tasks.certify import certify
    from wsnm_check.tasks.claims import claims
    from wsnm_check.tasks.convert import convert
    from wsnm_check.tasks.counting import count, enumerate, path_dag
    from wsnm_check.tasks.draw import draw
    from wsnm_check.tasks.export import export
    from wsnm_check.tasks.gadget import gadget
    from wsnm_check.tasks.generate import generate
    from wsnm_check.tasks.load import load, to_networkx
    from wsnm_check.tasks.prove import prove
    from wsnm_check.tasks.recheck import recheck
    from wsnm_check.tasks.reduce import reduce
    from wsnm_check.tasks.refute import refute
    from wsnm_check.tasks.replay import replay
    from wsnm_check.tasks.search import search
    from wsnm_check.tasks.solve import solve
    from wsnm_check.tasks.survey import survey
else:
    # Any other name is a function in the module of that name under `tasks`.
    _HOMES = {
        "tasks.load": ("load", "to_networkx"),
        "model": ("Instance", "Violation"),
        "results.claims": ("Audit", "ClaimResult", "Counterexample", "Listing", "Report"),
        "results.documents": ("Conversion", "Document"),
        "hardness.reduction": ("Reduction",),
        "results.gadgets": ("GadgetResult",),
        "results.matchings": ("Count", "Result"),
        "results.survey": ("Survey",),
        "support.errors": ("Disagreement", "InputError", "Undecided"),
        "tasks.counting": ("count", "enumerate", "path_dag"),
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = next((module for module in _HOMES if name in _HOMES[module]), f"tasks.{name}")
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
