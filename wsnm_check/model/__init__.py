"""Instances and matchings: all that the checker, the algorithms and the encodings share."""

from wsnm_check.model.building import (
    ListError,
    build_instance,
    default_names,
    from_lists,
    numbered_names,
)
from wsnm_check.model.instance import Instance, ListArrays
from wsnm_check.model.matching import (
    STABILITIES,
    NamedMatching,
    Notion,
    NumberedMatching,
    Pair,
    Stability,
    Violation,
    as_matching,
    in_braces,
)

__all__ = [
    "STABILITIES",
    "Instance",
    "ListArrays",
    "ListError",
    "NamedMatching",
    "Notion",
    "NumberedMatching",
    "Pair",
    "Stability",
    "Violation",
    "as_matching",
    "build_instance",
    "default_names",
    "from_lists",
    "in_braces",
    "numbered_names",
]
