"""The world in which a claim is put into words, so that its author can read what it came to.

Constants fold as they do for a solver. Each word of the language stays one atom, written between
bars, and is not replaced by its definition.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn

from wsnm_check.logic.definitions import expect_people
from wsnm_check.logic.domains import Aggregate, Domain, Quantifier, quantified
from wsnm_check.logic.formula import FALSE, TRUE, Body, Formula, as_formula
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.logic.world import Person, Side, World
from wsnm_check.worlds.effects import refusing_effects
from wsnm_check.worlds.notation import Term, atom, binder, in_words

_PLURALS = {"man": "men", "woman": "women", "person": "people"}
Maker = Callable[[str], Any]  # From a variable's name to the value that stands for it.


class WordedWorld(World):
    def __init__(self, setting: Setting) -> None:
        self.stability, self.has_ties = setting.stability, setting.ties
        self.is_circle = setting.is_circle
        self.unused: list[Domain] = []  # Partners that were asked for, and never looked at.
        self.names: Iterator[str] = iter(())  # What the user called the variables to come.
        self.bound: list[str] = []

    def everyone(self, side: Side, prefix: str = "") -> Domain:
        self.check_has(side)
        return WordedDomain(self, prefix + _PLURALS[side], [self.maker(side)], not prefix)

    def maker(self, side: Side) -> Maker:
        return partial(Person, self, side)

    def count(self, side: Side) -> Any:
        self.check_has(side)
        return self.term({"man": "n1", "woman": "n2", "person": "n"}[side])

    def same(self, one: Person, other: Person) -> Formula:
        return TRUE if one.key == other.key else atom(f"{one.key} = {other.key}")

    def earlier(self, one: Person, other: Person) -> Formula:
        return FALSE if one.key == other.key else said("above", one, other)

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return said("acceptable", man, woman)

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        return said("untied." * untied + "prefers", person, one, other)

    def on_circle(self, word: str, *people: Person) -> Formula:
        return said(word, *people) if self.is_circle else super().on_circle(word)

    def rank(self, person: Person, other: Person) -> Any:
        return self.term(f"rank({person.key}, {other.key})")

    def decide(self, fact: Formula) -> NoReturn:
        raise NotFirstOrder("it needs the value of a formula")

    def truth(self, function: Body, *arguments: object) -> Formula | bool:
        try:
            return function(*arguments)
        except (TypeError, ValueError):
            if self.has_counted:  # On a real instance it may be right, since sizes are numbers.
                raise NotFirstOrder("it uses a size, or `stops`, as a Python value") from None
            raise

    def term(self, text: str) -> Any:
        self.has_counted = True
        return Term(text)

    def quantify(self, how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
        with self._calling(body):
            return quantified(how, domains, body)

    def outermost(self, word: str, people: Domain, body: Body) -> Domain:
        assert isinstance(people, WordedDomain)
        with self._calling(body):
            return WordedDomain(self, f"{word}({self._over([people], body)})", people.makers)

    def aggregate(self, how: Aggregate, domains: tuple[Domain, ...], function: Any) -> Any:
        with self._calling(function):
            return self.term(f"{how}({self._over(domains, function)})")

    @contextmanager
    def _calling(self, function: object) -> Iterator[None]:
        code = function.__code__ if inspect.isfunction(function) else None
        self.names = iter(code.co_varnames[: code.co_argcount] if code else ())
        with refusing_effects(function):
            yield

    def _over(self, domains: Sequence[Domain], body: Any, *values: object) -> str:
        first, *others = domains
        assert isinstance(first, WordedDomain)
        if others:
            return ", ".join(first.open(lambda *own: self._over(others, body, *values, *own)))
        ranging, value = first.open(partial(body, *values))
        if value is TRUE:
            return ranging
        return (
            f"{ranging}: {in_words(value) if isinstance(value, Formula) else Term.of(value).text}"
        )


def said(word: str, *people: Person) -> Formula:
    return atom(f"{word}({', '.join(str(person.key) for person in expect_people(*people))})")


class WordedDomain(Domain):
    world: WordedWorld

    def __init__(
        self, world: WordedWorld, text: str, makers: Sequence[Maker], is_inhabited: bool = False
    ) -> None:
        self.world, self._text, self.makers, self._is_inhabited = world, text, makers, is_inhabited

    def every(self, body: Body) -> Formula:
        return self._bind("∀", TRUE, body)

    def some(self, body: Body) -> Formula:
        return self._bind("∃", FALSE, body)

    def _bind(self, sign: str, if_empty: Formula, body: Body) -> Formula:
        ranging, matrix = self.open(lambda *values: as_formula(body(*values)))
        if matrix is if_empty or (self._is_inhabited and (matrix is TRUE or matrix is FALSE)):
            return matrix
        if matrix is ~if_empty:
            return atom(f"{self._text} {'=' if matrix is FALSE else '≠'} ∅")
        return binder(f"{sign} {ranging}", matrix)

    def open(self, body: Callable[..., Any]) -> tuple[str, Any]:
        """Variables that range over it, as text, and the value of `body` for them."""
        world, depth = self.world, len(self.world.bound)
        world.unused = [domain for domain in world.unused if domain is not self]
        for _ in self.makers:
            name = next(world.names, "x")
            while name in world.bound:
                name += "'"
            world.bound.append(name)
        names = world.bound[depth:]
        try:
            value = body(*(make(name) for make, name in zip(self.makers, names, strict=True)))
        finally:
            del world.bound[depth:]
        return f"{f'({names[0]}, {names[1]})' if names[1:] else names[0]} ∈ {self._text}", value
