"""Calling a user's function once, on variables, to get the syntax tree that it builds.

Nothing here is trusted: the tree is printed, and it is the tree that is proved. Each word of the
language stays one node, and is not replaced by its definition.
"""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from numbers import Integral
from typing import Any, NoReturn

from wsnm_check.logic.formula import Body, Formula, LanguageError, NotFirstOrder, Truth, as_formula
from wsnm_check.logic.frozen import values_of
from wsnm_check.logic.reach import Holder, Reach, Watch
from wsnm_check.logic.words import (
    Change,
    Lists,
    Matching,
    MatchingKind,
    Problem,
    State,
    Step,
    expect_man,
    expect_people,
)
from wsnm_check.logic.world import (
    OTHER_SIDE,
    Aggregate,
    Domain,
    Person,
    Quantifier,
    Side,
    World,
    as_pair,
    quantified,
)
from wsnm_check.trusted.statements import BINDERS, RESERVED, Tree, parsed

Maker = Callable[[str], Any]  # From a variable's name to the value that stands for it.
COLLECTS = "a function that it gives to a quantifier changes something that the answer depends on"
ANY_NUMBER = -1
_PLURALS = {"man": "men", "woman": "women", "person": "people"}


def _text(*parts: object) -> str:
    return f"({' '.join(str(part.key if isinstance(part, Person) else part) for part in parts)})"


def as_tree(formula: Formula) -> Tree:
    """With `implies` and `iff` again where a `Formula` has spelled them out."""

    def tidied(tree: Tree) -> Tree:
        match tree if isinstance(tree, str) else tuple(map(tidied, tree)):
            case ("or", ("not", premise), conclusion):
                return "implies", premise, conclusion
            case ("and", ("implies", one, other), back) if back == ("implies", other, one):
                return "iff", one, other
            case plain:
                return plain

    return _unhidden(tidied(parsed(formula.text)[0]), {})


def _unhidden(tree: Tree, renamed: dict[str, str]) -> Tree:
    """A formula that was kept in a Python variable may be put under a variable of the same name."""
    if isinstance(tree, str):
        return renamed.get(tree, tree)
    head, *parts = tree
    if head not in BINDERS:
        return head, *(_unhidden(part, renamed) for part in parts)
    ranges, inner = [], dict(renamed)
    for variables, domain in zip(parts[:-1:2], parts[1::2], strict=True):
        for name in variables:
            new = name
            while new in renamed.values() or new in inner.values():
                new += "'"
            inner[name] = new
        ranges += [tuple(inner[name] for name in variables), _unhidden(domain, renamed)]
    hidden = {f" {new}": new for new in renamed.values()}  # Out of reach, but still taken.
    return head, *ranges, _unhidden(parts[-1], hidden | inner)


class TracingWorld(World):
    """`repeats` says how often a function with a side effect is to have it, in each quantifier.

    `ANY_NUMBER` among them leaves the number open.
    """

    stability, has_ties = "weak", True

    def __init__(self, is_circle: bool, repeats: Iterator[int] | None = None) -> None:
        self.is_circle, self._repeats = is_circle, repeats
        self.has_seen_effects = False
        self.unused: list[Domain] = []  # Partners that were asked for, and never looked at.
        self.comparisons: list[Formula] = []  # In the order in which Python made them.
        self.names: Iterator[str] = iter(())  # What the user called the variables to come.
        self.bound: list[str] = []
        self.numbers: Counter[str] = Counter()

    def subject(self, kind: str, people: Sequence[tuple[str, Side]]) -> list[Any]:
        """The arguments for a function of a subject of this kind, and then of these people."""
        self.bound += [name for name, _ in people]
        self.bound += {"state": ["M"], "step": ["before", "after", "man", "woman"]}.get(kind, [])
        subjects: dict[str, Callable[[], Lists]] = {
            "lists": lambda: TracedLists(self),
            "problem": lambda: TracedProblem(self),
            "state": lambda: TracedState(self, "M"),
            "step": lambda: TracedStep(
                TracedState(self, "before"),
                Person(self, "man", "man"),
                Person(self, "woman", "woman"),
                TracedState(self, "after"),
            ),
        }
        return [subjects[kind](), *(Person(self, side, name) for name, side in people)]

    def everyone(self, side: Side, lists: str = "instance") -> Domain:
        self.check_has(side)
        return TracedDomain(self, _text(_PLURALS[side], lists), [partial(Person, self, side)])

    def count(self, side: Side, lists: str = "instance") -> Any:
        self.check_has(side)
        return Term(self, _text({"man": "n1", "woman": "n2", "person": "n"}[side], lists))

    def same(self, one: Person, other: Person) -> Formula:
        return Formula(_text("=", one, other))

    def earlier(self, one: Person, other: Person) -> Formula:
        return Formula(_text("above", one, other))

    def acceptable(self, man: Person, woman: Person) -> Formula:
        return TracedLists(self).acceptable(man, woman)

    def prefers(self, person: Person, one: Person, other: Person, untied: bool) -> Formula:
        return TracedLists(self, untied=untied).prefers(person, one, other)

    def on_circle(self, word: str, *people: Person, lists: str = "instance") -> Formula:
        return Formula(_text(word, lists, *people)) if self.is_circle else super().on_circle(word)

    def rank(self, person: Person, other: Person) -> Any:
        return TracedLists(self).rank(person, other)

    def decide(self, fact: Formula) -> NoReturn:
        raise NotFirstOrder("it needs the value of a formula")

    def truth(self, function: Body, *arguments: object) -> Truth:
        try:
            return function(*arguments)
        except Exception:
            if self.has_counted:  # On a real instance it may be right, since sizes are numbers.
                raise NotFirstOrder("it uses a size, or `stops`, as a Python value") from None
            raise

    def quantify(self, how: Quantifier, domains: tuple[Domain, ...], body: Body) -> Formula:
        self._name_variables_after(body)
        return quantified(how, domains, partial(self._call, body))

    def outermost(self, word: str, people: Domain, body: Body) -> Domain:
        assert isinstance(people, TracedDomain)
        if len(people.makers) > 1 or not isinstance(people.makers[0]("x"), Person):
            return people.where(body)
        return TracedDomain(self, self._over(word, [people], body, as_formula), people.makers)

    def aggregate(self, how: Aggregate, domains: tuple[Domain, ...], function: Any) -> Any:
        checked = as_formula if how == "count" else partial(Term.of, self)
        return Term(self, self._over(how, domains, function, checked))

    def _over(self, word: str, domains: Sequence[Any], body: Any, checked: Any) -> str:
        def ranging(rest: Sequence[TracedDomain], *values: object) -> str:
            if not rest:
                return str(checked(self._call(body, *values)).text)
            return rest[0].open(lambda *own: ranging(rest[1:], *values, *own))

        self._name_variables_after(body)
        return _text(word, ranging(domains))

    def _name_variables_after(self, function: object) -> None:
        code = function.__code__ if inspect.isfunction(function) else None
        self.names = iter(code.co_varnames[: code.co_argcount] if code else ())

    def _call(self, body: Body, *values: object) -> Any:
        """On a real instance it is called once for each member, so it may have any effect often."""
        watch = Watch(body)
        before = values_of(Reach(body).places.values()) if self._repeats else []
        numbers, result = self.numbers.copy(), body(*values)
        if watch.has_changed():
            self.has_seen_effects = True
            if repeats := self._repeats:
                self._repeats, later_numbers = None, self.numbers
                for place, contents in before:
                    place.write(contents)
                times = next(repeats)
                earlier = [list(map(_another, values)) for _ in range(times - 1)]
                for members in earlier:
                    body(*members)
                if times == ANY_NUMBER:
                    body(*values)  # A memo changes only the first time.
                    _hide_tallies(body, partial(body, *map(_another, values)))
                self.numbers = numbers
                again = body(*values) if times else result
                if getattr(again, "text", again) != getattr(result, "text", result):
                    raise NotFirstOrder(COLLECTS)
                self._repeats, self.numbers = repeats, later_numbers
        return result


def _hide_tallies(body: Body, call: Callable[[], object]) -> None:
    """Put a `_Tally` in each variable or attribute whose value the call changes."""
    places = list(Reach(body).places.values())
    tables = [place.owner for place in places if not place.name and type(place.owner) is dict]
    places += [Holder(table, key) for table in tables for key in table if isinstance(key, str)]
    variables = [
        (place, reach.digest)
        for place, held in values_of(places)
        if place.name and held and not (callable(held[0]) or inspect.ismodule(held[0]))
        if not (reach := Reach(held)).modules  # The user's own methods must still run.
    ]
    call()
    for place in [place for place, digest in variables if Reach(place.read()).digest != digest]:
        place.write([_Tally()])
    watch = Watch(body)
    call()
    if watch.has_changed():  # It keeps count somewhere else, where that may be read.
        raise NotFirstOrder(COLLECTS)


class _Tally:
    """What has been added to an unknown number of times. It can be added to, but not read."""

    text = "tally"

    def _itself(self, *_: object) -> "_Tally":
        return self

    def _ignore(self, *_: object) -> None:
        return None

    def _refuse(self, *_: object) -> NoReturn:
        raise NotFirstOrder(COLLECTS)

    __add__ = __radd__ = __sub__ = __getattr__ = __getitem__ = get = setdefault = _itself
    __setattr__ = __setitem__ = add = append = extend = insert = update = write = _ignore
    __bool__ = __eq__ = __hash__ = __iter__ = __repr__ = _refuse


def _another(member: Any) -> Any:
    """Some other member of the same domain."""
    if isinstance(member, Person):
        return Person(member.world, member.side, "another")
    other = copy(member)
    other._label = "another"
    return other


class TracedDomain(Domain):
    world: TracingWorld

    def __init__(
        self, world: TracingWorld, text: str, makers: Sequence[Maker], kind: str | None = None
    ) -> None:
        self.world, self._text, self.makers, self._kind = world, text, makers, kind

    def every(self, body: Body) -> Formula:
        return Formula(_text("forall", self.open(lambda *x: as_formula(body(*x)).text, True)))

    def some(self, body: Body) -> Formula:
        return Formula(_text("exists", self.open(lambda *x: as_formula(body(*x)).text)))

    def open(self, body: Callable[..., str], is_numbered: bool = False) -> str:
        """Variables that range over it, then itself, and then what `body` says of them."""
        world, depth, text = self.world, len(self.world.bound), self._text
        world.unused = [domain for domain in world.unused if domain is not self]
        if self._kind:  # Proofs of format 1 name the matchings of `forall` in this order.
            if is_numbered:
                world.numbers[self._kind] += 1
            text = f"{text[:-1]} {world.numbers[self._kind] if is_numbered else 0})"
        for _ in self.makers:
            name = next(world.names, "x")
            name = name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) else "x"
            while name in world.bound or name in RESERVED or name in ("not", "and", "or"):
                name += "'"
            world.bound.append(name)
        names = world.bound[depth:]
        try:
            said = body(*(make(name) for make, name in zip(self.makers, names, strict=True)))
        finally:
            del world.bound[depth:]
        return f"{_text(*names)} {text} {said}"


class TracedLists(Lists):
    """`label` is what it is called, and `lists` what the problem that it belongs to is called."""

    _world: TracingWorld

    def __init__(
        self,
        world: TracingWorld,
        label: str = "instance",
        lists: str = "instance",
        untied: bool = False,
        in_run: bool = True,
    ) -> None:
        Lists.__init__(self, world, untied)
        self._label, self._lists, self._in_run = label, lists, in_run

    @property
    def _itself(self) -> str:
        return _text("untied", self._label) if self._untied else self._label

    @property
    def _its_lists(self) -> str:
        return _text("untied", self._lists) if self._untied else self._lists

    men = property(lambda self: self._world.everyone("man", self._lists))
    women = property(lambda self: self._world.everyone("woman", self._lists))
    people = property(lambda self: self._world.everyone("person", self._lists))

    def acceptable(self, one: Person, other: Person) -> Formula:
        return Formula(_text("acceptable", self._lists, *as_pair(one, other)))

    def prefers(self, person: Person, one: Person, other: Person) -> Formula:
        as_pair(person, one)
        as_pair(person, other)
        return Formula(_text("prefers", self._its_lists, person, one, other))

    def rank(self, person: Person, other: Person) -> Any:
        as_pair(person, other)
        return Term(self._world, _text("rank", self._its_lists, person, other))

    def is_man(self, person: Person) -> Formula:
        return self._world.on_circle("is_man", *expect_people(person), lists=self._lists)

    def next_to(self, one: Person, other: Person) -> Formula:
        return self._world.on_circle("next_to", *expect_people(one, other), lists=self._lists)

    def between(self, one: Person, middle: Person, other: Person) -> Formula:
        people = expect_people(one, middle, other)
        return self._world.on_circle("between", *people, lists=self._lists)

    def _matchings(self, kind: MatchingKind) -> Domain:
        word = "noncrossing_matchings" if kind == "noncrossing" else f"{kind}s"
        maker = partial(TracedState, self._world, lists=self._its_lists, in_run=False)
        return TracedDomain(self._world, _text(word, self._its_lists), [maker], kind)


def _word(word: str, check: Callable[..., object]) -> Callable[..., Formula]:
    """It takes its arguments as the real word does, by name too."""
    signature = inspect.signature(getattr(State, word))

    def said(self: "TracedState", *arguments: Person, **named: Person) -> Formula:
        people = signature.bind(self, *arguments, **named).args[1:]
        check(*people)
        if word in ("pending", "parted") and not self._in_run:
            raise LanguageError("`pending` and `parted` belong to a run, not to a WSNM or an SSNM")
        return Formula(_text(word, self._itself, *people))

    return said


def _fact(word: str) -> Any:
    return property(lambda self: Formula(_text(word, self._itself)))


class TracedState(TracedLists, State):
    matched, crossed = _word("matched", as_pair), _word("crossed", as_pair)
    gains, loses = _word("gains", as_pair), _word("loses", as_pair)
    blocks, available = _word("blocks", as_pair), _word("available", as_pair)
    single, unstable = _word("single", expect_people), _word("unstable", expect_man)
    pending, parted = _word("pending", expect_man), _word("parted", as_pair)
    is_noncrossing, is_wsnm, is_ssnm = map(_fact, ("is_noncrossing", "is_wsnm", "is_ssnm"))
    size = property(lambda self: Term(self._world, _text("size", self._itself)))

    @property
    def edges(self) -> Domain:
        sides: list[Side] = ["person"] * 2 if self._world.is_circle else ["man", "woman"]
        makers = [partial(Person, self._world, side) for side in sides]
        return TracedDomain(self._world, _text("edges", self._itself), makers)

    def partners(self, person: Person) -> Domain:
        world, side = self._world, OTHER_SIDE[expect_people(person)[0].side]
        text = _text("partners", self._itself, person)
        world.unused.append(TracedDomain(world, text, [partial(Person, world, side)]))
        return world.unused[-1]

    def __eq__(self, other: Matching) -> Formula:  # type: ignore[override]
        if not isinstance(other, TracedState):
            return Matching.__eq__(self, other)  # Which says what is wrong.
        return Formula(_text("same", self._itself, other._itself))

    __hash__ = None  # type: ignore[assignment]


class TracedStep(TracedLists, Step):
    def __init__(self, before: TracedState, man: Person, woman: Person, after: State) -> None:
        TracedLists.__init__(self, before._world, untied=before._untied)
        self.before, self.man, self.woman, self.after = before, man, woman, after


class TracedProblem(TracedLists, Problem):
    def __init__(self, world: TracingWorld, label: str = "instance") -> None:
        super().__init__(world, label, label)

    n1 = property(lambda self: self._world.count("man", self._label))
    n2 = property(lambda self: self._world.count("woman", self._label))
    n = property(lambda self: self._world.count("person", self._label))
    scans = property(lambda self: Term(self._world, _text("scans", self._label)))

    @property
    def output(self) -> State:
        return TracedState(self._world, _text("output", self._itself), self._its_lists)

    @property
    def stops(self) -> Any:
        self._world.has_counted = True
        return Formula(_text("stops", self._label))

    def is_wsnm(self, matching: Matching) -> Formula:
        if not isinstance(matching, TracedState):
            raise LanguageError("expected a matching")
        return Formula(_text("is_wsnm", self._itself, matching._itself))

    def misreports(self, person: Person) -> Domain:
        text = _text("misreports", self._itself, *expect_people(person))
        return TracedDomain(self._world, text, [partial(TracedProblem, self._world)])

    def _derived(self, change: Change) -> Problem:
        return TracedProblem(self._world, _text(change.kind, self._itself, *change.people))


def _operation(sign: str, is_reflected: bool = False) -> Callable[..., "Term"]:
    def operation(one: "Term", other: object) -> "Term":
        texts = [one.text, Term.of(one.world, other).text]
        return Term(one.world, _text(sign, *(texts[::-1] if is_reflected else texts)))

    return operation


def _comparison(sign: str) -> Callable[..., Any]:
    def comparison(one: "Term", other: object) -> Formula:
        one.world.comparisons.append(Formula(_operation(sign)(one, other).text))
        return one.world.comparisons[-1]

    return comparison


class Term:
    """What a function holds in place of a number. It allows only what means the same of one."""

    def __init__(self, world: TracingWorld, text: str) -> None:
        self.world, self.text, world.has_counted = world, text, True

    @classmethod
    def of(cls, world: TracingWorld, value: object) -> "Term":
        if isinstance(value, Term):
            return value
        if isinstance(value, Integral):
            return cls(world, str(int(value)))
        if not isinstance(value, float):
            cls._has_no_value()
        return cls(world, repr(float(value)))

    __add__, __radd__ = _operation("+"), _operation("+", True)
    __sub__, __rsub__ = _operation("-"), _operation("-", True)
    __mul__, __rmul__ = _operation("*"), _operation("*", True)
    __truediv__, __floordiv__, __mod__, __pow__ = map(_operation, ("/", "//", "%", "^"))
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__, __ne__ = _comparison("=="), _comparison("!=")

    def __neg__(self) -> "Term":
        return 0 - self

    def __abs__(self) -> "Term":
        return Term(self.world, _text("abs", self.text))

    @staticmethod
    def _has_no_value(*_: object) -> NoReturn:
        raise NotFirstOrder("it uses a size as a Python value")

    __bool__ = __hash__ = __index__ = __repr__ = __format__ = _has_no_value
