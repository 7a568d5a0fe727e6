"""The public surface of the installed package, as JSON data.

After a release, `python -m tests.released.surface > tests/released/COMMIT.json` pins it.
"""

import dataclasses
import inspect
import json
from importlib import import_module

import click

import wsnm_check
from wsnm_check.commands.command_line import app

MODULES = ("wsnm_check", "wsnm_check.language", "wsnm_check.strategies")
INSTANCE_MEMBERS = "men women people is_circle pair_count has_ties dropped to_dict"
# Which engine or solver runs when none is named is ours to improve.
FREE_DEFAULTS = ("engine", "solver")


def parameters(function):
    """By name: the position, if it has one, and the default, if it has one that can be pinned."""
    described = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            continue
        facts = described[parameter.name] = {"required": parameter.default is parameter.empty}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = position
        is_plain = not facts["required"] and not callable(parameter.default)
        if is_plain and parameter.name not in FREE_DEFAULTS:
            facts["default"] = repr(parameter.default)
    return described


def members(cls):
    """By name: the parameters of a method, or None for an attribute."""
    names = {name for name in dir(cls) if not name.startswith("_")}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    if cls is wsnm_check.Instance:
        names &= set(INSTANCE_MEMBERS.split())
    return {
        name: parameters(member) if inspect.isfunction(member := getattr(cls, name, None)) else None
        for name in sorted(names)
    }


def described(value):
    if inspect.isclass(value) and issubclass(value, Exception):
        return {"bases": [base.__name__ for base in value.__mro__[1:]]}
    if inspect.isclass(value):
        return {"members": members(value)}
    return {"parameters": parameters(value)} if inspect.isfunction(value) else {}


def parts_of_results():
    """Classes that have no public name, but whose objects a result holds."""
    example = {"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}
    parts = {
        "Result.trace": wsnm_check.solve(example, trace=True).trace,
        "Listing.claims": wsnm_check.claims().claims,
        "Survey.rows": wsnm_check.survey([1], samples=2).rows,
        "ClaimResult.sizes": wsnm_check.refute(claims=["lemma-1"], size=1).claims[0].sizes,
        "ClaimResult.obligations": wsnm_check.prove(claims=["tie-breaking"]).claims[0].obligations,
    }
    return {name: described(type(held[0])) for name, held in parts.items()}


def flags(command):
    found, position = {}, 0
    for parameter in command.params:
        facts, told = {"required": parameter.required}, parameter.to_info_dict()
        if parameter.name not in FREE_DEFAULTS:
            facts["default"] = repr(told["default"])
        if isinstance(parameter.type, click.Choice):
            facts["choices"] = list(parameter.type.choices)
        if isinstance(parameter, click.Argument):
            position += 1
            found[f"argument {position}"] = facts
        else:
            facts |= {"is_flag": parameter.is_flag, "repeats": parameter.multiple}
            found |= dict.fromkeys(parameter.opts, facts)
    return {"parameters": found}


def surface():
    commands = [app.get_command(None, name) for name in app.list_commands(None)]
    modules = map(import_module, MODULES)
    return {
        **{f"{m.__name__}.{n}": described(getattr(m, n)) for m in modules for n in m.__all__},
        **parts_of_results(),
        "wsnm-check": flags(app),
        **{f"wsnm-check {command.name}": flags(command) for command in commands},
    }


if __name__ == "__main__":
    entries = (f"  {json.dumps(name)}: {json.dumps(facts)}" for name, facts in surface().items())
    print("{\n" + ",\n".join(entries) + "\n}")
