"""The user's functions: the body of a claim, its assumption, a rule of a variant, or a hint."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import repeat
from random import Random
from typing import Any, Literal, NamedTuple

from wsnm_check.logic.evaluating import names_for, value_of
from wsnm_check.logic.formula import (
    Formula,
    LanguageError,
    NeedsRealInstances,
    NotFirstOrder,
    Signal,
    Truth,
)
from wsnm_check.logic.frozen import Frozen, Package, SourceLine, Values
from wsnm_check.logic.pitfalls import guard_against_pitfalls
from wsnm_check.logic.reach import Reach, Watch
from wsnm_check.logic.tracing import ANY_NUMBER, COLLECTS, TracingWorld, as_tree
from wsnm_check.logic.user_code import uses
from wsnm_check.logic.words import Lists, Matching
from wsnm_check.logic.world import Person, Side, World
from wsnm_check.trusted.statements import Definition, Tree

_REPEATS = (0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 40, 300, ANY_NUMBER)


class Signature(NamedTuple):
    """What a function is given: a subject, and then some people, each with a name and a side."""

    subject: Literal["problem", "state", "step", "lists"]
    people: Sequence[tuple[str, Side]] = ()
    is_circle: bool = False


class Trace(NamedTuple):
    """What came of calling a function on variables."""

    tree: Tree
    has_effects: bool  # They do not change the tree.
    ignores_partners: bool  # It asked for someone's partners, and never looked at them.
    comparisons: tuple[Tree, ...]  # In the order in which Python made them.


class Predicate(Frozen):
    """It sees the values that it saw when it was declared. Its subject's world evaluates it."""

    def __init__(
        self, function: Callable[..., Any], what: str, signature: Signature, later: Any = ()
    ) -> None:
        if not callable(function):
            raise LanguageError(f"{what} must be a function")
        self.signature = signature
        self.checks_pitfalls = True
        super().__init__(function, later)

    def __call__(self, subject: Any, *people: object) -> Formula:  # type: ignore[override]
        world: World = subject._world.root
        call: Callable[..., Any] = super().__call__
        if world.is_real:
            return world.evaluate(call, subject, *people)
        # Here it is called for members that may not be there, and again for each value of a count.
        trace, was_watching = self.trace_if_any, world.watches_effects
        if trace and trace.has_effects and world.always_has_an_output:
            call = partial(_by_its_tree, self.definition)
        elif not trace or trace.has_effects:
            trace = None
        world.watches_effects = trace is None
        try:
            evaluate = partial(world.evaluate, call, subject, *people)
            return evaluate() if trace else self._carefully(world, evaluate)
        finally:
            world.watches_effects = was_watching

    def _carefully(self, world: World, evaluate: Callable[[], Formula]) -> Formula:
        watch, choices = Watch(self.function), world.choices
        try:
            formula = evaluate()
        except NeedsRealInstances:
            if choices != world.choices or not watch.has_changed():
                raise
            formula = evaluate()  # A memo changes only the first time.
        if choices != world.choices and (watch.has_changed() or self.changed_places()):
            raise NeedsRealInstances("it may remember a number from one instance to the next")
        return formula

    @cached_property
    def trace(self) -> Trace:
        """Raises `NotFirstOrder` if it has no one tree, and whatever a mistake in it raises."""
        trace = self._traced()
        if trace.has_effects:  # A side effect matters only if it changes the answer.
            dice = Random(0)
            mixed = (iter(partial(dice.choice, (*_REPEATS[:9], 1)), None) for _ in range(10))
            for repeats in (*map(repeat, _REPEATS), *mixed):
                with suppress(Exception, Signal):
                    if self._traced(repeats).tree == trace.tree:
                        continue
                raise NotFirstOrder(COLLECTS)
        return trace

    @cached_property
    def trace_if_any(self) -> Trace | None:
        try:
            return self.trace
        except (Exception, SystemExit, Signal):  # If it is a mistake, an engine will say which.
            return None

    @property
    def definition(self) -> Definition:
        subject = "instance" if self.signature.subject == "problem" else "M"
        return Definition((subject, *(name for name, _ in self.signature.people)), self.trace.tree)

    def _traced(self, repeats: Iterator[int] | None = None) -> Trace:
        subject, people, is_circle = self.signature
        world, function = TracingWorld(is_circle, repeats), self.function
        if subject == "problem" and people:
            function = partial(_is_matched_in, function)
        with self.without_a_trace():
            watch = Watch(self.function)
            formula = world.evaluate(function, *world.subject(subject, people))
            has_effects = world.has_seen_effects or watch.has_changed()
        if world.has_counted and any(uses(f.__code__).inspects for f in self.reach.functions):
            raise NotFirstOrder(
                "it uses a size, and catches errors or asks for the type of a value"
            )
        comparisons = tuple(map(as_tree, world.comparisons))
        return Trace(as_tree(formula), has_effects, bool(world.unused), comparisons)

    def check_unchanged(self) -> None:
        """Raise if what it has done so far has changed what it says."""
        if trace := self.trace_if_any:
            with suppress(Exception, Signal):
                if self._traced().tree == trace.tree:
                    return
            raise self.error(REMEMBERS)

    @property
    def tests_for_none(self) -> bool:
        return any(uses(function.__code__).tests_for_none for function in self.reach.functions)

    @property
    def digest(self) -> str:
        """Equal for two that are the same in all that they reach, even in different processes."""
        return self.reach.digest

    def prepare(self, reach: Reach) -> None:
        for function in reach.functions if self.checks_pitfalls else ():
            guard_against_pitfalls(function)

    def see(self, values: Values) -> None:
        for worked_out in ("trace", "trace_if_any"):
            vars(self).pop(worked_out, None)
        super().see(values)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Predicate) and self.digest == other.digest)

    def __hash__(self) -> int:
        return 0  # Its digest is not known until it is settled.

    def __reduce__(self) -> tuple[Any, ...]:
        """A function that a pickle may not copy faithfully travels as its tree."""
        is_sent_as_a_tree = not self.reach.is_plain and self.trace_if_any
        payload = self.definition if is_sent_as_a_tree else self.packed()
        return _received, (payload, self.signature, self.place, self.digest)


REMEMBERS = (
    "what this function says depends on its earlier calls. It is called many times and in no "
    "fixed order, so its result may depend only on its arguments. To add things up, use `count`, "
    "`total`, `largest` or `smallest`"
)


def _received(
    payload: Package | Definition, signature: Signature, place: SourceLine, digest: str
) -> Predicate:
    function = (
        payload.unpacked() if isinstance(payload, Package) else partial(_by_its_tree, payload)
    )
    predicate = Predicate(function, "it", signature)
    predicate.place, predicate.checks_pitfalls = place, False  # Its source is not here.
    predicate.reach.digest = digest
    return predicate


def _by_its_tree(definition: Definition, subject: Lists, *people: Person) -> Any:
    names = dict(zip(definition.parameters[1:], people, strict=True))
    return value_of(definition.formula, names_for(subject) | names)


def _is_matched_in(witness: Callable[..., Any], problem: Lists, *pair: Person) -> Truth:
    matching = witness(problem)
    is_matched = matching.matched if isinstance(matching, Matching) else matching
    if not callable(is_matched):
        raise LanguageError("a witness is a matching, or a function of a man and a woman")
    return is_matched(*pair)
