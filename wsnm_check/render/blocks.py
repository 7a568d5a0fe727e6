"""What a result shows in Python, in order: its verdict, its grounds, a picture and its notes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass, fields, replace

from wsnm_check.hardness.reduction import Reduction
from wsnm_check.model import Instance, NamedMatching, Stability, Violation, in_braces
from wsnm_check.render import claims, matchings
from wsnm_check.render.gadgets import gadget_lines, reduction_line
from wsnm_check.results.claims import (
    Audit,
    ClaimInfo,
    ClaimResult,
    Counterexample,
    DerivedInstance,
    Listing,
    Obligation,
    Report,
    SizeChecked,
)
from wsnm_check.results.documents import Conversion, Document
from wsnm_check.results.gadgets import GadgetResult
from wsnm_check.results.matchings import Count, PairReport, Result, TraceRow
from wsnm_check.results.survey import Estimate, Survey

_MOST_PEOPLE_LISTED = 50
_MOST_PEOPLE_PICTURED = 100
_MOST_LINES_OF_A_FILE = 60


@dataclass(frozen=True)
class Tabulated:
    rows: Sequence[Sequence[str]]  # The first holds the headings.


@dataclass(frozen=True)
class Picture:
    draw: Callable[[], str]  # Gives SVG. Plain text never pays for it.


@dataclass(frozen=True)
class Page:
    html: str


Block = str | Tabulated | Picture | Page


def blocks(shown: object) -> Iterator[Block]:
    yield from _body(shown)
    yield from (f"note: {text}" for text in getattr(shown, "notes", ()))


def _body(shown: object) -> Iterator[Block]:
    match shown:
        case Instance():
            yield from _instance(shown)
        case Result():
            yield from _result(shown)
        case Count():
            yield from matchings.count_lines(shown)
        case Report():
            yield from _report(shown)
        case ClaimResult():
            yield from _claim(shown)
        case Audit():
            yield from claims.audit_lines(shown)
            yield from _evidence(None if shown.goal == "stable" else shown.counterexample)
        case Counterexample():
            yield "a counterexample:"
            yield from claims.counterexample_lines(shown)
            yield from _evidence(shown)
        case Listing() | ClaimInfo():
            listed = shown.claims if isinstance(shown, Listing) else [shown]
            if any(claim.formula for claim in listed):
                yield from claims.listing_lines(listed)
            else:
                yield Tabulated(claims.listing_rows(listed))
        case Survey():
            yield f"{shown.verdict}: {shown.reason}"
            yield from [_records(shown.rows)] if shown.rows else ()
        case GadgetResult():
            yield from gadget_lines(shown)
        case Reduction():
            yield reduction_line(shown.instance, shown.goal)
        case Document():
            yield from _document(shown)
        case Conversion():
            yield _file_heading(shown.format, shown.paths)
            yield from (line for text in shown.texts for line in _opening(text))
        case Obligation():
            yield from claims.obligation_lines([shown])
        case DerivedInstance():
            yield f"If {shown.change}, the lists are:"
            yield from (*claims.list_lines(shown.instance), shown.explanation)
        case Violation() | PairReport():
            yield shown.explanation
        case TraceRow():
            yield f"{matchings.process(shown)}; then M = {in_braces(shown.matching)}"
        case Estimate() | SizeChecked():
            yield _records([shown])
        case _:
            yield repr(shown)


def _records(records: Sequence[Estimate | SizeChecked]) -> Tabulated:
    headings = [column.name.capitalize() for column in fields(records[0])]
    rows = (["" if cell is None else str(cell) for cell in astuple(row)] for row in records)
    return Tabulated([headings, *rows])


def _instance(instance: Instance) -> Iterator[Block]:
    where = (
        f"on a circle (people: {len(instance.people):,}"
        if instance.is_circle
        else f"on two lines (men: {instance.men_count:,}, women: {instance.women_count:,}"
    )
    yield f"an instance {where}, acceptable pairs: {instance.pair_count:,})"
    if len(instance.people) <= _MOST_PEOPLE_LISTED:
        yield from claims.list_lines(instance)


def _result(result: Result) -> Iterator[Block]:
    yield from matchings.result_lines(replace(result, trace=None))
    if result.trace is not None:
        yield Tabulated(matchings.trace_rows(result.trace, result.instance.men))
    # A picture marks crossings as faults, which in a `stable` matching they are not.
    if result.verdict not in ("none", "unknown") and result.claim != "stable":
        yield from _picture(result.instance, result.matching, result.stability)


def _report(report: Report) -> Iterator[Block]:
    if len(report.claims) != 1 or not next(claims.claim_lines(report.claims[0])).startswith(
        report.verdict
    ):
        yield f"{report.verdict}: the verdict on all that follows"
    for claim in report.claims:
        yield from _claim(claim)


def _claim(claim: ClaimResult) -> Iterator[Block]:
    yield from claims.claim_lines(claim)
    if unmet := [one for one in claim.obligations or () if one.outcome != "discharged"]:
        yield from claims.obligation_lines(unmet)
    yield from _evidence(claim.counterexample)


def _evidence(found: Counterexample | None) -> Iterator[Picture]:
    if found is not None:
        yield from _picture(found.instance, found.matching, found.stability)


def _picture(
    instance: Instance, matching: NamedMatching | None, stability: Stability
) -> Iterator[Picture]:
    from wsnm_check.drawing.to_svg import illustration

    if matching is not None and len(instance.people) <= _MOST_PEOPLE_PICTURED:
        yield Picture(lambda: illustration(instance, instance.numbered(matching), stability))


def _document(document: Document) -> Iterator[Block]:
    yield _file_heading(document.format, [document.path] if document.path else [])
    if document.format == "svg":
        yield Picture(lambda: document.text)
    elif document.format == "html":
        yield Page(document.text)
    else:
        yield from _opening(document.text)


def _file_heading(format: str, paths: Sequence[object]) -> str:
    written = f", written to {' and '.join(map(str, paths))}" if paths else ""
    return f"a document in the {format} format{written}"


def _opening(text: str) -> Iterator[str]:
    lines = text.rstrip("\n").split("\n", _MOST_LINES_OF_A_FILE)
    yield from (line[:200] + "…" * (len(line) > 200) for line in lines[:_MOST_LINES_OF_A_FILE])
    if len(lines) > _MOST_LINES_OF_A_FILE:
        yield f"… ({len(text):,} characters in all)"
