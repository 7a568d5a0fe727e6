"""Random instances, and the many ways in which people write one down. None uses the package."""

import csv
import io
import json
from itertools import zip_longest

import yaml

NAMES = {
    "numbered": ([f"m{k}" for k in range(1, 6)], [f"w{k}" for k in range(1, 6)]),
    "first": (["Cato", "Arlo", "Emil", "Bram", "Dov"], ["Yara", "Xena", "Zoë", "No", "Una"]),
    "full": (
        ["Cato Ash", "Arlo Finch", "Emil O'Day", "Jean-Luc Roy", "Dov Ash"],
        ["Yara Stone", "Xena Holt", "Ana de Luz", "Mia Holt-Ray", "Una Finch"],
    ),
    "roles": ([f"Student {k}" for k in range(1, 6)], [f"Project {k}" for k in range(1, 6)]),
}
ORDINALS = ["1st", "2nd", "3rd", "4th", "5th"]
WORDS = ["First", "Second", "Third", "Fourth", "Fifth"]


def random_sides(rng, ties, names=None):
    """The men's lists and the women's, or one circle's. An entry is a list of tied names."""
    pools = NAMES[names or rng.choice(list(NAMES))]
    sides = [pool[: rng.randint(1, 5)] for pool in pools]
    if names is None and rng.random() < 0.2:
        pool = [f"p{k}" for k in range(1, 6)] if pools[0][0] == "m1" else pools[0]
        sides = [pool[: rng.randint(2, 5)]]
    density = rng.choice([1, 1, 0.6])
    pairs = {
        frozenset((one, other))
        for k, one in enumerate(sides[0])
        for other in (sides[1] if sides[1:] else sides[0][:k])
        if rng.random() < density
    }

    def preferences(name, others):
        listed = [other for other in others if frozenset((name, other)) in pairs]
        groups = []
        for other in rng.sample(listed, len(listed)):
            if ties and groups and rng.random() < 0.3:
                groups[-1].append(other)
            else:
                groups.append([other])
        return groups

    return [
        {name: preferences(name, others) for name in own}
        for own, others in zip(sides, reversed(sides), strict=True)
    ]


def as_data(sides):
    plain = [
        {name: [tie if tie[1:] else tie[0] for tie in ties] for name, ties in side.items()}
        for side in sides
    ]
    return dict(zip(["men", "women"] if sides[1:] else ["people"], plain, strict=True))


def typed(rng):
    sides = random_sides(rng, ties=rng.random() < 0.3)
    gap, tie = rng.choice(
        [(", ", "({})"), (" > ", "{}"), (" ≻ ", "{}"), (">", "{}"), ("; ", "{{{}}}")]
    )
    tie_gap = rng.choice([" = ", " ~ "]) if tie == "{}" else ", "
    line = rng.choice(["{}: {}", "{} : {}", "{} = {}", "{}: [{}]", "{} = [{}]", "P({}) = {}"])
    line = rng.choice([line, line, f"- {line}", "{} -> {}", "**{}**: {}"])

    def lines(side):
        return [
            line.format(
                name, gap.join(tie.format(tie_gap.join(g)) if g[1:] else g[0] for g in groups)
            )
            for name, groups in side.items()
        ]

    blocks = list(map(lines, sides))
    title = rng.choice([[], [], ["Example 2", ""], ["An instance from the lecture"]])
    layout = rng.choice(["headings", "headings", "blocks", "run on", "beside", "two files"])
    if layout == "two files" and sides[1:]:
        return sides, ["\n".join(title + block) for block in blocks]
    if layout == "beside" and sides[1:] and ":" in line:
        return sides, ["\n".join(f"{a:90}{b}" for a, b in zip_longest(*blocks, fillvalue=""))]
    if layout == "headings":
        headings = rng.choice(
            [
                ["Men's preferences:", "Women's preferences:"],
                ["MEN", "WOMEN"],
                ["## Boys", "## Girls"],
                ["men:", "women:"],
                ["Preferences of the men over the women", "Preferences of the women over the men"],
            ]
        )
        headings = headings if sides[1:] else ["Roommates"]
        blocks = [[heading, *block] for heading, block in zip(headings, blocks, strict=True)]
        blocks = blocks[:: rng.choice([1, -1])]
    between = "\n" if layout == "run on" else "\n\n"
    return sides, ["\n".join([*title, between.join(map("\n".join, blocks))])]


def in_tex(rng):
    sides = random_sides(rng, ties=False, names="numbered")
    sub = rng.choice(["{}_{}", "{}_{{{}}}"])
    line, gap = rng.choice(
        [
            (r"$\boldsymbol{{{}:}} \hspace{{0.1cm}} {}$ \\", ", "),
            (r"$P_{{{}}} = ({})$, ", ","),
            (r"{} &: {} \\", r" \succ "),
            (r"${}$ & ${}$ \\ \hline", "$ & $"),
            (r"\item $\succ_{{{}}}: {}$ % best first", r",\ "),
        ]
    )
    lines = [
        line.format(sub.format(*name), gap.join(sub.format(*group[0]) for group in groups))
        for side in sides
        for name, groups in side.items()
    ]
    joint = rng.choice(["\n", ""]) if "P_" in line else "\n"
    return sides, ["\\begin{tabular}{|c|l|}\n" + joint.join(lines) + "\n\\end{tabular}"]


def nested(rng):
    sides = random_sides(rng, ties=True)
    data = as_data(sides)
    dump = rng.choice(
        [
            json.dumps,
            repr,
            lambda data: yaml.dump(data, sort_keys=False, allow_unicode=True),
            lambda data: yaml.dump(data, sort_keys=False, default_flow_style=None),
            lambda data: yaml.dump(data, sort_keys=False, default_flow_style=True),
        ]
    )
    if rng.random() < 0.15:
        return sides, ["\n".join(f"{side} = {lists!r}" for side, lists in data.items())]
    return sides, list(map(dump, data.values() if rng.random() < 0.3 else [data]))


def table_rows(rng):
    """The sides, and for each a table as a list of rows whose first is a header."""
    layout = rng.choice(["choices", "choices", "cell", "pairs", "matrix"])
    sides = random_sides(rng, ties=layout != "choices" and rng.random() < 0.4)
    owner = rng.choice(["name", "Name", "Your name", "person", "id"])
    choice = rng.choice(
        ["{n} choice", "Choice {k}", "pref_{k}", "{w} preference", "Rank them [{n}]"]
    )
    gap, blank = rng.choice([", ", ";", " > "]), rng.choice(["", "", "NA", "-"])
    extras = rng.sample(["Timestamp", "Remarks", "Age", "Email address"], rng.randint(0, 3))
    subject, order = rng.choice(["{}", "Rank each [{}]"]), rng.random()

    def records(side, others):
        for name, groups in side.items():
            ranks = {other: k for k, group in enumerate(groups, 1) for other in group}
            if layout == "choices":
                labels = (
                    choice.format(k=k + 1, n=ORDINALS[k], w=WORDS[k]) for k in range(len(others))
                )
                yield {owner: name} | dict(zip_longest(labels, ranks, fillvalue=blank))
            elif layout == "cell":
                tie = "{}" if ">" in gap else "({})"
                texts = (tie.format(" = ".join(g)) if g[1:] else g[0] for g in groups)
                yield {owner: name, "preferences": gap.join(texts)}
            elif layout == "matrix":
                yield {owner: name} | {subject.format(o): ranks.get(o, blank) for o in others}
            else:
                for other in sorted(ranks) or [""]:
                    yield {owner: name, "partner": other, "rank": ranks.get(other, "")}

    def extra(label, k):
        values = {"Timestamp": f"3/14/2025 9:0{k % 10}:11", "Age": 20 + k % 3}
        return values.get(label, rng.choice(["", "none, thanks", "a@example.org"]))

    tables = []
    for side, others in zip(sides, reversed(sides), strict=True):
        rows = [
            record | {label: extra(label, k) for label in extras}
            for k, record in enumerate(records(side, list(others)))
        ]
        header = list(rows[0])
        if order < 0.6:
            rng.shuffle(header)
        tables.append([header, *([row[label] for label in header] for row in rows)])
    return sides, tables


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def tabulated(rng):
    sides, tables = table_rows(rng)
    delimiter, title = rng.choice(",,;\t"), rng.choice([[], [], [["Spring ball"], []]])
    if sides[1:] and rng.random() < 0.25:
        men, women = tables
        if sorted(men[0]) == sorted(women[0]) and rng.random() < 0.7:
            women = [[row[women[0].index(label)] for label in men[0]] for row in women]
            rows = [[*row, "F"] for row in women[1:]] + [[*row, "M"] for row in men[1:]]
            tables = [[[*men[0], "gender"], *rows]]
        else:
            tables = [[["Women"], *women, [], ["Men"], *men]]
    return sides, [as_csv(title + rows, delimiter) for rows in tables]


def bare_table(rng):
    sides = random_sides(rng, ties=False)
    blocks = [[[name, *(g[0] for g in groups)] for name, groups in side.items()] for side in sides]
    if sides[1:] and rng.random() < 0.6:
        blocks = [blocks[0] + rng.choice([[], [[]]]) + blocks[1]]
    return sides, list(map(as_csv, blocks))


def without_ids(rng):
    size, base = rng.randint(1, 4), rng.randint(0, 1)
    lists = [[rng.sample(range(size), size) for _ in range(size)] for _ in "mw"]
    sides = [
        {f"{own}{k}": [[f"{other}{j + 1}"] for j in row] for k, row in enumerate(rows, 1)}
        for own, other, rows in zip("mw", "wm", lists, strict=True)
    ]
    men, women = ([[j + base for j in row] for row in rows] for rows in lists)
    contest = f"{size}\n{as_csv(men, ' ')}{rng.choice(['', chr(10)])}{as_csv(women, ' ')}"
    return sides, [rng.choice([contest, json.dumps({"men": men, "women": women})])]
