"""Finding what a claim follows from, among the claims that come before it. It is not trusted."""

from collections.abc import Callable, Iterator, Sequence

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.setting import Setting
from wsnm_check.proving.argument import Argument, key
from wsnm_check.proving.obligations import own_questions
from wsnm_check.proving.solving import Solvers
from wsnm_check.specfiles.loading import built_in
from wsnm_check.specfiles.spec import Spec

_MAY_USE = {
    "state": ("state", "step"),
    "step": ("state", "step"),
    "instance": ("state", "instance"),
}


def library(spec: Spec, claim: Claim, setting: Setting) -> list[Claim]:
    """The built-in claims and the user's earlier ones, as far as they could be its lemmas."""
    own = list(spec.scope.claims.values()) if spec.scope is not built_in() else []
    earlier = own[: next((k for k in range(len(own)) if key(own[k]) == key(claim)), len(own))]
    visible = [one for name, one in built_in().claims.items() if spec.scope.claim(name) is one]
    return [
        one
        for one in (*(one for one in visible if one.carries_proof), *earlier)
        if one.expected and not one.hints.outside_solver and one.kind in _MAY_USE[claim.kind]
        if key(one) != key(claim) and one.setting.assuming in (None, setting.assuming)
    ]


def smallest_sufficient(
    candidates: Sequence[Claim], suffices: Callable[[list[Claim]], bool]
) -> list[Claim] | None:
    """A list that suffices, and from which no claim can be left out. Early ones are preferred."""
    kept = list(candidates)
    if not suffices(kept):
        return None

    def leave_out(some: Sequence[Claim]) -> None:
        nonlocal kept
        if suffices(rest := [claim for claim in kept if claim not in some]):
            kept = rest
        elif len(some) > 1:
            leave_out(some[len(some) // 2 :])
            leave_out(some[: len(some) // 2])

    leave_out(kept)
    return kept


def follows_from(argument: Argument, claim: Claim, solvers: Solvers, seconds: float) -> bool:
    *entailments, _ = own_questions(argument, claim)
    return all(solvers.follows(question, seconds) for question in entailments)


def groups(candidates: Sequence[Claim]) -> Iterator[list[Claim]]:
    """The sets to try. Claims about whole instances swamp a solver, so they first come singly."""
    about_runs = [claim for claim in candidates if claim.kind != "instance"]
    others = [claim for claim in candidates if claim.kind == "instance"]
    yield about_runs
    yield from ([*about_runs, claim] for claim in others)
    if others[1:]:
        yield [*about_runs, *others]
