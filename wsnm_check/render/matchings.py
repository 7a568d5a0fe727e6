"""Results about one instance, as lines of text."""

from collections.abc import Iterator, Sequence

from wsnm_check.model import in_braces
from wsnm_check.render.tables import table
from wsnm_check.results.matchings import Count, Result, TraceRow, in_decimal

_MOST_VIOLATIONS_SHOWN = 10
_NOUNS = {
    "wsnm": "a WSNM",
    "ssnm": "an SSNM",
    "stable": "a stable matching",
    "maximum": "a maximum WSNM",
    "minimum": "a minimum WSNM",
    "no-wsnm": "there is no WSNM",
    "no-ssnm": "there is no SSNM",
}
_ENGINES = {
    "direct": "the direct checker",
    "reference": "the reference engine",
    "z3": "Z3",
    "cvc5": "cvc5",
    "kernel": "the kernel, from the saved proof",
}


def result_lines(result: Result) -> Iterator[str]:
    if result.trace is not None:
        yield from table(trace_rows(result.trace, result.instance.men))
        yield ""
    yield f"{result.verdict}: {_headline(result)}"
    if result.matching is not None:
        yield in_braces(result.matching)
    if result.verdict == "none" and result.reason:
        yield result.reason
    elif result.verdict != "none":
        yield from (fault.explanation for fault in result.violations[:_MOST_VIOLATIONS_SHOWN])
        if len(result.violations) > _MOST_VIOLATIONS_SHOWN:
            yield "There are more violations; --json lists up to 100."
    if result.verdict == "unknown":
        yield from _progress(result)
    elif result.checked_by:
        yield "; ".join(_grounds(result))
    if result.why is not None:
        yield result.why.explanation


def _grounds(result: Result) -> Iterator[str]:
    yield f"checked by {' and '.join(_ENGINES[engine] for engine in result.checked_by)}"
    if result.optimal_by:
        engines = (_ENGINES[name].replace("checker", "engine") for name in result.optimal_by)
        yield f"optimal by {' and by '.join(engines)}"
    if result.proof_checked and "kernel" not in (*result.checked_by, *result.optimal_by):
        yield "the kernel checked the proof"


def _noun(result: Result) -> str:
    noun = _NOUNS[result.claim.replace("constrained-", "")]
    conditions = " and ".join(
        f"{word} {in_braces(pairs)}"
        for word, pairs in (("with", result.with_pairs), ("without", result.without_pairs))
        if pairs
    )
    if not conditions:
        return noun
    if extreme := {"maximum": "largest", "minimum": "smallest"}.get(result.claim.split("-")[-1]):
        return f"a {extreme} of the WSNMs {conditions}"
    return f"{noun} {conditions}"


def _headline(result: Result) -> str:
    noun = _noun(result)
    under = f" under {result.stability} stability" if result.instance.has_ties else ""
    if result.verdict == "unknown":
        return f"{result.reason}"
    if result.verdict == "refuted":
        return f"{'it is false that' if result.matching is None else 'this is not'} {noun}{under}"
    size = "" if result.size is None else f" of size {result.size}"
    size = "," + size if size and "constrained" in result.claim else size
    steps = "" if result.steps is None else f", in {result.steps} scan{'s' * (result.steps != 1)}"
    return f"{noun}{size}{under}{steps}"


def _progress(result: Result) -> Iterator[str]:
    if result.bounds:
        low, high = result.bounds
        optimum = result.claim.replace("-", " ")
        yield f"That is the best WSNM so far. The {optimum} lies between {low} and {high}."
    elif result.matching is not None:
        yield f"The direct checker passes it, but it is not certified as {_noun(result)}."


def process(row: TraceRow) -> str:
    added = (f"add ({man},{woman})" for man, woman in row.added)
    removed = (f"remove ({man},{woman})" for man, woman in row.removed)
    return ", ".join([f"scan {row.man}", *added, *removed])


def trace_rows(rows: Sequence[TraceRow], men: Sequence[str]) -> list[list[str]]:
    def braces(people: Sequence[str]) -> str:
        return "{" + ",".join(people) + "}"

    cells = [["Step", "Process", "M", "S", "Case", "Jump"], ["0", "", "{}", braces(men), "", ""]]
    for number, row in enumerate(rows, 1):
        jump = f"{row.jump}ward to {row.pending[0]}" if row.pending else "downward, to the end"
        cells.append(
            [
                str(number),
                process(row),
                in_braces(row.matching),
                braces(row.pending),
                row.case,
                "none" if row.jump == "again" else jump,
            ]
        )
    return cells


def count_lines(result: Count) -> Iterator[str]:
    if result.count is None:
        yield f"unknown: {result.reason}"
        return
    yield f"{result.verdict}: {in_decimal(result.count)} WSNM{'s' * (result.count != 1)}"
    if result.by_size:
        rows = [[str(size), in_decimal(count)] for size, count in result.by_size.items()]
        yield from table([["Size", "WSNMs"], *rows])
