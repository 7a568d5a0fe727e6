"""What a public function declares: its parameters, their choices, and its docstring.

They are read from the source. Importing the function would load NumPy, which takes several times as
long as all the rest of `--help`.

In a docstring, each parameter has an entry under "Args:", and "Shell:" has an example of the
command. Whatever follows "In Python" in a paragraph or an entry is left out of the command's help.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from textwrap import dedent
from typing import Any, NamedTuple

from wsnm_check.runtime.files import PACKAGE


class Parameter(NamedTuple):
    name: str
    annotation: str  # As it is written, less any "| None".
    choices: tuple[str, ...]  # The values of its `Literal`s, in whatever file those are named.
    help: str
    is_keyword_only: bool
    is_required: bool
    default: Any


class Declaration:
    """That of the function of this name in `wsnm_check`."""

    def __init__(self, name: str) -> None:
        self._module, function = _definition("wsnm_check", name)
        assert isinstance(function, ast.FunctionDef)
        self._signature = function.args
        self._docstring = ast.get_docstring(function) or ""
        self.takes_reading_options = function.args.kwarg is not None

    @property
    def paragraphs(self) -> list[str]:
        """Those before "Args:". The first is the summary."""
        opening = self._docstring.partition("\n\nArgs:")[0]
        return list(filter(None, map(_for_the_shell, opening.split("\n\n"))))

    @property
    def example(self) -> list[str]:
        return self._section("Shell").splitlines()

    def parameters(self) -> Iterator[Parameter]:
        entries = dict(re.findall(r"^(\w+):(.*(?:\n .*)*)", self._section("Args"), re.MULTILINE))
        ordered, keywords = self._signature.args, self._signature.kwonlyargs
        required = [None] * (len(ordered) - len(self._signature.defaults))
        defaults = [*required, *self._signature.defaults, *self._signature.kw_defaults]
        for parameter, default in zip([*ordered, *keywords], defaults, strict=True):
            assert parameter.annotation
            yield Parameter(
                name=parameter.arg,
                annotation=ast.unparse(parameter.annotation).removesuffix(" | None"),
                choices=tuple(dict.fromkeys(_choices(self._module, parameter.annotation))),
                help=_for_the_shell(entries[parameter.arg]),
                is_keyword_only=parameter in keywords,
                is_required=default is None,
                default=None if default is None else ast.literal_eval(default),
            )

    def _section(self, heading: str) -> str:
        return dedent(self._docstring.partition(f"\n{heading}:\n")[2].partition("\n\n")[0])


def _for_the_shell(text: str) -> str:
    return " ".join(text.split()).partition("In Python")[0].strip()


def _choices(module: str, annotation: ast.AST | None) -> Iterator[str]:
    match annotation:
        case ast.Subscript(ast.Name("Literal"), values):
            yield from (str(one.value) for one in ast.walk(values) if isinstance(one, ast.Constant))
        case ast.BinOp(left, ast.BitOr(), right):
            yield from (*_choices(module, left), *_choices(module, right))
        case ast.Name(alias):
            yield from _choices(*_definition(module, alias))


def _definition(module: str, name: str) -> tuple[str, ast.AST | None]:
    """The module that defines a name which this one uses, and the function or the alias's value."""
    for statement in _statements(module):
        match statement:
            case ast.FunctionDef(defined) if defined == name:
                return module, statement
            case ast.Assign([ast.Name(defined)], value) if defined == name:
                return module, value
            case ast.ImportFrom(str(home), names) if home.startswith("wsnm_check."):
                if name in (imported.name for imported in names):
                    return _definition(home, name)
    return module, None


@cache
def _statements(module: str) -> list[ast.stmt]:
    """Those at the top level, with the ones under `if TYPE_CHECKING`."""
    path = PACKAGE.joinpath(*module.split(".")[1:])
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    body = ast.parse(file.read_bytes()).body
    return [one for top in body for one in (top.body if isinstance(top, ast.If) else [top])]
