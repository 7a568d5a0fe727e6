"""People, and the facts about them from which every other word is defined.

A world is one real instance, all instances of one size, or variables that only build a tree.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, NoReturn

from wsnm_check.logic.formula import (
    FALSE,
    TRUE,
    Body,
    Formula,
    LanguageError,
    NoOutput,
    Truth,
    all_of,
    any_of,
    as_formula,
    implies,
    raised,
)
from wsnm_check.model import Stability

# Domains, and the words that range over them.

Quantifier = Literal["every", "some"]
Aggregate = Literal["count", "total", "largest", "smallest"]
Measure = Callable[..., float]


class Domain:
    """What `forall` and `exists` range over. A member is one value, or two for an edge."""

    world: "World"

    def every(self, body: Body) -> Formula:
        raise NotImplementedError

    def some(self, body: Body) -> Formula:
        raise NotImplementedError

    def where(self, body: Body) -> "Domain":
        """The people in it of whom `body` holds. `body` is called now, and never later."""
        raise LanguageError("expected a domain of men or of women")

    def _not_a_collection(self, *_: object) -> NoReturn:
        raise LanguageError(
            "people, edges and matchings are not Python collections: range over them with "
            "`forall(them, lambda x: ...)`, `exists`, `count` or `total`"
        )

    __iter__ = __len__ = __bool__ = __getitem__ = __eq__ = __ne__ = _not_a_collection


def or_false(body: Body, *values: object) -> Truth:
    """What is said of an output that does not exist is false.

    That is settled in the nearest quantifier, so it never matters which members were looked at.
    """
    try:
        return body(*values)
    except NoOutput:
        return FALSE


class Listed(Domain):
    """A finite domain. Each candidate is a member under a condition."""

    def __init__(
        self, world: "World", candidates: Iterable[tuple[Formula, tuple[Any, ...]]]
    ) -> None:
        self.world = world
        self.candidates = [candidate for candidate in candidates if candidate[0] is not FALSE]

    def every(self, body: Body) -> Formula:
        return all_of(~member | or_false(body, *values) for member, values in self.candidates)

    def some(self, body: Body) -> Formula:
        return any_of(member & or_false(body, *values) for member, values in self.candidates)

    def where(self, body: Body) -> Domain:
        kept = ((member & or_false(body, *values), values) for member, values in self.candidates)
        return Listed(self.world, kept)


def forall(*arguments: Domain | Body) -> Formula:
    """The formula that a function holds of every member of a domain.

    Give one or more domains, and then a function that returns a formula. It takes a parameter for
    each domain, and two for `edges`. Anything else is reported as a mistake, with its line.

    >>> def lists_are_complete(instance):
    ...     return forall(instance.men, instance.women, lambda m, w: instance.acceptable(m, w))
    """
    return _quantify("every", *_split(arguments))


def exists(*arguments: Domain | Body) -> Formula:
    """The formula that a function holds of some member of a domain. The arguments are `forall`'s.

    With no function, it says that the domain has a member.

    >>> def has_an_ssnm(instance):
    ...     return exists(instance.ssnms)
    """
    return _quantify("some", *_split(arguments, always))


def count(*arguments: Domain | Body) -> int:
    """How many members of a domain satisfy a function. The arguments are `forall`'s.

    With no function, it is the number of members. The result is a plain integer.

    >>> def has_few_wsnms(instance):
    ...     return count(instance.wsnms) <= instance.n1 * instance.n2
    """
    return _aggregate("count", *_split(arguments, always))  # type: ignore[return-value]


def total(*arguments: Domain | Measure) -> float:
    """The sum of a function's values over a domain. The arguments are `forall`'s.

    The function returns a number, and the result is a plain number: 0 for an empty domain.

    >>> def rank_sum(matching):
    ...     return total(matching.edges, lambda m, w: matching.rank(m, w))
    """
    return _aggregate("total", *_split(arguments))


def largest(*arguments: Domain | Measure) -> float:
    """The largest of a function's values over a domain. The arguments are `total`'s.

    The result is a plain number: minus infinity for an empty domain.

    >>> def size_of_a_maximum(instance):
    ...     return largest(instance.wsnms, lambda wsnm: wsnm.size)
    """
    return _aggregate("largest", *_split(arguments))


def smallest(*arguments: Domain | Measure) -> float:
    """The smallest of a function's values over a domain. The arguments are `total`'s.

    The result is a plain number: infinity for an empty domain.

    >>> def size_of_a_minimum(instance):
    ...     return smallest(instance.wsnms, lambda wsnm: wsnm.size)
    """
    return _aggregate("smallest", *_split(arguments))


def always(*_: object) -> Formula:
    return TRUE


def _split(
    arguments: tuple[Any, ...], default: Body | None = None
) -> tuple[tuple[Domain, ...], Callable[..., Any]]:
    if default and arguments and isinstance(arguments[-1], Domain):
        arguments = (*arguments, default)
    domains = arguments[:-1]
    if (
        not domains
        or not callable(arguments[-1])
        or not all(isinstance(d, Domain) for d in domains)
    ):
        raise LanguageError(
            "write domains and then a function, as in `forall(step.men, lambda m: ...)`"
        )
    return domains, arguments[-1]


def is_definition(function: object) -> bool:
    """Whether it is one of the language's own, which need no watching."""
    return (getattr(function, "__module__", None) or "").startswith("wsnm_check.")


def _quantify(how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
    if is_definition(body):
        return quantified(how, domains, body)
    return domains[0].world.root.quantify(how, domains, body)


def _aggregate(how: Aggregate, domains: tuple[Domain, ...], function: Callable[..., Any]) -> float:
    return domains[0].world.root.aggregate(how, domains, function)


def quantified(how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
    quantify: Callable[[Body], Formula] = getattr(domains[0], how)
    if len(domains) == 1:
        return quantify(body)
    return quantify(lambda *values: quantified(how, domains[1:], partial(body, *values)))


Side = Literal["man", "woman", "person"]
OTHER_SIDE: dict[Side, Side] = {"man": "woman", "woman": "man", "person": "person"}


class Person:
    """Someone in a claim, as `forall` and `exists` give them to a function.

    A person has no name and no number. Compare two of one side with `==`, `!=`, `above` and
    `below`, each of which gives a formula.

    >>> def one_man(instance):
    ...     return forall(instance.men, instance.men, lambda one, other: one == other)
    """

    __slots__ = ("key", "side", "world")

    def __init__(self, world: "World", side: Side, key: int | str) -> None:
        self.world, self.side, self.key = world, side, key  # A number, or a solver's term.

    def __eq__(self, other: "Person") -> Formula:  # type: ignore[override]
        _same_side(self, other)
        return self.world.same(self, other)

    def __ne__(self, other: "Person") -> Formula:  # type: ignore[override]
        return ~(self == other)

    def _not_a_number(self, *_: object) -> NoReturn:
        raise LanguageError(
            "a person is neither a number nor a formula. Write `above(a, b)` or `below(a, b)`, and "
            "put each comparison in brackets: `(a == b) | above(a, b)`"
        )

    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = __and__ = __or__ = _not_a_number


def _same_side(one: object, other: object) -> None:
    if not isinstance(one, Person) or not isinstance(other, Person):
        raise LanguageError("expected two people")
    if one.side != other.side:
        raise LanguageError(f"a {one.side} cannot be compared with a {other.side}")


def as_pair(one: Person, other: Person) -> tuple[Person, Person]:
    """Two people who could be partners, the man first."""
    if not isinstance(one, Person) or not isinstance(other, Person):
        raise LanguageError("expected two people")
    if one.side == other.side != "person":
        raise LanguageError(f"expected a man and a woman, but both are of the side {one.side!r}")
    return (other, one) if one.side == "woman" else (one, other)


def above(one: Person, other: Person) -> Formula:
    """The formula that `one` stands strictly above `other`. They must be on the same line.

    >>> def proposer_is_the_top_man(step):
    ...     return ~exists(step.men, lambda m: above(m, step.man))
    """
    _same_side(one, other)
    if one.side == "person":
        raise LanguageError("nobody is above anybody on a circle")
    return one.world.earlier(one, other)


def below(one: Person, other: Person) -> Formula:
    """The formula that `one` stands strictly below `other`. They must be on the same line.

    >>> def proposer_is_the_bottom_man(step):
    ...     return ~exists(step.men, lambda m: below(m, step.man))
    """
    return above(other, one)


def topmost(people: Domain, function: Body) -> Domain:
    """The topmost of `people` who satisfies `function`, as a domain: empty if nobody does.

    `people` are men, or women. That there is such a person is all that `prove` knows of a line
    being finite, and it knows it only of the sets that a claim or its lemmas name in this way.

    >>> def first_single_man_lists_nobody(instance):
    ...     first = topmost(instance.men, instance.output.single)
    ...     return ~exists(first, instance.women, instance.acceptable)
    """
    return _outermost("topmost", people, function)


def bottommost(people: Domain, function: Body) -> Domain:
    """The bottommost of `people` who satisfies `function`, as a domain. See `topmost`.

    >>> def last_matched_woman(state):
    ...     return bottommost(state.women, lambda w: ~state.single(w))
    """
    return _outermost("bottommost", people, function)


def _outermost(word: str, people: Domain, function: Body) -> Domain:
    if not isinstance(people, Domain) or not callable(function):
        raise LanguageError(
            "write a domain and then a function, as in `topmost(men, lambda m: ...)`"
        )
    return people.world.root.outermost(word, people, function)


class World(ABC):
    stability: Stability
    has_ties: bool
    is_circle = False
    is_real = False  # Whether it is one instance, whose lists are known.
    watches_effects = True  # False while it evaluates a function that is known to have none.
    always_has_an_output = False  # Whether the algorithm is the scan, which stops.
    choices = 0  # How often a number has depended on lists that are not known.
    has_counted = False  # Whether it has given out something that only stands for a number.

    @property
    def root(self) -> "World":
        """The world that the claim was given, if this one is derived from it."""
        return self

    # The user's own functions are called through these four, so that a world can watch them.

    def evaluate(self, function: Body, *arguments: object) -> Formula:
        """The formula that a claim, an assumption or a rule gives."""
        raised.signal = None
        value = self.truth(function, *arguments)
        if raised.signal:
            raise raised.signal
        return as_formula(value)

    def quantify(self, how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
        return quantified(how, domains, body)

    def select(self, people: Domain, body: Body) -> Domain:
        return people.where(body)

    @abstractmethod
    def aggregate(
        self, how: Aggregate, domains: tuple[Domain, ...], function: Callable[..., Any]
    ) -> float: ...

    def truth(self, function: Body, *arguments: object) -> Formula | bool:
        return or_false(function, *arguments)

    @abstractmethod
    def decide(self, fact: Formula) -> bool:
        """Whether a fact holds, as a Python value."""

    def on_circle(self, word: str, *people: Person) -> Formula:
        """`is_man`, `next_to` or `between`."""
        raise LanguageError(f"`{word}` is a word for circles")

    @abstractmethod
    def everyone(self, side: Side) -> Domain: ...

    @abstractmethod
    def count(self, side: Side) -> int: ...

    @abstractmethod
    def same(self, one: Person, other: Person) -> Formula: ...

    @abstractmethod
    def earlier(self, one: Person, other: Person) -> Formula: ...

    @abstractmethod
    def acceptable(self, man: Person, woman: Person) -> Formula: ...

    @abstractmethod
    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        """Strictly. All who are not acceptable come last, and are tied even when `untied`."""

    def outermost(self, word: str, people: Domain, body: Body) -> Domain:
        """The topmost, or the bottommost, of whom `body` holds."""
        members, beyond = self.select(people, body), above if word == "topmost" else below
        return members.where(lambda one: ~exists(members, lambda other: beyond(other, one)))

    def rank(self, person: Person, other: Person) -> float | None:
        """A world may have its own way to say this. Otherwise it is counted."""
        return None

    def check_has(self, side: Side) -> None:
        if (side == "person") != self.is_circle:
            raise LanguageError(
                "a circle has `people` and `n`; two lines have `men`, `women`, `n1` and `n2`"
            )

    def others(self, side: Side) -> Domain:
        """Those from whom someone of this side may take a partner."""
        return self.everyone(OTHER_SIDE[side])

    def lists_are_orders(self, untied: bool, strict: bool) -> Formula:
        """The axioms of `prefers`: all that a solver is told about the lists."""

        def is_order(p: Person) -> Formula:
            def listed(a: Person) -> Formula:
                return self.acceptable(*as_pair(p, a))

            def before(a: Person, b: Person) -> Formula:
                return self.prefers(p, a, b, untied)

            def of_two(a: Person, b: Person) -> Formula:
                return (
                    implies(before(a, b), listed(a) & ~before(b, a))
                    & implies(listed(a) & ~listed(b), before(a, b))
                    & implies(listed(a) & (a != b) & strict, before(a, b) | before(b, a))
                )

            def of_three(a: Person, b: Person, c: Person) -> Formula:
                return implies(before(a, c), before(a, b) | before(b, c))

            others = self.others(p.side)
            return forall(others, others, of_two) & forall(others, others, others, of_three)

        sides: tuple[Side, ...] = ("person",) if self.is_circle else ("man", "woman")
        return all_of(forall(self.everyone(side), is_order) for side in sides)
