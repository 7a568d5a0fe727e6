"""The child's side of `child.py`. It imports little, since every solver call waits for it."""

import os
import sys
import time
from importlib import import_module

from wsnm_check.support.streams import forgiving_stderr


def serve(module: str, function: str, parent: int) -> None:
    """Answer requests until the parent goes away. A function that returns None sends no reply."""
    _die_with(parent)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a spec file or a library prints or reads must not touch the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout = sys.stderr = forgiving_stderr()
    os.dup2(2, 1)
    answer = getattr(import_module(module), function)
    while header := requests.read(4):
        reply = answer(requests.read(int.from_bytes(header)))
        if reply is not None:
            replies.write(len(reply).to_bytes(4) + reply)
            replies.flush()


def _die_with(parent: int) -> None:
    """Leave no orphan, even if the parent is killed outright in the middle of a search."""
    if sys.platform == "linux":
        # cvc5 holds the interpreter lock while it searches, so a thread could not stop it.
        import ctypes

        set_parent_death_signal, sigkill = 1, 9
        ctypes.CDLL(None).prctl(set_parent_death_signal, sigkill)

    import threading

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
