"""Telling this package's code from any other version of it."""

import hashlib
from functools import cache

from wsnm_check.support.locations import PACKAGE

_NO_JOB_USES = ("cli", "drawing", "specs")


@cache
def code_edition() -> str:
    """A checksum of the source, as it was when this process first asked."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.relative_to(PACKAGE).parts[0] not in _NO_JOB_USES:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
