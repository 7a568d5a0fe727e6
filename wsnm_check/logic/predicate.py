"""The user's functions: the body of a claim, its assumption, or a rule of a variant."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from wsnm_check.freezing.code import uses
from wsnm_check.freezing.frozen import Frozen
from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.formula import Formula
from wsnm_check.logic.pitfalls import check_function
from wsnm_check.logic.scope import declaring
from wsnm_check.logic.signals import LanguageError, NotFirstOrder


class Predicate(Frozen):
    """Its meaning is fixed when it is declared, and it is evaluated by its subject's world."""

    def __init__(self, function: Callable[..., Any], what: str) -> None:
        if not callable(function):
            raise LanguageError(f"{what} must be a function")
        scope = declaring.get(None)
        super().__init__(function, scope.names if scope else ())
        if scope:
            scope.predicates.append(self)

    def __call__(self, subject: Any, *people: object) -> Formula:  # type: ignore[override]
        assert isinstance(subject, Lists)
        world = subject._world.root
        formula = world.evaluate(super().__call__, subject, *people)
        if world.has_counted and any(uses(f.__code__).inspects for f in self.functions):
            raise NotFirstOrder(
                "it uses a size, and catches errors or asks for the type of a value"
            )
        return formula

    def value(self, subject: Lists) -> Any:
        """What the function returns, where that is not a formula."""
        return super().__call__(subject)

    @property
    def tests_for_none(self) -> bool:
        return any(uses(function.__code__).tests_for_none for function in self.functions)

    def finish(self) -> None:
        """Stop waiting for names that are defined later, and look for mistakes in the source."""
        for function in self._unchecked:
            check_function(function)
        self._unchecked.clear()

    @cached_property
    def _unchecked(self) -> list[Any]:
        return list(self.functions)
