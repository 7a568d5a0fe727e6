"""The world of all instances of every size: two uninterpreted, totally ordered sorts."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from hashlib import sha256
from typing import Any, NoReturn

from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.domains import Aggregate, Domain, Quantifier, forall
from wsnm_check.logic.formula import FALSE, TRUE, Body, Formula, Truth, all_of, as_formula, implies
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.logic.world import Person, Side, World, above
from wsnm_check.worlds.effects import refusing_effects
from wsnm_check.worlds.polynomials import Polynomial, Size

_VARIABLE = re.compile(r"(?<=[ (])[mw]\.\d+(?=[ )])")


class UnboundedWorld(World):
    """Collects in `declarations` the symbols that the formulas built in it use."""

    def __init__(self, setting: Setting) -> None:
        self.stability, self.has_ties, self.setting = setting.stability, setting.ties, setting
        self.declarations = dict.fromkeys(["(declare-sort Man 0)", "(declare-sort Woman 0)"])
        self.bound: list[Person] = []  # The variables of the quantifiers that are being built.
        self.matchings: list[str] = []  # The labels of the arbitrary matchings.
        self.inequalities: dict[str, tuple[Polynomial, Formula]] = {}  # Each says that it is ≥ 0.
        self.is_assuming = self.asked_about_the_run = False
        self._finite_facts: dict[str, Formula] = {}
        self._numbers: Counter[str] = Counter()

    def copy(self) -> "UnboundedWorld":
        """A world in which more can be declared without changing this one."""
        twin = copy(self)
        twin.declarations, twin._numbers = dict(self.declarations), self._numbers.copy()
        return twin

    @contextmanager
    def assuming(self) -> Iterator[None]:
        """The formulas that are built inside are hypotheses, and not things to be shown."""
        self.is_assuming = True
        try:
            yield
        finally:
            self.is_assuming = False

    def atom(self, relation: str, *people: Person) -> Formula:
        return Formula(self._term(relation, "bool", people))

    def _term(self, symbol: str, sort: str, people: Sequence[Person]) -> str:
        sorts = " ".join(person.side.title() for person in people)
        self.declarations[f"(declare-fun {symbol} ({sorts}) {sort.title()})"] = None
        return f"({symbol} {' '.join(str(person.key) for person in people)})" if people else symbol

    def constant(self, side: Side, name: str) -> Person:
        self.declarations[f"(declare-const {name} {side.title()})"] = None
        return Person(self, side, name)

    def speaks_of(self, label: str) -> bool:
        """Whether any formula so far mentions the state with this label."""
        return any(f"(declare-fun {label}." in declaration for declaration in self.declarations)

    def fresh_name(self, prefix: str) -> str:
        self._numbers[prefix] += 1
        return f"{prefix}.{self._numbers[prefix]}"

    def everyone(self, side: Side) -> Domain:
        self.check_has(side)
        return Sorts(self, [side], lambda _: TRUE)

    def count(self, side: Side) -> Any:
        self.check_has(side)
        return self.size("n1" if side == "man" else "n2")

    def size(self, variable: str) -> Size:
        self.has_counted = True
        return Size(Polynomial.of(variable), self._nonnegative)

    def stops(self) -> Formula:
        self.asked_about_the_run = self.has_counted = True
        return self.atom("stops")

    def _nonnegative(self, polynomial: Polynomial) -> Formula:
        """The solver knows no arithmetic. It is told which of these are known to be true."""
        if str(polynomial) not in self.inequalities:
            self.inequalities[str(polynomial)] = (
                polynomial,
                self.atom(self.fresh_name("inequality")),
            )
        return self.inequalities[str(polynomial)][1]

    def same(self, one: Person, other: Person) -> Formula:
        return Formula(f"(= {one.key} {other.key})")

    def earlier(self, one: Person, other: Person) -> Formula:
        return self.atom(f"{one.side}.above", one, other)

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return TRUE if self.setting.complete else self.atom("acceptable", man, woman)

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        suffix = ".untied" if untied and self.has_ties else ""
        return self.atom(f"{person.side}.prefers{suffix}", person, one, other)

    def truth(self, function: Body, *arguments: object) -> Truth:
        try:
            return function(*arguments)
        except Exception:
            if self.has_counted:  # On a real instance it may be right, since sizes are numbers.
                raise NotFirstOrder("it uses a size, or `stops`, as a Python value") from None
            raise

    def quantify(self, how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
        with refusing_effects(body):
            return super().quantify(how, domains, body)

    def select(self, people: Domain, body: Body) -> Domain:
        with refusing_effects(body):
            return people.where(body)

    def aggregate(self, how: Aggregate, *_: object) -> NoReturn:
        raise NotFirstOrder(f"it uses `{how}`")

    def decide(self, fact: Formula) -> NoReturn:
        raise NotFirstOrder("it uses `rank`")

    def outermost(self, word: str, people: Domain, body: Body) -> Domain:
        """The one thing that is known of finite lines: if a set has a member, it has a topmost.

        That person is a function of the variables that the set depends on. The function is named
        after the set, so a lemma and the claim that uses it speak of the same person.
        """
        members = self.select(people, body)
        assert isinstance(members, Sorts)
        (variable,), template = members.open(members.member)
        names = list(dict.fromkeys(_VARIABLE.findall(template.text)))
        outer = [person for name in names for person in self.bound if person.key == name]
        roles = [
            (name[0], name == variable.key, any(p.key == name for p in outer)) for name in names
        ]
        unnamed = _VARIABLE.sub(lambda found: str(names.index(found[0])), template.text)
        digest = sha256(repr((variable.side, roles, unnamed)).encode()).hexdigest()[:12]
        person = Person(self, variable.side, self._term(f"{word}.{digest}", variable.side, outer))

        def is_outermost(one: Person) -> Formula:
            beyond = above(one, person) if word == "topmost" else above(person, one)
            return members.member(person) & ~beyond

        fact = _binding("forall", outer, members.every(is_outermost))
        self._finite_facts.setdefault(f"{word}.{digest}", fact)
        return _AtMostOne(self, person, members.member(person))

    def axioms(self) -> dict[str, Formula]:
        """All that is assumed of an instance, by description."""
        lists = Lists(self)
        axioms = {
            "the men stand in a line": _is_a_line(lists.men),
            "the women stand in a line": _is_a_line(lists.women),
            "the lists are strict orders": self.lists_are_orders(untied=True, strict=True),
            "the claim's own assumption": self.setting.admits(lists),
        }
        if self.has_ties:

            def refines(p: Person, a: Person, b: Person) -> Formula:
                return implies(lists.prefers(p, a, b), lists.untied.prefers(p, a, b))

            # The strict orders are arbitrary, so a proof covers every way to break the ties.
            axioms["they break the ties of weak orders"] = (
                self.lists_are_orders(untied=False, strict=False)
                & forall(lists.men, lists.women, lists.women, refines)
                & forall(lists.women, lists.men, lists.men, refines)
            )
        finite = all_of(self._finite_facts.values())  # Last, as the assumption may add to them.
        return axioms | {"a finite line has a topmost and a bottommost member of each set": finite}


def _is_a_line(side: Domain) -> Formula:
    return (
        forall(side, lambda a: ~above(a, a))
        & forall(side, side, lambda a, b: above(a, b) | (a == b) | above(b, a))
        & forall(side, side, side, lambda a, b, c: implies(above(a, b) & above(b, c), above(a, c)))
    )


def _binding(quantifier: str, people: Sequence[Person], matrix: Formula) -> Formula:
    if matrix is TRUE or matrix is FALSE or not people:  # Sorts are never empty.
        return matrix
    variables = " ".join(f"({person.key} {person.side.title()})" for person in people)
    return Formula(f"({quantifier} ({variables}) {matrix.text})", matrix.is_generic)


class Sorts(Domain):
    """The people, or the pairs, of whom `member` holds."""

    world: UnboundedWorld

    def __init__(
        self, world: UnboundedWorld, sides: Sequence[Side], member: Callable[..., Formula]
    ) -> None:
        self.world, self._sides, self.member = world, sides, member

    def every(self, body: Body) -> Formula:
        return _binding("forall", *self.open(lambda *p: implies(self.member(*p), body(*p))))

    def some(self, body: Body) -> Formula:
        found = _binding("exists", *self.open(lambda *p: self.member(*p) & body(*p)))
        if found.is_generic:  # The arbitrary matching would be fixed before the person is chosen.
            raise NotFirstOrder("it speaks of all matchings inside `exists`")
        return found

    def where(self, body: Body) -> Domain:
        if len(self._sides) > 1:
            return super().where(body)
        return Sorts(self.world, self._sides, self.relation(body))

    def relation(self, body: Body) -> Callable[..., Formula]:
        """Being a member of whom `body` holds. `body` is called just once, and now."""
        variables, template = self.open(lambda *p: self.member(*p) & body(*p))
        if template.is_generic:
            raise NotFirstOrder("it defines a set of people by speaking of all matchings")

        def holds(*people: Person) -> Formula:
            if template is TRUE or template is FALSE:
                return template
            names = {old.key: str(new.key) for old, new in zip(variables, people, strict=True)}
            return Formula(_VARIABLE.sub(lambda w: names.get(w[0], w[0]), template.text))

        return holds

    def open(self, body: Body) -> tuple[list[Person], Formula]:
        world = self.world
        people = [Person(world, side, world.fresh_name(side[0])) for side in self._sides]
        world.bound += people
        try:
            return people, as_formula(body(*people))
        finally:
            del world.bound[-len(people) :]


class _AtMostOne(Sorts):
    """`person`, if `is_there`. Speaking of them needs no quantifier."""

    def __init__(self, world: UnboundedWorld, person: Person, is_there: Formula) -> None:
        super().__init__(world, [person.side], lambda other: is_there & (other == person))
        self._person, self._is_there = person, is_there

    def every(self, body: Body) -> Formula:
        return implies(self._is_there, body(self._person))

    def some(self, body: Body) -> Formula:
        return self._is_there & body(self._person)
