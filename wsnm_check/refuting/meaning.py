"""Reading a claim back to its author, and noticing when it has no one meaning, or none at all."""

from contextlib import ExitStack

from wsnm_check.logic.claim import Claim, blaming
from wsnm_check.logic.formula import NotFirstOrder, TooMany
from wsnm_check.logic.frozen import substituted
from wsnm_check.logic.predicate import REMEMBERS, Predicate
from wsnm_check.logic.rules import SCAN
from wsnm_check.model import Instance
from wsnm_check.model.families import random_instance
from wsnm_check.refuting.trial import Trial
from wsnm_check.runtime.errors import InputError
from wsnm_check.trusted.notation import in_notation
from wsnm_check.trusted.statements import Tree


def wording(claim: Claim) -> str:
    """Its formula, with its assumption. A mistake in it is an `InputError`."""
    assuming = claim.setting.assuming
    try:
        with blaming(claim):
            return in_notation(claim.body.trace.tree, assuming.trace.tree if assuming else "true")
    except NotFirstOrder as why:
        return f"It has no one formula, since {why}. `refute` works one out for each size."


def emptiness(claim: Claim) -> str | None:
    """Why a yes to this claim would not be a yes to what its author meant, if that can be seen."""
    trace, where = claim.body.trace_if_any, "{}:{}".format(*claim.place)
    if trace and _plain_value(trace.tree):
        return (
            f"Its function, at {where}, comes to `true` without looking at the instance, so it "
            "says nothing. `claims --show` prints what each claim comes to."
        )
    if trace and trace.ignores_partners and claim.body.tests_for_none:
        return (
            f"Its function, at {where}, asks for someone's `partners` and never ranges over them. "
            "That domain is never None: write `matching.single(p)` for someone with no partner."
        )
    return None


def _plain_value(formula: Tree) -> bool | None:
    """Its truth, if that shows without a look at any instance."""
    match formula:
        case "true" | "false":
            return bool(formula == "true")
        case ("=" | "same" | "above" as head, one, other) if one == other:
            return bool(head != "above")
        case ("not", part):
            return None if (value := _plain_value(part)) is None else not value
        case ("implies", premise, conclusion):
            return _plain_value(("or", ("not", premise), conclusion))
        case ("iff", one, other):
            values = {_plain_value(one), _plain_value(other)}
            return None if None in values else len(values) == 1
        case ("and" | "or" as head, *parts):
            values, decisive = set(map(_plain_value, parts)), head == "or"
            return decisive if decisive in values else None if None in values else not decisive
        case ("forall" | "exists" as head, _, domain, body):
            value = _plain_value(body)
            is_inhabited = domain[0] in ("men", "women", "people") and domain[1] == "instance"
            return value if is_inhabited or value == (head == "forall") else None
    return None


def check_late_changes(claim: Claim) -> None:
    """Raise `InputError` if it says one thing at its declaration, and another after its file."""
    for predicate in claim.predicates():
        if predicate.late_values is not None:
            _compare_with_the_end_of_the_file(claim, predicate)


def check_history(claim: Claim) -> None:
    """After a search: raise `InputError` if what it says depends on its earlier calls."""
    for predicate in claim.predicates():
        if predicate.trace_if_any:
            predicate.check_unchanged()
        elif predicate.has_had_effects() and _answers(claim, False) != _answers(claim, True):
            raise predicate.error(REMEMBERS)


def _compare_with_the_end_of_the_file(claim: Claim, predicate: Predicate) -> None:
    def meaning() -> object:
        """None if it says nothing, as when it reads a table that has yet to be filled."""
        if trace := predicate.trace_if_any:
            return None if predicate is claim.body and emptiness(claim) else trace.tree
        answers = _answers(claim, afresh=True)
        return None if InputError in answers else answers

    declared, late, predicate.late_values = predicate.values, predicate.late_values, None
    assert late is not None
    early = meaning()
    predicate.see(late)
    if early is not None and early != meaning():
        predicate.see(declared)
        predicate.late_values = late
        names = predicate.altered or [str(p.name) for p in predicate.changed_places() if p.name]
        raise predicate.error(
            f"this says one thing where it is declared and another at the end of the file, since "
            f"{f'`{names[0]}`' if names else 'an object that it uses'} is changed in between. "
            "Make that change before the declaration"
        )
    if early is None or predicate.trace_if_any:
        predicate.altered = []
    else:  # Small instances may miss a difference, so the note on the change stays.
        predicate.see(declared)


def _answers(claim: Claim, afresh: bool) -> list[object]:
    """Its truth on some small instances. With `afresh`, no side effect carries over."""
    answers: list[object] = []
    with _undone(claim):
        for instance in _small_instances(claim):
            try:
                with _undone(claim) if afresh else substituted([]):
                    answers.append(Trial(claim, instance, most_members=50).fails(claim))
            except (InputError, TooMany) as trouble:
                answers.append(type(trouble))
    return answers


def _undone(claim: Claim) -> ExitStack:
    stack = ExitStack()
    for predicate in claim.predicates():
        stack.enter_context(predicate.without_a_trace(from_the_start=True))
    return stack


def _small_instances(claim: Claim) -> list[Instance]:
    setting = claim.setting
    most = 4 if setting.rules == SCAN else 2  # A variant may have very many runs.
    sizes = [(men, women) for men in range(1, most + 1) for women in range(1, most + 1)]
    return [
        random_instance(
            men + women - 1 if setting.is_circle else men,
            family="circle" if setting.is_circle else "uniform",
            women_size=None if setting.is_circle else women,
            density=1 if setting.complete else 0.7,
            ties=0.3 if setting.ties else 0,
            seed=seed,
        )
        for seed, (men, women) in enumerate(sizes)
    ]
