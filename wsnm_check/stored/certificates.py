"""Certificates: a result with its instance and claim, as versioned JSON."""

import json
from dataclasses import replace

from wsnm_check.formats import stored_instance
from wsnm_check.results.matchings import Result
from wsnm_check.support.files import PathLike, write_atomically

FORMAT = 1


def with_certificate(result: Result, path: PathLike | None) -> Result:
    """Write the certificate for a result, if one was asked for and there is an answer."""
    if path is None:
        return result
    if result.verdict == "unknown":
        note = f"No certificate was written to {path}, since the verdict is unknown."
        return replace(result, notes=(*result.notes, note))
    stated = replace(result, trace=None, notes=()).to_dict()
    record = {"format": FORMAT, **stated, **stored_instance(result.instance)}
    write_atomically(path, json.dumps(record) + "\n")
    return result
