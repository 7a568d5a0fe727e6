"""List the claims of a spec."""

from dataclasses import replace

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.spec import SpecSource, read_spec
from wsnm_check.output.claim_results import ClaimInfo, Listing
from wsnm_check.proving.code_verdict import INFO
from wsnm_check.refuting.meaning import wording


def claims(spec: SpecSource | None = None, *, show: bool = False) -> Listing:
    """List claims, each with its name, statement, source and expected verdict.

    Args:
        spec: A spec file, which is run as code; or a claim, or a list of claims. The default is
            the built-in claims.
        show: Also give each claim's `formula`: what its function comes to, in logical notation.

    Returns:
        A `Listing`, whose `claims` can be iterated over.

    Raises:
        InputError: The spec has a mistake, whose file and line it gives.

    >>> lemma = claims(show=True).claims[2]
    >>> lemma.name, lemma.statement
    ('lemma-1', 'A matched man never proposes to a woman below his partner.')
    >>> lemma.formula
    '∀ partner ∈ before.partners(man): ¬above(partner, woman)'
    """
    loaded = read_spec(spec)
    listed = [_described(loaded.ready(claim), show) for claim in loaded.own]
    if loaded.is_built_in:
        listed.append(INFO if show else replace(INFO, formula=None))
    return Listing(claims=tuple(listed))


def _described(claim: Claim, show: bool) -> ClaimInfo:
    return ClaimInfo(
        name=claim.name,
        statement=claim.statement,
        source=claim.source,
        expected="refuted"
        if not claim.expected
        else "proved"
        if claim.carries_proof
        else "no-counterexample",
        formula=wording(claim) if show else None,
    )
