"""Results about claims and other programs, as lines of text."""

import json
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from wsnm_check.model import Instance
from wsnm_check.render.tables import table
from wsnm_check.results.claims import (
    Audit,
    ClaimInfo,
    ClaimResult,
    Counterexample,
    Obligation,
    Report,
)


def listing_lines(claims: Sequence[ClaimInfo]) -> Iterator[str]:
    if any(claim.formula for claim in claims):
        return (line for claim in claims for line in _with_formula(claim))
    return table(listing_rows(claims))


def listing_rows(claims: Sequence[ClaimInfo]) -> list[list[str]]:
    rows = [[claim.name, claim.expected, claim.source, claim.statement] for claim in claims]
    return [["Claim", "Expected", "Source", "Statement"], *rows]


def _with_formula(claim: ClaimInfo) -> Iterator[str]:
    yield f"{claim.name}: {claim.statement}".rstrip()
    yield from _formula_lines(claim.formula)


def _formula_lines(formula: str | None) -> Iterator[str]:
    return _indented(wrap(formula or "", 96, subsequent_indent="    ", break_on_hyphens=False))


def report_lines(report: Report) -> Iterator[str]:
    obligations = dict.fromkeys(o for claim in report.claims for o in claim.obligations or ())
    if obligations:
        yield from obligation_lines(list(obligations))
        yield ""
    for claim in report.claims:
        yield from claim_lines(claim)


def claim_lines(claim: ClaimResult) -> Iterator[str]:
    if claim.reproduced is not None:  # "holds: lemma-1" would read as a verdict on the lemma.
        reason = claim.reason.removeprefix("The entry was reproduced: ")
        yield f"{'reproduced' if claim.reproduced else 'not reproduced'}: {claim.name}. {reason}"
        return
    yield f"{claim.verdict}: {claim.name}. {claim.reason}"
    yield from _formula_lines(claim.formula)
    if claim.counterexample:
        yield from _indented(counterexample_lines(claim.counterexample))
    if claim.inferred:
        yield "    It needs this invariant:"
        yield from ("", *claim.inferred.splitlines(), "")
    if claim.using is not None:
        yield f"    It follows with using={json.dumps(claim.using, ensure_ascii=False)}"
    yield from _indented(_counts(claim))


def audit_lines(audit: Audit) -> Iterator[str]:
    yield f"{audit.verdict}: {audit.reason}"
    if audit.counterexample:
        yield from _indented(counterexample_lines(audit.counterexample))


def obligation_lines(obligations: list[Obligation]) -> Iterator[str]:
    rows = [
        [o.outcome, o.claim, f"{o.kind} by a {o.step}" if o.step else o.kind] for o in obligations
    ]
    for obligation, line in zip(obligations, table(rows), strict=True):
        yield line
        yield from _indented((obligation.detail or "").splitlines())


def list_lines(instance: Instance) -> Iterator[str]:
    """In the paper's notation, so that they can be pasted into a file."""
    if instance.is_circle:
        yield "people:"
    for side in instance.to_dict().values():
        for name, entries in side.items():
            shown = (
                entry if isinstance(entry, str) else f"({' '.join(entry)})" for entry in entries
            )
            yield f"{name}: {', '.join(shown)}".rstrip()


def counterexample_lines(found: Counterexample) -> Iterator[str]:
    yield from list_lines(found.instance)
    yield found.explanation
    for derived in found.derived or ():
        if derived.instance != found.instance:
            yield f"If {derived.change}, the lists are:"
            yield from _indented(list_lines(derived.instance))
    if found.finding == "unreadable" and found.answered:
        yield f"It printed: {found.answered[:200]!r}"
    if found.saved:
        yield f"Saved as {found.saved}"


def _counts(claim: ClaimResult) -> Iterable[str]:
    counted = [size for size in claim.sizes or () if size.failing is not None]
    rows = [[size.size, f"{size.instances:,}", f"{size.failing:,}"] for size in counted]
    return table([["Size", "Instances", "Failing"], *rows]) if rows else ()


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)
