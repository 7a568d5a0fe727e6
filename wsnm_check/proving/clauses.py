"""Short clauses over the words of the language, from which invariants are guessed.

A clause says of any two men and any two women that one of its literals holds. Facts about a state
are kept as bit masks, with a bit for each choice of the four people.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

from wsnm_check.logic.claim import Claim, Setting
from wsnm_check.logic.formula import Formula
from wsnm_check.logic.words import State
from wsnm_check.logic.world import Person, above

_MEN, _WOMEN = ("m", "k"), ("w", "v")
VARIABLES = (*_MEN, *_WOMEN)


class Atom(NamedTuple):
    word: str
    variables: tuple[str, ...]

    def of(self, state: State, people: Sequence[Person]) -> Formula:
        if self.word in ("above", "=="):
            return above(*people) if self.word == "above" else people[0] == people[1]
        formula: Formula = getattr(state, self.word)(*people)
        return formula

    def source(self, is_positive: bool) -> str:
        if self.word == "==":
            return f"({self.variables[0]} {'==' if is_positive else '!='} {self.variables[1]})"
        owner = "" if self.word == "above" else "state."
        return f"{'' if is_positive else '~'}{owner}{self.word}({', '.join(self.variables)})"


def _atoms() -> Iterator[Atom]:
    """The plainest come first, and are preferred."""
    pairs, sides = list(product(_MEN, _WOMEN)), ((_MEN, _WOMEN), (_WOMEN, _MEN))
    yield from (Atom("matched", pair) for pair in pairs)
    yield from (Atom("pending", (man,)) for man in _MEN)
    yield from (Atom("above", two) for side, _ in sides for two in permutations(side))
    yield from (Atom("==", side) for side, _ in sides)
    yield from (Atom("single", (person,)) for person in VARIABLES)
    yield from (Atom(word, pair) for word in ("parted", "acceptable") for pair in pairs)
    for side, others in sides:
        yield from (Atom("prefers", (p, *two)) for p in side for two in permutations(others))
    yield from (Atom("gains", pair) for side, others in sides for pair in product(side, others))
    yield from (Atom(word, pair) for word in ("crossed", "available") for pair in pairs)
    yield from (Atom("unstable", (man,)) for man in _MEN)


ATOMS = tuple(_atoms())
PLAIN_ATOMS = [atom.word for atom in ATOMS].index("gains")  # The later ones hide a quantifier.
Candidate = tuple[int, ...]  # Literal 2k is atom k, and 2k + 1 its negation. They are in order.
Masks = list[int]  # For each literal, the mask of the choices of people for which it is false.


def choices(men: Sequence[Person], women: Sequence[Person]) -> list[dict[str, Person]]:
    return [dict(zip(VARIABLES, four, strict=True)) for four in product(men, men, women, women)]


def ground_atoms(state: State, everyone: Sequence[Mapping[str, Person]]) -> list[list[Formula]]:
    """For each atom, what it says of each choice of people."""
    known: dict[tuple[object, ...], Formula] = {}

    def ground(atom: Atom, choice: Mapping[str, Person]) -> Formula:
        people = [choice[variable] for variable in atom.variables]
        if (key := (atom.word, *(person.key for person in people))) not in known:
            known[key] = atom.of(state, people)
        return known[key]

    return [[ground(atom, choice) for choice in everyone] for atom in ATOMS]


def table(rows: Iterable[Sequence[bool]]) -> Masks:
    """From the truth of each atom, for each choice."""
    masks = []
    for row in rows:
        true = int("0" + "".join("01"[value] for value in row), 2)
        masks += [true ^ ((1 << len(row)) - 1), true]
    return masks


def is_broken(clause: Candidate, facts: Masks) -> bool:
    mask = -1
    for literal in clause:
        mask &= facts[literal]
    return mask != 0


def unbroken(facts: Masks, most_literals: int) -> list[Candidate]:
    """The clauses that the facts satisfy, and no shorter part of which they do, up to renaming."""
    found: set[Candidate] = set()
    growing: dict[Candidate, int] = {(): -1}
    for length in range(1, most_literals + 1):
        longer = {}
        for clause, mask in growing.items():
            for literal in range((clause[-1] | 1) + 1 if clause else 0, len(facts)):
                if still := mask & facts[literal]:
                    if still != mask and length < most_literals:
                        longer[*clause, literal] = still
                elif all(
                    (*clause[:k], *clause[k + 1 :], literal) in growing for k in range(length - 1)
                ):
                    found.add(
                        min(tuple(sorted(r[x] for x in (*clause, literal))) for r in _RENAMINGS)
                    )
        growing = longer
    return sorted(found, key=lambda clause: (len(clause), sum(clause), clause))


def _renaming(men: Sequence[str], women: Sequence[str]) -> list[int]:
    names = dict(zip(VARIABLES, (*men, *women), strict=True))

    def renamed(atom: Atom) -> Atom:
        return (
            atom
            if atom.word == "=="
            else Atom(atom.word, tuple(map(names.__getitem__, atom.variables)))
        )

    return [2 * ATOMS.index(renamed(atom)) + sign for atom in ATOMS for sign in (0, 1)]


_RENAMINGS = [_renaming(*sides) for sides in product(permutations(_MEN), permutations(_WOMEN))]


def clause_source(clause: Candidate) -> str:
    """An expression of the language, in which the negative literals are premises."""
    used = [v for v in VARIABLES if any(v in ATOMS[literal // 2].variables for literal in clause)]
    premises = " & ".join(ATOMS[literal // 2].source(True) for literal in clause if literal % 2)
    options = " | ".join(ATOMS[literal // 2].source(True) for literal in clause if not literal % 2)
    if premises and options:
        body = f"implies({premises}, {options})"
    else:
        body = options or " | ".join(ATOMS[literal // 2].source(False) for literal in clause)
    domains = ", ".join("state.men" if variable in _MEN else "state.women" for variable in used)
    return f"forall({domains}, lambda {', '.join(used)}: {body})"


def as_data(clause: Candidate) -> list[str]:
    return [ATOMS[literal // 2].source(not literal % 2) for literal in clause]


def from_data(data: Iterable[object]) -> Candidate | None:
    """None unless each entry is one of the literals. No stored text is ever run."""
    known = as_data(tuple(range(2 * len(ATOMS))))
    literals = list(data)
    if not literals or not all(literal in known for literal in literals):
        return None
    return tuple(known.index(str(literal)) for literal in literals)


class Inference(NamedTuple):
    clauses: Sequence[Candidate]
    lemmas: Sequence[Claim]

    def source(self, goal: Claim) -> str:
        """The invariant, as it would be written in a spec file."""
        names = [lemma.name for lemma in self.lemmas]
        if goal.kind == "state":
            names.append(goal.name)
        using = ", ".join(f'"{name}"' for name in names)
        # It is proved in the setting of the claim that uses it, and may be false outside that.
        options = "" if goal.setting == Setting() else ", expected=False"
        body = "\n        & ".join(map(clause_source, self.clauses)) or "True"
        return (
            "from wsnm_check.language import above, forall, implies, invariant\n\n\n"
            f'@invariant("{goal.name[:90]}-inferred", using=[{using}]{options})\n'
            "def inferred(state):\n"
            + ("    state = state.untied\n" if goal.setting.ties else "")
            + f"    return (\n        {body}\n    )\n"
        )

    def invariant(self, goal: Claim) -> Claim:
        """What `source` declares, so that it is the printed text that gets proved."""
        namespace: dict[str, Any] = {"__name__": "inferred"}
        exec(compile(self.source(goal), "<inferred>", "exec"), namespace)
        declared: Claim = namespace["inferred"]
        return declared
