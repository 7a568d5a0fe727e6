"""Spec files: running them, finding their claims, and reporting their mistakes by line."""

import ast
import hashlib
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import NamedTuple

from wsnm_check.formats import read_text
from wsnm_check.logic.claim import Claim, declared
from wsnm_check.logic.formula import LanguageError, NotFirstOrder
from wsnm_check.logic.pitfalls import check_comparisons, check_unchanged
from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.support.errors import Disagreement, InputError, Undecided, did_you_mean
from wsnm_check.support.files import PathLike
from wsnm_check.support.locations import SPECS

_BUILT_IN = ("paper.py", "invariants.py", "open_questions.py", "variants.py")


class SpecFile(NamedTuple):
    """The text travels with a job, so a worker runs what the user ran, on any machine."""

    path: str
    text: str


@dataclass(frozen=True)
class Spec:
    """A user's claims over the built-in ones, which they may use by name, or replace."""

    file: SpecFile | None
    own: tuple[str, ...]
    claims: dict[str, Claim]
    variants: dict[str, Rules]

    def find(self, name: str) -> Claim:
        if name not in self.claims:
            raise InputError(f"there is no claim {name!r}{did_you_mean(name, self.claims)}")
        return self.claims[name]

    def rules(self, name: str) -> Rules:
        if name not in self.variants:
            raise InputError(f"there is no variant {name!r}; there are {', '.join(self.variants)}")
        return self.variants[name]

    def select(self, names: Sequence[str] | str | None, variant: str | None) -> list[Claim]:
        """The named claims, or all of the spec's own, about `variant` where that is given."""
        names = [names] if isinstance(names, str) else names
        chosen = [self.find(name) for name in dict.fromkeys(names or self.own)]
        if variant is None:
            return chosen
        self.rules(variant)
        return [claim.under(variant) for claim in chosen]

    def built_in_edition(self, claims: Sequence[Claim]) -> str | None:
        """A checksum of the built-in specs, if what these claims say may depend on them."""
        own_file = self.file and self.file.path
        if all(
            c.function.__code__.co_filename == own_file and c.setting.variant == SCAN.name
            for c in claims
        ):
            return None
        text = "".join(read_text(SPECS / name) for name in _BUILT_IN)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    @contextmanager
    def blaming(self, claim: Claim) -> Iterator[None]:
        """Report whatever goes wrong while `claim` is evaluated as a mistake in its file."""
        code = claim.function.__code__
        files = {code.co_filename, self.file.path} if self.file else {code.co_filename}
        with _located(files, code.co_filename, code.co_firstlineno):
            yield


def read_spec(path: PathLike | None) -> Spec:
    return load_spec(None if path is None else SpecFile(str(path), read_text(path)))


@cache
def load_spec(file: SpecFile | None) -> Spec:
    if file is None:
        files = [SpecFile(str(SPECS / name), read_text(SPECS / name)) for name in _BUILT_IN]
        claims, variants = {}, {SCAN.name: SCAN}
    else:
        files, built_in = [file], load_spec(None)
        claims, variants = dict(built_in.claims), dict(built_in.variants)
    items = [item for one in files for item in _run(one)]
    if not items:
        raise InputError("declares no claim and no variant", files[0].path)
    own = [item for item in items if isinstance(item, Claim)]
    claims |= {item.name: item for item in own}
    variants |= {item.name: item for item in items if isinstance(item, Rules)}
    # A file of variants alone is about the built-in claims.
    spec = Spec(file, tuple(item.name for item in own) or tuple(claims), claims, variants)
    for item in own:
        with spec.blaming(item):
            check_unchanged(item.function, item.declared_with)
            spec.rules(item.setting.variant)
            for name in item.using or ():
                spec.find(name)
    return spec


def _run(file: SpecFile) -> list[Claim | Rules]:
    items: list[Claim | Rules] = []
    module = sys.modules["wsnm_check_spec"] = ModuleType("wsnm_check_spec")  # For dataclasses.
    module.__file__ = file.path
    token = declared.set(items)
    try:
        with _located({file.path}, file.path, None):
            tree = ast.parse(file.text, file.path)
            check_comparisons(tree, file.text, file.path)
            exec(compile(tree, file.path, "exec"), vars(module))
    finally:
        declared.reset(token)
    return items


@contextmanager
def _located(files: set[str], file: str, line: int | None) -> Iterator[None]:
    try:
        yield
    except (Undecided, Disagreement, NotFirstOrder):
        raise
    except SyntaxError as error:
        raise InputError(
            f"syntax error: {error.msg}", error.filename or file, error.lineno
        ) from error
    except (Exception, SystemExit) as error:  # A spec must not end the run with exit 0.
        if isinstance(error, InputError) and error.file:
            raise
        for frame, number in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename in files:
                file, line = frame.f_code.co_filename, number
        is_ours = isinstance(error, LanguageError | InputError)
        cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
        raise InputError(cause, file, line) from error
