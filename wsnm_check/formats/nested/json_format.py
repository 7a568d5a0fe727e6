"""JSON: one file, or a file for each side."""

import json
import re

from wsnm_check.formats.list_text import ListStyle, as_file, by_side, list_texts
from wsnm_check.formats.nested.dicts import read_data
from wsnm_check.formats.nested.json_text import parse_json
from wsnm_check.formats.nested.records import stands_against_numbers
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.model import Instance

# JSON under a comment or a code fence is invalid, but the error to report is still that of JSON.
_OPENING = re.compile(rb'\s*+(?:(?://|#|```).*+\s*+)*+(\{|\[\s*[\[{"\]])')
_KEY_OF_ANOTHER_LANGUAGE = re.compile(rb"""[\s\[]*+\{\s*+(?:"\w+"\s*:\s*\{\s*)?['\w]""")


def resemblance(request: Request) -> Resemblance:
    if not _OPENING.match(request.files[0].data):
        return Resemblance.NONE
    # Printed by Python or written as YAML, data opens with a bracket too.
    is_other = _KEY_OF_ANOTHER_LANGUAGE.match(request.files[0].data)
    return Resemblance.STRONG if is_other else Resemblance.CERTAIN


def read(request: Request) -> Reading:
    files = request.files
    return read_data([*map(parse_json, files)], [file.file for file in files], "json", request)


def write(instance: Instance, format: str) -> tuple[str, ...]:
    names = [json.dumps(name, ensure_ascii=False) for name in instance.people]
    lists = list_texts(instance, names, ListStyle(", ", "[]", ", "))
    rows = [f"\n    {name}: [{row}]" for name, row in zip(names, lists, strict=True)]
    sides = by_side(instance, rows)
    members = [f'  "{side}": {{' + ",".join(own) + "\n  }" for side, own in sides.items()]
    if stands_against_numbers(instance):
        members.append('  "order": "file"')
    return (as_file(["{", ",\n".join(members), "}"]),)
