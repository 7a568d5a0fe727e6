"""Certificates: a result with its instance and claim, as versioned JSON."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from wsnm_check.formats import stored_instance
from wsnm_check.model import STABILITIES, Instance, NumberedMatching, Stability
from wsnm_check.model.matching import Conditions
from wsnm_check.results.base import written
from wsnm_check.results.matchings import MatchingClaim, Result
from wsnm_check.stored.records import read_record
from wsnm_check.stored.refutations import ProofFiles
from wsnm_check.support.errors import InputError, at_least, one_of
from wsnm_check.support.files import PathLike, write_atomically

FORMAT = 1


class Certificate(NamedTuple):
    """What a certificate claims. Its verdict, and who reached that, are never read."""

    instance: Instance
    claim: MatchingClaim
    stability: Stability
    conditions: Conditions
    matching: NumberedMatching | None  # None if it claims that there is none.
    size: int | None


def saved(result: Result, certificate: PathLike | None, proof: ProofFiles | None = None) -> Result:
    """Write the files that were asked for. If one fails, the error carries the result."""
    writes: list[Callable[[], None]] = [] if proof is None else [proof.write]
    if certificate is not None and result.verdict == "unknown":
        note = f"No certificate was written to {certificate}, since the verdict is unknown."
        result = replace(result, notes=(*result.notes, note))
    elif certificate is not None:
        writes.insert(0, lambda: _write_certificate(result, certificate))
    return written(result, writes)


def read_certificate(path: PathLike) -> Certificate:
    from wsnm_check.formats import instance_from_json  # Only reading needs the readers.

    record = read_record(path, "certificate", FORMAT, ("instance", "claim"))
    instance = instance_from_json(record, str(path))
    try:
        return _claimed(record, instance)
    except InputError as error:
        raise InputError(error.cause, str(path)) from error


def _write_certificate(result: Result, path: PathLike) -> None:
    stated = replace(result, trace=None, why=None, notes=()).to_dict()
    record = {"format": FORMAT, **stated, **stored_instance(result.instance)}
    write_atomically(path, json.dumps(record) + "\n")


def _claimed(record: dict[str, Any], instance: Instance) -> Certificate:
    from wsnm_check.formats import parse_matching

    claim: MatchingClaim = one_of(record["claim"], get_args(MatchingClaim), '"claim"')
    stability = one_of(record.get("stability", "weak"), STABILITIES, '"stability"')
    size = at_least(record["size"], 0, '"size"') if "size" in record else None

    def pairs(key: str, default: object = None) -> NumberedMatching:
        if not isinstance(listed := record.get(key, default), list):
            raise InputError(f'the claim {claim} needs a list of pairs under "{key}"')
        return parse_matching(json.dumps(listed), instance, key)

    conditions = Conditions(pairs("with_pairs", []), pairs("without_pairs", []))
    if bool(conditions) != ("constrained" in claim):
        verb = "cannot have" if conditions else "needs"
        raise InputError(f'the claim {claim} {verb} pairs under "with_pairs" or "without_pairs"')
    if not claim.startswith("no-"):
        return Certificate(instance, claim, stability, conditions, pairs("matching"), size)
    if record.keys() & {"matching", "size"}:
        raise InputError(f"the claim {claim} cannot have a matching or a size")
    return Certificate(instance, claim, stability, conditions, None, None)
