"""What every stored JSON file has: a format version. Most have an instance too."""

from typing import Any

from wsnm_check.formats import read_json
from wsnm_check.support.errors import InputError
from wsnm_check.support.files import PathLike, check_version


def read_versioned(path: PathLike, what: str, version: int) -> dict[str, Any]:
    """A stored JSON object of a format no newer than `version`."""
    record = read_json(path)
    check_version(record, what, version, path)
    return dict(record)


def read_record(path: PathLike, what: str, version: int, keys: tuple[str, ...]) -> dict[str, Any]:
    """The same, with an instance and all of `keys`."""
    record = read_versioned(path, what, version)
    for key in keys:
        if key not in record:
            raise InputError(f'this {what} has no "{key}"', str(path))
    if not isinstance(record["instance"], dict):
        raise InputError('expected an instance under "instance"', str(path))
    return record
