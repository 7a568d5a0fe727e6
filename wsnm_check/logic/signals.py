"""The ways in which evaluating a claim ends without a formula."""

import threading


class LanguageError(TypeError):
    """A claim misuses the language. The loader adds the file and line.

    Like a `Signal`, it is raised again if the claim catches it.
    """

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        raised.signal = self


class NoOutput(BaseException):
    """A claim asks for the output of an endless run. No spec should catch this."""


class Signal(BaseException):
    """A message to whoever is evaluating the claim.

    A claim could catch it with a bare `except` and go on to mean something else, so it is kept in
    `raised`, and raised again when the claim returns.
    """

    def __init__(self, reason: str = "") -> None:
        super().__init__(reason)
        raised.signal = self


class NoRun(Signal):
    """A claim asks about the run, and was evaluated without one."""


class NotFirstOrder(Signal):
    """A function does not come to one formula, and so cannot be proved for every size."""


class NeedsRealInstances(Signal):
    """A claim does something that has a meaning only on one instance at a time."""


class TooMany(Signal):
    """A claim ranges over more things than a sample is worth."""


class _Raised(threading.local):
    signal: BaseException | None = None


raised = _Raised()
