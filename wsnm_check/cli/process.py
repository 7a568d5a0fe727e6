"""The process: its signals, and the exit code of every way to end without a result."""

import atexit
import gc
import os
import signal
import sys
import threading
import time
import traceback
from typing import NoReturn

from wsnm_check.cli.app import app
from wsnm_check.cli.output import OutputClosed, note
from wsnm_check.support.errors import Disagreement, InputError, Undecided
from wsnm_check.support.streams import forgiving_stderr

_STOPPING = (signal.SIGINT, signal.SIGTERM)
_SECONDS_TO_CLEAN_UP = 0.6


class _Stopped(BaseException):
    """Carries the exit code. Unlike `SystemExit`, it is never taken for the act of a spec file."""


def main() -> NoReturn:
    gc.set_threshold(50_000)  # Importing Numba makes many objects, and next to no garbage.
    atexit.register(gc.freeze)  # Spares the last collections, which would walk all of them.
    sys.stderr = forgiving_stderr()
    _handle_signals()
    try:
        app(prog_name="wsnm-check")
    except _Stopped as stopped:
        sys.exit(stopped.args[0])
    except InputError as error:
        _fail(2, f"error: {error}")
    except Undecided as why:
        _fail(3, f"unknown: {why}")
    except MemoryError:
        _fail(3, "unknown: out of memory")
    except Disagreement as error:
        _fail(4, f"error: {error}")
    except OutputClosed:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
    except Exception:  # Python's own exit code for this is 1, which a script would read as "no".
        traceback.print_exc()
        _fail(4, "error: this is a bug in wsnm-check")
    sys.exit(0)


def _fail(code: int, message: str) -> NoReturn:
    note(message)
    sys.exit(code)


def _handle_signals() -> None:
    """Unwinding kills the child processes, so a signal first raises an exception.

    Compiled code or a library may delay or swallow that. Then a thread, which hears of the signal
    at once, ends the process, and its children go with it.
    """
    heard, told = os.pipe()
    os.set_blocking(told, False)
    signal.set_wakeup_fd(told)

    def unwind(number: int, _: object) -> None:
        raise _Stopped(128 + number)

    def backstop() -> None:
        while (number := os.read(heard, 1)[0]) not in _STOPPING:
            pass
        time.sleep(_SECONDS_TO_CLEAN_UP)
        os._exit(128 + number)

    for number in _STOPPING:
        signal.signal(number, unwind)
    threading.Thread(target=backstop, daemon=True).start()
