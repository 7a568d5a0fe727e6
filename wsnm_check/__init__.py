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
    from wsnm_check.commands.claims import claims, prove, refute, replay
    from wsnm_check.commands.converting import convert, generate, load, to_networkx
    from wsnm_check.commands.deciding import certify, recheck, search
    from wsnm_check.commands.experiments import audit, survey
    from wsnm_check.commands.exporting import draw, export
    from wsnm_check.commands.finding import count, enumerate, path_dag, solve
    from wsnm_check.commands.hardness import gadget, reduce
    from wsnm_check.instances.reduction import Reduction
    from wsnm_check.model import Instance, Violation
    from wsnm_check.output.claim_results import Audit, ClaimResult, Counterexample, Listing, Report
    from wsnm_check.output.documents import Conversion, Document
    from wsnm_check.output.gadget_results import GadgetResult
    from wsnm_check.output.matching_results import Count, Result
    from wsnm_check.output.survey_results import Survey
    from wsnm_check.runtime.errors import Disagreement, InputError, Undecided
else:
    _HOMES = {
        "commands.claims": ("claims", "prove", "refute", "replay"),
        "commands.converting": ("convert", "generate", "load", "to_networkx"),
        "commands.deciding": ("certify", "recheck", "search"),
        "commands.experiments": ("audit", "survey"),
        "commands.exporting": ("draw", "export"),
        "commands.finding": ("count", "enumerate", "path_dag", "solve"),
        "commands.hardness": ("gadget", "reduce"),
        "model": ("Instance", "Violation"),
        "output.claim_results": ("Audit", "ClaimResult", "Counterexample", "Listing", "Report"),
        "output.documents": ("Conversion", "Document"),
        "instances.reduction": ("Reduction",),
        "output.gadget_results": ("GadgetResult",),
        "output.matching_results": ("Count", "Result"),
        "output.survey_results": ("Survey",),
        "runtime.errors": ("Disagreement", "InputError", "Undecided"),
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = next(module for module in _HOMES if name in _HOMES[module])
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
