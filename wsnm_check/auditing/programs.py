"""Running the program under audit, which may do anything."""

import json
import os
import re
import shutil
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from wsnm_check.auditing import keeper
from wsnm_check.formats import FORMATS, parse_matching, read_matching, write_instance
from wsnm_check.model import Instance, NumberedMatching, default_names
from wsnm_check.support.child import Child
from wsnm_check.support.deadline import NEVER
from wsnm_check.support.errors import InputError

_MOST_LINES_AFTER = 1000
_NONE = re.compile(
    r"^[ \t]*(none[ \t]*(:|$)"
    r"|(there is )?no (stable |such )?(matching|solution)( exists| found)?\W*$)",
    re.IGNORECASE | re.MULTILINE,
)


class Answer(NamedTuple):
    matching: NumberedMatching | None  # None for "there is none".
    text: str


class Misbehaviour(Exception):
    """The program gave no answer at all."""

    def __init__(
        self, finding: Literal["crash", "hang", "unreadable"], why: str, text: str = ""
    ) -> None:
        super().__init__(why)
        self.finding, self.text = finding, text


class Command:
    """A program in any language. It is run without a shell, on an instance in `format`."""

    def __init__(self, words: Sequence[str], format: str, stdin: bool) -> None:
        if isinstance(words, str) or not words:
            raise InputError("give the command as a list of words")
        if not stdin and not any("{}" in os.fspath(word) for word in words):
            raise InputError(
                "put {} where the instance's path goes in the command, or give --stdin"
            )
        if not shutil.which(words[0]):
            raise InputError(f"cannot run {words[0]!r}: it is not found, or not executable")
        if format == "csv":
            raise InputError("csv takes two files, and {} stands for one; choose another --format")
        self._words, self._format = [os.fspath(word) for word in words], FORMATS[format]
        self._stdin = stdin
        # A new one, so that the program gets today's folder and environment.
        self._keeper = Child(keeper.__name__, keeper.runner.__name__)

    def __call__(self, instance: Instance, seconds: float) -> Answer:
        if not self._format.has_names:  # A stored instance may have some.
            instance = replace(instance, people=default_names(instance))
        name = "instance" + (*self._format.suffixes, ".txt")[0]
        written = write_instance(instance, self._format.name)[0]
        status, text, errors = self._keeper.call(
            self._words, name, written, self._stdin, seconds, deadline=NEVER
        )

        if status is None and len(text) + len(errors) >= keeper.MOST_OUTPUT:
            raise Misbehaviour("unreadable", "It printed more than a megabyte.", text)
        if status is None:
            raise Misbehaviour("hang", f"It gave no answer within {seconds:.3g} s.", text)
        # wsnm-check exits 1 with `none`, but so does a Python program that says it and then fails.
        means_no = status == 1 and (
            not errors.strip() or re.search(r"^none:|verdict", text, re.MULTILINE)
        )
        if (status == 0 or means_no) and _says_none(text):
            return Answer(None, text)
        if status != 0:
            how = f"was killed by signal {-status}" if status < 0 else f"exited with code {status}"
            last_words = errors.strip().rpartition("\n")[2][:200]
            raise Misbehaviour("crash", f"It {how}{': ' if last_words else '.'}{last_words}", text)
        try:
            if not text.strip() and instance.pair_count:
                raise InputError("it printed nothing")
            return Answer(parse_matching(_answer_in(text, instance), instance, "output"), text)
        except InputError as error:
            raise Misbehaviour(
                "unreadable", f"Its output is not a matching or `none`: {error}", text
            ) from None


def _answer_in(text: str, instance: Instance) -> str:
    """Among other lines, one that is a matching in the paper's notation is the answer."""
    written = list(re.finditer(r"^\s*(\{\s*(?:\(.*\))?\s*\})\s*$", text, re.MULTILINE))
    if not written:
        return text.strip() or "{}"
    if written[1:]:
        raise InputError("it printed more than one matching")
    for line in filter(str.strip, text[written[0].end() :].splitlines()[:_MOST_LINES_AFTER]):
        try:
            pairs = parse_matching(line, instance, "output")
        except InputError:
            continue
        if pairs:
            raise InputError(f"it printed a matching in braces, and then more pairs: {line[:60]!r}")
    return written[0][1]


def _says_none(text: str) -> bool:
    with suppress(ValueError, RecursionError):
        data = json.loads(text)
        return data.get("verdict") == "none" if isinstance(data, dict) else data in (None, "none")
    return _NONE.search(text) is not None


class Function:
    """A Python function from an instance, as a dict, to a matching or None.

    It runs in this process, since it may not pickle, and its caller may rely on its side effects.
    """

    def __init__(self, function: Callable[[dict[str, Any]], Any]) -> None:
        self._function = function

    def __call__(self, instance: Instance, seconds: float) -> Answer:
        try:
            with _alarm(seconds):
                value = self._function(instance.to_dict())
                value = list(value) if isinstance(value, Iterator) else value
        except _Alarm:
            raise Misbehaviour("hang", f"It gave no answer within {seconds:.3g} s.") from None
        except (Exception, SystemExit) as error:
            raise Misbehaviour("crash", f"It raised {type(error).__name__}: {error}") from None
        text = repr(value)
        if (
            value is None
            or getattr(value, "verdict", None) == "none"
            or (isinstance(value, str) and _says_none(value))
        ):
            return Answer(None, text)
        try:
            if isinstance(value, str):
                return Answer(parse_matching(value, instance, "output"), text)
            return Answer(read_matching(value, instance), text)
        except InputError as error:
            raise Misbehaviour(
                "unreadable", f"It returned neither a matching nor None: {error}", text
            ) from None


class _Alarm(BaseException):
    pass


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupt the block after `seconds`. Python can do that only in Unix's main thread."""
    if threading.current_thread() is not threading.main_thread() or not hasattr(signal, "SIGALRM"):
        yield
        return

    def ring(*_: object) -> None:
        raise _Alarm

    handler = signal.signal(signal.SIGALRM, ring)
    timer = signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
