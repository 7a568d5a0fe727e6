"""The process: its signals, and the one place where it gets an exit code.

Python and Typer both exit with 1 after all kinds of trouble, and a script would read that as "no".
So neither is left to end the process, and 1 comes only from a verdict, in `output.finish`. So does
0, unless the command has no verdict to give and has written all of its output.
"""

import atexit
import gc
import os
import signal
import socket
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import Any, NoReturn

from wsnm_check.support.display import printable
from wsnm_check.support.errors import Disagreement, InputError, Undecided
from wsnm_check.support.progress import ERASE_LINE
from wsnm_check.support.streams import OutputClosed, guard_streams, silence

_STOPPING = (signal.SIGINT, signal.SIGTERM)
_SECONDS_TO_CLEAN_UP = 0.6
_BAD_INPUT, _UNKNOWN, _BUG, _OUTPUT_CLOSED = 2, 3, 4, 141


def main() -> NoReturn:
    gc.set_threshold(50_000)  # Importing Numba makes many objects, and next to no garbage.
    atexit.register(gc.freeze)  # Spares the last collections, which would walk all of them.
    heard: list[int] = []
    try:
        guard_streams()
        _handle_signals(heard)
        code = _exit_code()
        _stop_raising()
    except BaseException:
        _stop_raising()
        traceback.print_exc()
        code = _fail(_BUG, "error: this is a bug in wsnm-check")
    # A library may turn an interrupt into any other exception, so the signal has the last word.
    sys.exit(128 + heard[0] if heard else code)


def _exit_code() -> int:
    try:
        code = _run_command()
        sys.stdout.flush()
    except InputError as error:
        return _fail(_BAD_INPUT, f"error: {error}")
    except Undecided as why:
        return _fail(_UNKNOWN, f"unknown: {why}")
    except MemoryError:
        return _fail(_UNKNOWN, "unknown: out of memory")
    except Disagreement as error:
        return _fail(_BUG, f"error: {error}")
    except OutputClosed:
        return _OUTPUT_CLOSED
    return code


def _run_command() -> int:
    # Imported here, so that a broken installation is trouble like any other.
    import typer

    from wsnm_check.cli.app import app

    usage_error: Any = typer.BadParameter.__base__  # Typer does not export it.
    command = typer.main.get_command(app)
    try:
        with command.make_context("wsnm-check", sys.argv[1:]) as context:
            command.invoke(context)
    except typer.Exit as finished:  # A verdict, --help or --version.
        return finished.exit_code
    except usage_error as error:
        error.show()
        return _BAD_INPUT
    return 0


def _fail(code: int, message: str) -> int:
    print(printable(message), file=sys.stderr)
    return code


def _handle_signals(heard: list[int]) -> None:
    """A signal first raises an exception, so that unfinished files and children are cleared away.

    Compiled code or a library may delay or swallow that. Then a thread, which hears of the signal
    at once, ends the process, and its children go with it.
    """
    listening, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())

    def unwind(number: int, _: object) -> None:
        heard.append(number)
        _stop_raising()
        if os.isatty(2):
            with suppress(OSError):
                os.write(2, ERASE_LINE.encode())
        # Whatever interrupted code goes on to say, be it a traceback or a verdict, is no answer.
        silence(1)
        silence(2)
        raise KeyboardInterrupt

    def backstop() -> None:
        while (number := listening.recv(1)[0]) not in _STOPPING:
            pass
        time.sleep(_SECONDS_TO_CLEAN_UP)
        os._exit(128 + number)

    for number in _STOPPING:
        signal.signal(number, unwind)
    threading.Thread(target=backstop, daemon=True).start()


def _stop_raising() -> None:
    """Leave any further signal to the thread."""
    for number in _STOPPING:
        signal.signal(number, lambda *_: None)
