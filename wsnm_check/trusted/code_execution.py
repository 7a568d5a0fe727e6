"""From the source of a function and its contract to the obligations that show it to keep it.

The function is run once, on symbols. Both arms of an `if` are run, and their states merged. A loop
is run for one pass, from any state that meets its invariants. A call is replaced by the contract
of the callee, which gets obligations of its own. Any Python that is not modelled is refused.
"""

import ast
import builtins
import linecache
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple, get_type_hints

from wsnm_check.runtime.hot_loops import Ints
from wsnm_check.trusted.code_expressions import (
    FALSE,
    Array,
    Boolean,
    Contract,
    Definitions,
    Expressions,
    Memory,
    Number,
    Symbolic,
    Unmodelled,
    Vocabulary,
    chosen,
    expression,
    of_kind,
)

HotLoop = Callable[..., Any]
Assertions = Mapping[str, str]  # Python expressions, by what they say in words.
# The two ends of a gap. It is open before a pass and narrower after it, so the loop stops.
_NARROWS = (
    "old({0}) < old({1}) and old({0}) <= {0} and {1} <= old({1})"
    " and (old({0}) < {0} or {1} < old({1}))"
)


class CodeObligation(NamedTuple):
    """The conclusion follows from the hypotheses, and from facts about the integers."""

    function: str
    place: str  # The file and the line.
    assertion: str
    hypotheses: dict[str, str]  # By digest.
    conclusion: str
    vocabulary: Vocabulary

    def script(self, formulas: Sequence[str]) -> str:
        """SMT-LIB that has no model if the conclusion follows from these formulas."""
        lines = [f"(assert {formula})" for formula in (*formulas, f"(not {self.conclusion})")]
        declared, words = self.vocabulary.declarations, re.findall(r"[^\s()]+", " ".join(lines))
        declarations = [declared[word] for word in dict.fromkeys(words) if word in declared]
        return "\n".join(["(set-logic UF)", "(declare-sort Z 0)", *declarations, *lines])


def by_digest(*formulas: str) -> dict[str, str]:
    return {sha256(formula.encode()).hexdigest()[:8]: formula for formula in formulas}


@dataclass
class Program:
    """Functions, each of which is run once."""

    contracts: Mapping[str, Any]  # By the name of the function.
    definitions: Definitions
    facts: Sequence[str]  # About the integers, in the symbols of `vocabulary`.
    vocabulary: Vocabulary
    executions: "dict[HotLoop, Execution]" = field(default_factory=dict)

    def executed(self, function: HotLoop) -> "Execution":
        if function not in self.executions:
            self.executions[function] = execution = Execution(self, function)
            execution.run()
        if not self.executions[function].has_ended:
            raise Unmodelled("recursion is not modelled")
        return self.executions[function]

    def obligations(self) -> Iterator[CodeObligation]:
        for execution in self.executions.values():
            known = by_digest(*self.facts, *execution.vocabulary.order_of_the_numerals())
            for one in execution.obligations:
                yield one._replace(hypotheses=known | one.hypotheses)


class Execution(Expressions):
    def __init__(self, program: Program, function: HotLoop) -> None:
        super().__init__(deepcopy(program.vocabulary), Memory({}, {}))
        self._program, self._function = program, function
        self.source = _source(function)
        self._line = self.source.lineno
        self.contract = program.contracts.get(function.__name__, {})
        self.obligations: list[CodeObligation] = []
        self.written: set[str] = set()  # The arrays that it may change.
        self.has_ended = False
        self._known: dict[str, str] = {}
        self._path: list[str] = []  # The conditions under which the present line is reached.
        loops = [node for node in ast.walk(self.source) if isinstance(node, ast.For | ast.While)]
        self.loops = sorted(loops, key=lambda loop: loop.lineno)

    def run(self) -> None:
        try:
            hints, names = get_type_hints(self._function), [a.arg for a in self.source.args.args]
            if self._function.__code__.co_argcount != len(nodes(self.source.args, ast.arg)):
                raise Unmodelled("parameters that are not positional are not modelled")
            self.returns: Any = hints.get("return")
            self.state.variables.update({name: self._any(name, hints.get(name)) for name in names})
            self.entry = self.state.copied()
            for text in self.contract.get("requires", {}).values():
                self._assume(self._meaning(text, self.state, self.entry))
            self._block(self.source.body)
            if not isinstance(self.source.body[-1], ast.Return):
                self._return(None)
        except Unmodelled as why:
            raise Unmodelled(f"{self._place()}, in {self._function.__name__}: {why}") from None
        self.has_ended = True

    # What is known, and what is to be shown.

    def _place(self) -> str:
        return f"{Path(self._function.__code__.co_filename).name}:{self._line}"

    def _meaning(self, text: str, state: Memory, old: Memory) -> Boolean:
        reader = Contract(self.vocabulary, self._program.definitions, state, old)
        return reader.truth(expression(text))

    def _here(self, formula: str) -> str:
        return f"(=> {' '.join(self._path)} {formula})" if self._path else formula

    def _assume(self, formula: str) -> None:
        self._known |= by_digest(self._here(formula))

    def _define(self, formula: str) -> None:
        """Give a fresh symbol its meaning. That can be done on any path."""
        self._known |= by_digest(formula)

    def _show(self, formula: str, assertion: str) -> None:
        if (conclusion := self._here(formula)) not in self._known.values():
            name, known = self._function.__name__, dict(self._known)
            self.obligations.append(
                CodeObligation(name, self._place(), assertion, known, conclusion, self.vocabulary)
            )

    def _show_all(self, when: str, assertions: Assertions, state: Memory, old: Memory) -> None:
        for assertion, text in assertions.items():
            self._show(self._meaning(text, state, old), f"{when}, {assertion}")

    def demand(self, formula: str, assertion: str, node: ast.expr) -> None:
        self._show(formula, f"`{ast.unparse(node)}`: {assertion}")
        self._assume(formula)

    # Values.

    def _any(self, name: str, kind: Any) -> Symbolic:
        """A value of this type, of which nothing is known."""
        if kind is int:
            return Number(self.vocabulary.fresh(name))
        if kind is bool:
            return Boolean(self.vocabulary.fresh(name, "() Bool"))
        if kind == Ints:
            self.state.contents[name] = self.vocabulary.fresh(name, "(Z) Z")
            return Array(name)
        if isinstance(kind, type) and kind.__bases__ == (tuple,) and hasattr(kind, "_fields"):
            hints = get_type_hints(kind)
            return {part: self._any(f"{name}.{part}", hints.get(part)) for part in kind._fields}
        raise Unmodelled(f"the type of `{name}` is not modelled")

    def _change(self, array: str) -> str:
        self.written.add(array)
        self.state.contents[array] = self.vocabulary.fresh(array, "(Z) Z")
        return self.state.contents[array]

    def _global(self, name: str) -> object:
        if name in self._function.__code__.co_varnames:
            raise Unmodelled(f"`{name}` may have no value, or is not a function")
        return self._function.__globals__.get(name, getattr(builtins, name, None))

    def name(self, name: str) -> Symbolic:
        if name in self.state.variables:
            return self.state.variables[name]
        if type(constant := self._global(name)) is not int:
            raise Unmodelled(f"the global `{name}` is not an integer")
        return self.vocabulary.numeral(constant)

    def either(
        self, test: Boolean, then: Callable[[], Symbolic], orelse: Callable[[], Symbolic]
    ) -> Symbolic:
        before, values, states = self.state, [], []
        for condition, arm in ((test, then), (f"(not {test})", orelse)):
            self.state = before.copied()
            self._path.append(condition)
            values.append(arm())
            states.append(self.state)
            self._path.pop()
        one, other = states
        self.state = Memory({}, dict(one.contents))
        for name, value in one.variables.items():
            if name in other.variables:
                self.state.variables[name] = self._merged(name, test, value, other.variables[name])
        for array, items in one.contents.items():
            if items != other.contents[array]:
                new = self._change(array)
                cases = (f"(= ({new} ?k) ({state.contents[array]} ?k))" for state in states)
                self._define(f"(forall ((?k Z)) {chosen(test, *cases)})")
        return self._merged("if", test, *values)

    def _merged(self, name: str, test: Boolean, one: Symbolic, other: Symbolic) -> Symbolic:
        if one == other:
            return one
        if isinstance(one, Boolean):
            return chosen(test, one, of_kind(Boolean, other))
        new = Number(self.vocabulary.fresh(name))
        self._define(chosen(test, *(f"(= {new} {of_kind(Number, v)})" for v in (one, other))))
        return new

    def call(self, name: str, arguments: list[ast.expr]) -> Symbolic:
        function = self._global(name)
        if function is bool and len(arguments) == 1:
            return self.truth(arguments[0])
        if function is len and len(arguments) == 1:
            return self.length(self.value(arguments[0]))
        if (function is min or function is max) and len(arguments) == 2:
            a, b = map(self.number, arguments)
            low, high = (a, b) if function is min else (b, a)
            return self._merged(name, Boolean(f"(less {a} {b})"), low, high)
        if not isinstance(function, FunctionType):
            raise Unmodelled(f"this call of `{name}` is not modelled")
        return self._by_contract(name, self._program.executed(function), arguments)

    def _by_contract(self, name: str, callee: "Execution", arguments: list[ast.expr]) -> Symbolic:
        if len(arguments) != len(callee.entry.variables):
            raise Unmodelled(f"`{name}` is not given all its arguments")
        given = dict(zip(callee.entry.variables, map(self.value, arguments), strict=True))
        arrays = dict(_arrays(callee.entry.variables, given))
        before = Memory(given, dict(self.state.contents))
        self._show_all(f"calling {name}", callee.contract.get("requires", {}), before, before)
        for array in sorted(callee.written):
            if list(arrays.values()).count(arrays[array]) > 1:
                raise Unmodelled(f"`{name}` changes an array that it is given twice")
            self._change(arrays[array])
        result = None
        if callee.returns in (int, bool):
            result = self._any(name, callee.returns)
        after = Memory(given | {"result": result}, self.state.contents)
        for text in callee.contract.get("ensures", {}).values():
            self._assume(self._meaning(text, after, before))
        return result

    # Statements.

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._line = statement.lineno
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(value):
                self.value(value)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(parts)) if len(targets) == len(parts):
                for target, item in zip(targets, list(map(self.value, parts)), strict=True):
                    self._assign(target, item)
            case ast.Assign(targets, value):
                item = self.value(value)
                for target in targets:
                    self._assign(target, item)
            case ast.AnnAssign(ast.Name() as target, _, ast.expr() as value):
                self._assign(target, self.value(value))
            case ast.AugAssign(ast.Name() as target, operator, value):
                self._assign(target, self.value(ast.BinOp(target, operator, value)))
            case ast.If(test, then, orelse):
                self.either(
                    self.truth(test), lambda: self._block(then), lambda: self._block(orelse)
                )
            case ast.Return(value):
                self._return(None if value is None else self.value(value))
            case ast.While(test, _, []):
                self._loop(node, lambda: self.truth(test))
            case ast.For(ast.Name() as target, ast.Call(ast.Name(name), ends, []), _, []) if (
                self._global(name) is range and len(ends) in (1, 2)
            ):
                low, high = [self.vocabulary.numeral(0), *map(self.number, ends)][-2:]
                if target.id in _assigned(node.body):
                    raise Unmodelled(f"a loop that changes its own `{target.id}` is not modelled")
                self._assign(target, low)
                self._loop(node, lambda: Boolean(f"(less {self.name(target.id)} {high})"))
                del self.state.variables[target.id]  # In Python it stops one short.
            case _:
                raise Unmodelled(f"`{ast.unparse(node).splitlines()[0]}` is not modelled")

    def _assign(self, target: ast.expr, value: Symbolic) -> None:
        match target:
            case ast.Name(name) if name not in self.entry.variables:
                self.state.variables[name] = value
            case ast.Tuple(targets) if isinstance(value, dict) and len(value) == len(targets):
                for part, item in zip(targets, value.values(), strict=True):
                    self._assign(part, item)
            case ast.Subscript():
                array, index = self.place(target)
                old, new = self.state.contents[array.name], self._change(array.name)
                self._define(f"(= ({new} {index}) {of_kind(Number, value)})")
                self._define(f"(forall ((?k Z)) (or (= ?k {index}) (= ({new} ?k) ({old} ?k))))")
            case _:
                raise Unmodelled(f"assigning to `{ast.unparse(target)}` is not modelled")

    def _return(self, value: Symbolic) -> None:
        of_kind({int: Number, bool: Boolean}.get(self.returns, type(None)), value)
        after = Memory(self.state.variables | {"result": value}, self.state.contents)
        self._show_all("on return", self.contract.get("ensures", {}), after, self.entry)
        self._assume(FALSE)  # No later line is reached on this path.

    def _loop(self, node: ast.For | ast.While, goes_on: Callable[[], Boolean]) -> None:
        number = self.loops.index(node) + 1
        contract = self.contract.get(f"loop{number}", {})
        invariants, each_pass = contract.get("invariants", {}), dict(contract.get("each_pass", {}))
        if isinstance(node, ast.While) and "narrows" not in contract:
            raise Unmodelled(f"loop{number} has no `narrows`, to show that it stops")
        if contract.get("narrows") is not None:  # TOML cannot say None, so only the claim can.
            low, high = contract["narrows"]
            each_pass["the end is nearer"] = _NARROWS.format(f"({low})", f"({high})")
        at_first = {**contract.get("at_first", {}), **invariants}
        self._show_all("before the loop", at_first, self.state, self.entry)

        def one_pass() -> tuple[Memory, Memory]:
            """The states before and after it. Then this one goes on from a failed test."""
            start = self.state.copied()
            test = goes_on()
            at_the_exit, known = self.state.copied(), dict(self._known)
            self._path.append(test)
            self._block(node.body)
            self._line, end = node.lineno, self.state
            if isinstance(node, ast.For):
                counter = ast.unparse(node.target)
                end.variables[counter] = self.vocabulary.applied("succ", self.name(counter))
            for assertion, text in contract.get("lemmas", {}).items():
                self._show(lemma := self._meaning(text, end, start), f"in a pass, {assertion}")
                self._assume(lemma)
            self._show_all("after a pass", invariants, end, self.entry)
            self._show_all("after a pass", each_pass, end, start)
            self._path.pop()
            self.state, self._known = at_the_exit, known
            self._assume(f"(not {test})")
            return start, end

        # A pass that is thrown away shows which arrays the loop may change.
        kept = self.state.copied(), dict(self._known), list(self.obligations)
        versions = self.vocabulary.versions.copy()  # So that an edit renames only what follows it.
        start, end = one_pass()
        self.state, self._known, self.obligations = kept
        self.vocabulary.versions = versions
        for array, items in start.contents.items():
            if items != end.contents[array]:
                self._change(array)
        changing = _assigned([node])
        for name, first in start.variables.items():
            if name in changing:
                kind = Boolean if isinstance(first, Boolean) else Number
                of_kind(kind, first)
                self.state.variables[name] = self._any(name, bool if kind is Boolean else int)
                if isinstance(node, ast.For) and name == ast.unparse(node.target):
                    self._assume(f"(not (less {self.name(name)} {first}))")
        for text in invariants.values():
            self._assume(self._meaning(text, self.state, self.entry))
        start, end = one_pass()
        for name, first in start.variables.items():
            if type(end.variables.get(name)) is not type(first):
                raise Unmodelled(f"`{name}` does not keep its type through the loop")


def nodes(tree: ast.AST, kind: type) -> list[Any]:
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def _assigned(statements: list[ast.stmt]) -> set[str]:
    names = [name for statement in statements for name in nodes(statement, ast.Name)]
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _arrays(formal: Symbolic, actual: Symbolic) -> Iterator[tuple[str, str]]:
    """Which of the caller's arrays each of the callee's is. All types have to agree."""
    of_kind(type(formal), actual)
    if isinstance(formal, Array):
        yield formal.name, actual.name
    elif isinstance(formal, dict):
        if list(formal) != list(actual):
            raise Unmodelled("a named tuple in place of another is not modelled")
        for part in formal:
            yield from _arrays(formal[part], actual[part])


def _source(function: HotLoop) -> ast.FunctionDef:
    """Its definition, which has to compile to the very code that Python runs."""
    file = function.__code__.co_filename
    for node in ast.parse("".join(linecache.getlines(file, function.__globals__))).body:
        if isinstance(node, ast.FunctionDef) and node.name == function.__code__.co_name:
            module = compile(ast.Module([node], []), file, "exec", dont_inherit=True)
            if function.__code__ in module.co_consts:
                return node
    raise Unmodelled(
        f"{Path(file).name} does not hold the source of the {function.__name__} that runs"
    )
