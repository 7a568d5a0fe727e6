"""The work done by a search whose length nobody can foresee."""

from collections.abc import Callable
from dataclasses import dataclass

from wsnm_check.runtime.errors import NEVER, Deadline


class OverBudget(Exception):
    """A search has used up its steps. Unlike a timeout, that happens alike on every machine."""


@dataclass
class Effort:
    """Counts steps, each about the work of looking at one entry of a list."""

    deadline: Deadline = NEVER
    budget: int | None = None
    report: Callable[[int], None] = lambda _: None
    steps: int = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        self.report(self.steps)
        self.deadline.check()
        if self.budget is not None and self.steps > self.budget:
            raise OverBudget
