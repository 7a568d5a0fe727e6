"""Run saved counterexamples again."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from wsnm_check.auditing.entries import judge_again
from wsnm_check.formats import instance_from_json
from wsnm_check.formats.reading import located
from wsnm_check.logic.spec import read_spec
from wsnm_check.refuting.trial import Trial
from wsnm_check.results.claims import ClaimResult, Report, worst
from wsnm_check.stored import corpus
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, one_of
from wsnm_check.support.files import PathLike


def replay(
    folder: PathLike | None = None, *, spec: PathLike | None = None, timeout: float | None = None
) -> Report:
    """Check that each entry of a corpus behaves as recorded. The default is the built-in corpus.

    An entry for a user's claim names its spec file, which is run as code; `spec` overrides that.

    >>> replay().verdict
    'holds'
    """
    deadline = Deadline(timeout)
    results = []
    for path, entry in corpus.entries(corpus.BUILT_IN if folder is None else folder):
        with located(str(path), None):
            results.append(_replay(path, entry, spec, deadline))
    return Report(verdict=worst(results, "holds"), claims=tuple(results))


def _replay(
    path: Path, entry: dict[str, Any], spec: PathLike | None, deadline: Deadline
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
            loaded = read_spec(spec or (path.parent / entry["spec"] if "spec" in entry else None))
            (claim,) = loaded.select([entry["claim"]], entry.get("variant"))
            found = Trial(loaded, claim, instance, deadline).counterexample(claim)
            meaning = "refutes the claim"
    except Undecided as why:
        return result(verdict="unknown", reason=f"{path.name}: {why}.")
    if found is None:
        return result(verdict="refuted", reason=f"{path.name} no longer {meaning}.")
    found = replace(found, saved=str(path))
    return result(verdict="holds", reason=f"{path.name} still {meaning}.", counterexample=found)
