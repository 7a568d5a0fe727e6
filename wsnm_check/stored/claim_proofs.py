"""The proofs of claims that `prove` saves: one versioned JSON file in a folder.

Nothing in it is trusted. It holds no formula, only what helps to refute those that are rebuilt.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wsnm_check.formats import read_json
from wsnm_check.support.errors import InputError
from wsnm_check.support.files import PathLike, write_atomically

FORMAT = 1
_FILE = "proofs.json"


@dataclass
class ClaimProofs:
    obligations: dict[str, list[Any]] = field(default_factory=dict)  # Proofs, by question.
    # By goal: what was found for each claim with no `using`, and the clauses that were inferred.
    using: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    inferred: dict[str, list[list[str]]] = field(default_factory=dict)

    def add(self, title: str, proof: Any) -> None:
        if proof not in (known := self.obligations.setdefault(title, [])):
            known.append(proof)

    def save(self, folder: Path) -> None:
        record = {"format": FORMAT, **vars(self)}
        write_atomically(folder / _FILE, json.dumps(record, separators=(",", ":")) + "\n")


def read_proofs(folder: PathLike) -> ClaimProofs:
    path = Path(folder, _FILE)
    if not path.is_file():
        raise InputError(f"has no {_FILE}, which `prove --save-proof` writes", str(folder))
    record = read_json(path)
    version = record.get("format") if isinstance(record, dict) else None
    if type(version) is not int or version < 1:
        raise InputError('holds no proofs: it has no version number under "format"', str(path))
    if version > FORMAT:
        raise InputError(f"has the newer format {version}. Upgrade wsnm-check", str(path))
    shapes = {
        "obligations": (dict, list, object),
        "using": (dict, dict, list, str),
        "inferred": (dict, list, list, str),
    }
    for key, shape in shapes.items():
        if not _has_shape(record.get(key), shape):
            raise InputError(f'is damaged: "{key}" is not what `prove` writes', str(path))
    return ClaimProofs(**{key: record[key] for key in shapes})


def _has_shape(value: Any, shape: tuple[type, ...]) -> bool:
    if not isinstance(value, shape[0]):
        return False
    parts: Any = value.values() if isinstance(value, dict) else value
    return not shape[1:] or all(_has_shape(part, shape[1:]) for part in parts)
