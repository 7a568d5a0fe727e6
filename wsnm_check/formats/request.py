"""What a format is offered, and how it says whether that looks like its own."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Literal, NamedTuple

from wsnm_check.formats.input_file import InputFile
from wsnm_check.runtime.errors import InputError


class Request(NamedTuple):
    files: Sequence[InputFile] = ()  # One, or the men's and the women's.
    format: str | None = None  # None while detecting.
    keep_order: bool = False
    sides: Literal["one", "two"] | None = None  # For lists under no heading, if the user says.

    def only_file(self) -> InputFile:
        if len(self.files) > 1:
            cause = f"the {self.format} format holds both sides in one file; leave out --women"
            raise InputError(cause)
        return self.files[0]


class Resemblance(IntEnum):
    NONE = 0
    FAINT = 1  # Enough to say what is wrong with the file, if no other format gets further.
    LIKELY = 2
    STRONG = 3
    CERTAIN = 4  # No other format need be asked.
