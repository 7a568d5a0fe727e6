"""A standard error that never fails. It carries remarks, which are not worth an exit code."""

import io
import os
import sys
from contextlib import suppress
from typing import Any, TextIO


class _Forgiving(io.RawIOBase):
    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 2

    def isatty(self) -> bool:
        return os.isatty(2)

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return os.write(2, data)
        return len(data)


def forgiving_stderr() -> TextIO:
    if sys.stderr is not sys.__stderr__:  # Whoever runs us in their own process has put it there.
        return sys.stderr
    if sys.stderr is None:  # It was closed, and the next file to be opened would take its place.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        os.set_inheritable(2, True)
    encoding = getattr(sys.stderr, "encoding", "utf-8")
    buffered = io.BufferedWriter(_Forgiving())
    return io.TextIOWrapper(buffered, encoding, "backslashreplace", line_buffering=True)
