"""Run saved counterexamples again."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from wsnm_check.formats import instance_from_json
from wsnm_check.formats.reading import located
from wsnm_check.instances.audit_findings import judge_again
from wsnm_check.logic.claim import Claim
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.spec import Spec, SpecSource, read_spec
from wsnm_check.output.claim_results import ClaimResult, Report, worst
from wsnm_check.refuting import corpus
from wsnm_check.refuting.trial import Trial
from wsnm_check.runtime.errors import Deadline, InputError, Undecided, one_of
from wsnm_check.runtime.files import PathLike


def replay(
    folder: PathLike | None = None, *, spec: SpecSource | None = None, timeout: float | None = None
) -> Report:
    """Check that each saved counterexample still does what was recorded.

    Args:
        folder: What `refute` or `audit` was given as `save`, or one file in it. The default is the
            built-in corpus.
        spec: A spec file, or claims, to use in place of the file that an entry names. Either file
            is run as code. An entry for a claim that was in no file needs this.
        timeout: Seconds after which the entries still open are `unknown`.

    Returns:
        A `Report` with one of its `claims` for each entry. That has `reproduced` true and the
        verdict `holds` if the entry is still a counterexample, and otherwise `refuted`. Its
        `variant` names the algorithm that the entry is about.

    Raises:
        InputError: An entry is damaged, or its claim is not to be found.

    >>> replay().verdict
    'holds'
    """
    deadline, read_once = Deadline(timeout), cache(read_spec)
    given = None if spec is None else read_spec(spec)
    results = []
    for path, entry in corpus.entries(corpus.BUILT_IN if folder is None else folder):
        with located(str(path), None):
            results.append(_replay(path, entry, given, read_once, deadline))
    return Report(verdict=worst(results, "holds"), claims=tuple(results))


def _replay(
    path: Path,
    entry: dict[str, Any],
    spec: Spec | None,
    read: Callable[[Path | None], Spec],
    deadline: Deadline,
) -> ClaimResult:
    for key in ("claim", "variant", "spec"):
        if not isinstance(entry.get(key, ""), str):
            raise InputError(f'"{key}" must be text')
    one_of(entry.get("verdict", "refuted"), ["refuted"], '"verdict"')
    instance = instance_from_json(entry, str(path))
    result = partial(ClaimResult, name=entry["claim"])
    try:
        if "goal" in entry:
            found, meaning = judge_again(entry, instance, deadline)
        else:
            if entry.get("in_memory") and spec is None:
                raise InputError("its claim was in no file; give that claim as the spec")
            spec = spec or read(path.parent / entry["spec"] if "spec" in entry else None)
            claim = _claim(spec, entry)
            result = partial(result, variant=claim.setting.variant)
            found = Trial(claim, instance, deadline).counterexample(claim)
            meaning = "breaks the claim"
            if claim.setting.rules != SCAN:
                meaning += (
                    f" for the variant {claim.setting.variant}, which is not the paper's scan"
                )
    except Undecided as why:
        return result(verdict="unknown", reason=f"{path.name}: {why}.")
    if found is None:
        return result(
            verdict="refuted", reproduced=False, reason=f"{path.name} no longer {meaning}."
        )
    reason = f"The entry was reproduced: {path.name} still {meaning}."
    found = replace(found, saved=str(path))
    return result(verdict="holds", reproduced=True, reason=reason, counterexample=found)


def _claim(spec: Spec, entry: dict[str, Any]) -> Claim:
    claim = spec.ready(spec.scope.claim(entry["claim"]))
    if entry.get("variant", claim.setting.variant) == claim.setting.variant:
        return claim
    return spec.ready(claim, spec.scope.rules(entry["variant"]))
