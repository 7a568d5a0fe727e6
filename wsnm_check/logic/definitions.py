"""What a claim can say of the lists, of a matching, of a state and of a step.

These are the paper's definitions. Each is written once, over the few facts that a world supplies.
"""

from abc import ABC, abstractmethod
from copy import copy
from typing import NoReturn, Self

from wsnm_check.logic.formula import Domain, Formula, LanguageError, exists, forall, iff, implies
from wsnm_check.logic.world import Person, World, as_pair


class Lists:
    """The people and their preferences. Everything that a claim is given has these words."""

    def __init__(self, world: World, untied: bool = False) -> None:
        self._world, self._untied = world, untied

    @property
    def men(self) -> Domain:
        return self._world.everyone("man")

    @property
    def women(self) -> Domain:
        return self._world.everyone("woman")

    @property
    def people(self) -> Domain:
        """Everyone on a circle."""
        return self._world.everyone("person")

    @property
    def untied(self) -> Self:
        """The same thing, in the instance with its ties broken."""
        if self._untied or not self._world.has_ties:
            return self
        view = copy(self)
        view._untied = True
        return view

    def acceptable(self, one: Person, other: Person) -> Formula:
        return self._world.acceptable(*as_pair(one, other))

    def prefers(self, person: Person, one: Person, other: Person) -> Formula:
        """`person` finds `one` acceptable, and strictly better than `other`."""
        as_pair(person, one)
        as_pair(person, other)
        return self._world.prefers(person, one, other, self._untied)

    def __bool__(self) -> NoReturn:
        raise LanguageError("this is not a formula: say what should hold of it")


class Matching(Lists, ABC):
    """A matching in a claim: the output, a WSNM, or M during a run."""

    @abstractmethod
    def matched(self, one: Person, other: Person) -> Formula: ...

    @property
    @abstractmethod
    def edges(self) -> Domain:
        """Its (man, woman) pairs: a function over them takes two parameters."""

    @abstractmethod
    def partners(self, person: Person) -> Domain:
        """The partner of `person`, as a domain that is empty if there is none."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    def single(self, person: Person) -> Formula:
        return ~exists(self.partners(person))

    def crossed(self, one: Person, other: Person) -> Formula:
        """Some edge crosses the segment between these two."""
        (a, b), earlier = as_pair(one, other), self._world.earlier

        def on_lines(m: Person, w: Person) -> Formula:
            return (earlier(m, a) & earlier(b, w)) | (earlier(a, m) & earlier(w, b))

        def on_circle(c: Person, d: Person) -> Formula:
            apart = (a != c) & (a != d) & (b != c) & (b != d)
            return apart & ((earlier(a, c) == earlier(c, b)) != (earlier(a, d) == earlier(d, b)))

        return exists(self.edges, on_circle if self._world.is_circle else on_lines)

    def gains(self, person: Person, other: Person) -> Formula:
        """`person` would rather have `other` than their partner, or than staying single."""
        return self.acceptable(person, other) & forall(
            self.partners(person), lambda partner: self.prefers(person, other, partner)
        )

    def loses(self, person: Person, other: Person) -> Formula:
        """`person` would rather keep their partner, or stay single, than have `other`."""
        return ~self.acceptable(person, other) | exists(
            self.partners(person), lambda partner: self.prefers(person, partner, other)
        )

    def blocks(self, one: Person, other: Person) -> Formula:
        """The two are a blocking pair, crossed or not, under the claim's stability."""
        if self._world.stability == "weak":
            tempted = self.gains(one, other) & self.gains(other, one)
        else:
            tempted = ~self.loses(one, other) & ~self.loses(other, one)
            if self._world.stability == "strong":
                tempted &= self.gains(one, other) | self.gains(other, one)
        return ~self.matched(one, other) & tempted

    def available(self, man: Person, woman: Person) -> Formula:
        """She is accessible to him, and is his partner or would accept him."""
        return ~self.crossed(man, woman) & (self.matched(man, woman) | self.gains(woman, man))

    def unstable(self, man: Person) -> Formula:
        """He prefers some available woman to his partner."""
        return exists(self.women, lambda w: self.available(man, w) & self.gains(man, w))

    @property
    def is_noncrossing(self) -> Formula:
        """It is a matching, of acceptable pairs, with no two edges that cross."""

        def proper(a: Person, b: Person) -> Formula:
            return (
                self.acceptable(a, b)
                & forall(self.partners(a), lambda other: other == b)
                & forall(self.partners(b), lambda other: other == a)
                & ~self.crossed(a, b)
            )

        return forall(self.edges, proper)

    @property
    def is_wsnm(self) -> Formula:
        return self.is_noncrossing & forall(
            *self._pairs(), lambda a, b: implies(self.blocks(a, b), self.crossed(a, b))
        )

    @property
    def is_ssnm(self) -> Formula:
        return self.is_noncrossing & forall(*self._pairs(), lambda a, b: ~self.blocks(a, b))

    def __eq__(self, other: "Matching") -> Formula:  # type: ignore[override]
        if not isinstance(other, Matching):
            raise LanguageError("a matching can be compared only with a matching")
        return forall(*self._pairs(), lambda a, b: iff(self.matched(a, b), other.matched(a, b)))

    def __ne__(self, other: "Matching") -> Formula:  # type: ignore[override]
        return ~(self == other)

    def _pairs(self) -> tuple[Domain, Domain]:
        return (self.people, self.people) if self._world.is_circle else (self.men, self.women)


class State(Matching):
    """A moment in a run: the matching M, the set S, and the history."""

    @abstractmethod
    def pending(self, man: Person) -> Formula:
        """He is in S, the set of men who may be unstable."""

    @abstractmethod
    def parted(self, man: Person, woman: Person) -> Formula:
        """The two have ceased to be partners, at this step or an earlier one."""


class Step(Lists):
    """A proposal: `man` proposes to `woman`, which turns the state `before` into `after`."""

    def __init__(self, before: State, man: Person, woman: Person, after: State) -> None:
        super().__init__(before._world, before._untied)
        self.before, self.man, self.woman, self.after = before, man, woman, after

    @property
    def untied(self) -> Self:
        return type(self)(self.before.untied, self.man, self.woman, self.after.untied)


class Problem(Lists, ABC):
    """An instance in a claim, with its stable matchings and the end of the algorithm's run."""

    @property
    def n1(self) -> int:
        """The number of men."""
        return self._world.count("man")

    @property
    def n2(self) -> int:
        """The number of women."""
        return self._world.count("woman")

    @property
    def n(self) -> int:
        """The number of people on a circle."""
        return self._world.count("person")

    @property
    @abstractmethod
    def wsnms(self) -> Domain: ...

    @property
    @abstractmethod
    def ssnms(self) -> Domain: ...

    @property
    @abstractmethod
    def output(self) -> State:
        """The state in which the run stops. What is said of it is false if the run is endless."""

    @property
    @abstractmethod
    def scans(self) -> float:
        """The number of steps in the run, which is infinite if it never stops."""

    @property
    @abstractmethod
    def stops(self) -> bool: ...

    def is_wsnm(self, matching: Matching) -> Formula:
        """Whether a matching, perhaps of `untied`, is a WSNM of this instance."""
        here = copy(matching)
        here._untied = self._untied
        return here.is_wsnm


def expect_man(person: Person) -> Person:
    if not isinstance(person, Person) or person.side != "man":
        raise LanguageError("expected a man")
    return person
