"""One pass over the bytes of a numeric file, which serves every format that it might be in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.input_file import InputFile, count_newlines
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

# What ended the reading of a line.
END, COMMENT, STRAY, UNCLOSED, UNOPENED, NESTED, TOO_LARGE = range(7)

_LARGEST = 999_999_999
_NEWLINE, _SPACE, _TAB, _COMMA, _SEMICOLON, _COLON, _HASH, _SLASH = b"\n \t,;:#/"
_ZERO, _NINE = b"09"
_ROUND, _ROUND_END, _SQUARE, _SQUARE_END, _CURLY, _CURLY_END = b"()[]{}"


class Tokens(NamedTuple):
    """The numbers of a file, end to end, and the shape of each line."""

    values: Ints
    tied: NDArray[np.uint8]  # Per number: whether it shares a bracket with the one before.
    starts: Ints  # Per line, and one more: its first number.
    offsets: Ints  # Per line, and one more: its first byte.
    endings: Ints  # Per line: END, COMMENT or a fault.
    labels: Ints  # Per line: how many numbers stand before its last colon.
    leading: Ints  # Per line: how many numbers stand before its first bracket.
    bare: Ints  # Per line: how many numbers stand outside brackets.


def tokenise(document: InputFile) -> Tokens:
    data = document.data
    lines = count_newlines(data) + (not data.endswith(b"\n"))
    room = len(data) // 2 + 1  # Pages that are never written to cost nothing.
    tokens = Tokens(
        np.empty(room, np.int32),
        np.zeros(room, np.uint8),
        *np.zeros((2, lines + 1), np.int64),
        *np.zeros((4, lines), np.int32),
    )
    compiled_if_large(_scan, len(data) // 4)(np.frombuffer(data, np.uint8), tokens)
    return tokens


@hot_loop
def _scan(data: NDArray[np.uint8], tokens: Tokens) -> None:
    at = 0
    for line in range(len(tokens.endings)):
        at = _scan_line(data, at, tokens, line)
        while at < len(data) and data[at] != _NEWLINE:
            at += 1
        at += 1
        tokens.offsets[line + 1] = at


@hot_loop
def _scan_line(data: NDArray[np.uint8], at: int, tokens: Tokens, line: int) -> int:
    """Read from byte `at` to the end of the line, a comment or a fault, and return that place."""
    values, tied, size = tokens.values, tokens.tied, len(data)
    first = count = tokens.starts[line]
    ending, closer, tie_start, bracketed, leading = END, 0, 0, 0, -1
    while at < size and ending == END:
        byte = data[at]
        if _ZERO <= byte <= _NINE:
            value = 0
            while at < size and _ZERO <= data[at] <= _NINE and value <= _LARGEST:
                value = value * 10 + (data[at] - _ZERO)
                at += 1
            if value > _LARGEST:
                ending = TOO_LARGE
                break
            values[count] = value
            if closer and count > tie_start:
                tied[count] = 1
            count += 1
            if at < size and data[at] == _SPACE:  # By far the commonest case, so it is tried first.
                at += 1
            continue
        if byte in (_SPACE, _TAB, _COMMA, _SEMICOLON):
            pass
        elif byte == _NEWLINE:
            break
        elif byte in (_ROUND, _SQUARE, _CURLY):
            if closer:
                ending = NESTED
            closer = (
                _ROUND_END if byte == _ROUND else _SQUARE_END if byte == _SQUARE else _CURLY_END
            )
            tie_start = count
            if leading < 0:
                leading = count - first
        elif byte in (_ROUND_END, _SQUARE_END, _CURLY_END):
            if byte != closer:
                ending = UNCLOSED if closer else UNOPENED
            closer = 0
            bracketed += count - tie_start
        elif byte == _COLON and count > first:
            tokens.labels[line] = count - first
        elif byte == _HASH or (byte == _SLASH and at + 1 < size and data[at + 1] == _SLASH):
            ending = COMMENT
        else:
            ending = STRAY
        at += 1
    tokens.starts[line + 1] = count
    tokens.endings[line] = UNCLOSED if closer and ending <= COMMENT else ending
    tokens.leading[line] = count - first if leading < 0 else leading
    tokens.bare[line] = count - first - bracketed
    return at
