"""What every stored JSON file has: a format version, and an instance."""

from typing import Any

from wsnm_check.formats import read_json
from wsnm_check.support.errors import InputError
from wsnm_check.support.files import PathLike


def read_record(path: PathLike, what: str, version: int, keys: tuple[str, ...]) -> dict[str, Any]:
    """A stored JSON object of a format no newer than `version`, which has all of `keys`."""
    record = read_json(path)
    found = record.get("format") if isinstance(record, dict) else None
    if type(found) is not int or found < 1:
        raise InputError(f'is not a {what}: it has no version number under "format"', str(path))
    if found > version:
        raise InputError(
            f"is a {what} of format {found}, and this wsnm-check reads up to format {version}. "
            "Upgrade wsnm-check",
            str(path),
        )
    for key in keys:
        if key not in record:
            raise InputError(f'this {what} has no "{key}"', str(path))
    if not isinstance(record["instance"], dict):
        raise InputError('expected an instance under "instance"', str(path))
    return dict(record)
