"""Random first-order scripts and finite models, with an evaluator that shares nothing with ours."""

from itertools import product

SYMBOLS = {
    "p": ([], "Bool"),
    "q": (["A"], "Bool"),
    "r": (["A", "B"], "Bool"),
    "s": (["A", "A"], "Bool"),
    "x": ([], "A"),  # Bound variables are called x too, and hide it.
    "b": ([], "B"),
    "f": (["A"], "B"),
}


def text(tree):
    return tree if isinstance(tree, str) else f"({' '.join(map(text, tree))})"


def script(formulas):
    lines = ["(set-logic UF) (declare-sort A 0) (declare-sort B 0)"]
    lines += (text(["declare-fun", name, *sorts]) for name, sorts in SYMBOLS.items())
    return "\n".join([*lines, *(text(["assert", formula]) for formula in formulas)])


def random_formula(rng, depth, scope=None):
    scope = scope or {"x": "A", "b": "B"}

    def term(sort):
        if sort == "B" and rng.random() < 0.2:
            return ["f", term("A")]
        return rng.choice([name for name in scope if scope[name] == sort])

    def part():
        return random_formula(rng, depth - 1, scope)

    if depth == 0 or rng.random() < 0.1:
        name = rng.choice(["q", "r", "s"] * 4 + ["=", "=", "=", "p", rng.choice(["true", "false"])])
        sorts = [rng.choice("AB")] * 2 if name == "=" else SYMBOLS.get(name, [[]])[0]
        return [name, *map(term, sorts)] if sorts else name
    head = rng.choice(["not", "and", "or", "=>", "=", "forall", "exists", "forall", "exists"])
    if head in ("forall", "exists"):
        names = rng.sample("xyz", rng.randint(1, 2))
        bound = {name: "A" if name == "x" else rng.choice("AAB") for name in names}
        return [head, list(bound.items()), random_formula(rng, depth - 1, scope | bound)]
    return [head, *(part() for _ in range({"not": 1, "=": 2}.get(head, rng.randint(2, 3))))]


def random_model(rng):
    """The members of each sort, and a table for each symbol."""
    members = {
        "A": range(rng.choice([1, 2, 2])),
        "B": range(rng.randint(1, 2)),
        "Bool": (False, True),
    }
    tables = {
        name: {at: rng.choice(members[result]) for at in product(*map(members.get, arguments))}
        for name, (arguments, result) in SYMBOLS.items()
    }
    return members, tables


def evaluate(tree, members, tables, bound):
    if isinstance(tree, str):
        values = {"true": True, "false": False} | bound
        return values[tree] if tree in values else tables[tree][()]
    head, *parts = tree
    if head in ("forall", "exists"):
        names, sorts = zip(*parts[0], strict=True)
        return (all if head == "forall" else any)(
            evaluate(parts[1], members, tables, bound | dict(zip(names, values, strict=True)))
            for values in product(*map(members.get, sorts))
        )
    values = tuple(evaluate(part, members, tables, bound) for part in parts)
    if head in tables:
        return tables[head][values]
    return {
        "not": not values[0],
        "and": all(values),
        "or": any(values),
        "=>": values[-1] or not all(values[:-1]),
        "=": values[0] == values[-1],
    }[head]
