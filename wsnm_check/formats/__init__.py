"""Reading and writing instances and matchings. Bad input is always an `InputError`."""

from wsnm_check.formats.dicts import instance_from_json, instance_to_json, stored_instance
from wsnm_check.formats.document import read_text
from wsnm_check.formats.graphs import to_networkx
from wsnm_check.formats.instances import ReadingOptions, Source, read_instance
from wsnm_check.formats.json_text import read_json
from wsnm_check.formats.matchings import (
    MatchingSource,
    matching_reading,
    parse_matching,
    read_matching,
)
from wsnm_check.formats.names import FORMATS, WRITABLE_FORMATS
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.writing import write_instance

__all__ = [
    "FORMATS",
    "WRITABLE_FORMATS",
    "MatchingSource",
    "Reading",
    "ReadingOptions",
    "Source",
    "instance_from_json",
    "instance_to_json",
    "matching_reading",
    "parse_matching",
    "read_instance",
    "read_json",
    "read_matching",
    "read_text",
    "stored_instance",
    "to_networkx",
    "write_instance",
]
