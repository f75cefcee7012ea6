"""Change a function's source while the program runs, and put it back afterwards."""

import ast
import inspect
import pkgutil
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType
from typing import NamedTuple

from proofs_checks.evidence.exact import cases, definitions

CALLED: set[str] = set()  # written by `probe`s


class Edit(NamedTuple):
    target: str  # module:function
    old: str  # occurs once in its source; if empty, `new` becomes its first statement
    new: str


def probe(target: str) -> Edit:
    """An edit that only notes that the function was called."""
    return Edit(target, "", f"__import__('sys').modules[{__name__!r}].CALLED.add({target!r})")


@contextmanager
def edited(edits: Iterable[Edit]) -> Iterator[None]:
    """Swaps the code inside each function, so that every caller sees it, however it imported it."""
    by_function: dict[FunctionType, list[Edit]] = {}
    for edit in edits:
        by_function.setdefault(inspect.unwrap(pkgutil.resolve_name(edit.target)), []).append(edit)
    originals = {function: function.__code__ for function in by_function}
    try:
        _forget()
        for function, its_edits in by_function.items():
            function.__code__ = _compiled(function, its_edits)
        yield
    finally:
        for function, code in originals.items():
            function.__code__ = code
        _forget()


def _forget() -> None:
    definitions.optimum.cache_clear()
    cases.solved.cache_clear()


def _compiled(function: FunctionType, edits: list[Edit]) -> CodeType:
    source = textwrap.dedent(inspect.getsource(function))
    for target, old, new in edits:
        if old and source.count(old) != 1:
            raise ValueError(f"the audit's roster is out of date: {target} needs one {old!r}")
        source = source.replace(old, new) if old else source
    tree = ast.parse(source)
    definition = tree.body[0]
    assert isinstance(definition, ast.FunctionDef)
    definition.body[:0] = [ast.parse(new).body[0] for _, old, new in edits if not old]
    module = compile(tree, f"<edited {function.__qualname__}>", "exec")
    return next(
        code
        for code in module.co_consts
        if isinstance(code, CodeType) and code.co_name == function.__name__
    )
