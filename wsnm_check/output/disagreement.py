"""The report of a bug in this package."""

import json
import tempfile

from wsnm_check.formats import stored_instance
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import Disagreement


def disagreement(instance: Instance, what: str, **details: object) -> Disagreement:
    """Save a file that reproduces the bug, and return the error that names it."""
    record = {"disagreement": what, **details, **stored_instance(instance)}
    try:
        with tempfile.NamedTemporaryFile(
            "w", prefix="wsnm-check-disagreement-", suffix=".json", delete=False
        ) as file:
            json.dump(record, file)
        evidence = f"{file.name} reproduces it"
    except OSError as error:
        evidence = (
            f"no file that reproduces it could be saved ({error.strerror}). It is {instance!r}"
        )
    return Disagreement(f"{what}. This is a bug in wsnm-check; {evidence}")
