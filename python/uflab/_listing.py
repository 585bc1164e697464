"""The source of a pickled function and of its helpers, as one file that people can read.

Each function is cut out of its cell or script, so that no other edit there changes the listing.
The classes and functions around it shrink to their first lines. The harness reads the listing as it
reads any file of a user's, to learn what the function calls and imports.
"""

from __future__ import annotations

import __future__
import ast
import bisect
import dis
import functools
import linecache
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any, NamedTuple, Union

from ._unpickling import Place, find_code, nested

_INTRODUCTION = """\
# The source of {name}, as uflab.run found it. This is a record, and not a module to edit or import.
# The .cloudpickle file of the same name holds the values that these functions use."""
_INDENT = "    "
_LONGEST_VALUE = 200
_ANONYMOUS_SCOPE: Any = ast.parse("lambda: 0", mode="eval").body

_Function = Union[ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda]
_Scope = Union[_Function, ast.ClassDef]


class _Excerpt(NamedTuple):
    surroundings: tuple[str, ...]
    lines: tuple[str, ...]
    outermost_name: str


class Listing:
    def __init__(self) -> None:
        self._imports: dict[str, None] = {}
        self._globals: dict[str, None] = {}
        self._functions: list[tuple[_Excerpt, CodeType]] = []
        self._bytecode: list[CodeType] = []

    def add_import(self, module: str, name: str | None) -> None:
        line = f"from {module} import {name.partition('.')[0]}" if name else f"import {module}"
        self._imports[line] = None

    def add_function(self, code: CodeType, variables: dict[str, Any],
                     closure: dict[str, Any]) -> int | None:
        """Returns its number among the places, or None if no source compiles to this very code."""
        for name, value in variables.items():
            if isinstance(value, ModuleType):
                alias = "" if name == value.__name__ else f" as {name}"
                self._imports[f"import {value.__name__}{alias}"] = None
            elif not callable(value) or getattr(value, "__name__", None) != name:
                self._globals[_assignment(name, value)] = None
        excerpt = next((found for found in _excerpts(code, closure) if _gives(found, code)), None)
        if excerpt is None:
            self._bytecode.append(code)
            return None
        self._functions.append((excerpt, code))
        return len(self._functions) - 1

    def without_source(self, entry: str) -> list[str]:
        """It leaves out the methods that Python writes itself, as for a dataclass."""
        return sorted({code.co_name for code in self._bytecode
                       if code.co_filename != "<string>" or code.co_name == entry})

    def render(self, name: str, function: object) -> tuple[str, list[Place]]:
        """Returns the text, and the place of each function in it."""
        lines = _INTRODUCTION.format(name=name).split("\n")
        for section in (self._imports, self._globals):
            lines += ["", *section] if section else []
        groups: dict[object, list[_Excerpt]] = {}
        for excerpt in dict.fromkeys(excerpt for excerpt, _ in self._functions):
            groups.setdefault(excerpt.surroundings or excerpt, []).append(excerpt)
        first_lines = {}
        for group in groups.values():
            lines += ["", "", *group[0].surroundings]
            for excerpt in group:
                lines += [""] if excerpt.surroundings else []
                first_lines[excerpt] = len(lines) + 1
                lines += excerpt.lines
        names = [excerpt.outermost_name for excerpt in first_lines if excerpt.outermost_name]
        if self._bytecode:
            lines += ["", "", *_stand_in(self._bytecode)]
            names.append("_without_source")
        lines += ["", "", f"__all__ = {list(dict.fromkeys(names))}"]
        if isinstance(function, functools.partial):
            lines.append(_assignment("_algorithm", function))
        places = [(first_lines[excerpt], code.co_name, _future_flags(code))
                  for excerpt, code in self._functions]
        return "\n".join(lines) + "\n", places


def without_places(code: CodeType) -> CodeType:
    """The same code, without the name of its file or cell and the number of its first line."""
    constants = tuple(without_places(item) if isinstance(item, CodeType) else item
                      for item in code.co_consts)
    return code.replace(co_filename="<no source>", co_firstlineno=1, co_consts=constants)


def _future_flags(code: CodeType) -> int:
    return code.co_flags & __future__.annotations.compiler_flag


def _excerpts(code: CodeType, closure: dict[str, Any]) -> Iterator[_Excerpt]:
    """The definitions that may be the code's. A line can have several lambdas."""
    source = "".join(linecache.getlines(code.co_filename))
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    for function, scopes in _functions_in(tree, []):
        if (_first_line(function), _name(function)) == (code.co_firstlineno, code.co_name):
            yield _Excerpt(tuple(_surroundings(scopes, code, closure)),
                           tuple(_lines_of(function, source, len(scopes))),
                           getattr([*scopes, function][0], "name", ""))


def _functions_in(node: ast.AST, scopes: list[_Scope]) -> Iterator[tuple[_Function, list[_Scope]]]:
    """Each function, with the functions and classes whose bodies it is in."""
    body: list[Any] = []
    if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)):
        yield node, scopes
    if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
        body = node.body
    elif isinstance(node, ast.Lambda):
        body = [node.body]
    elif isinstance(node, (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)):
        # A comprehension has variables of its own, as a lambda has.
        scopes = [*scopes, _ANONYMOUS_SCOPE]
    for child in ast.iter_child_nodes(node):
        inner: list[Any] = [*scopes, node] if child in body else scopes
        yield from _functions_in(child, inner)


def _name(scope: _Scope) -> str:
    return getattr(scope, "name", "<lambda>")


def _first_line(function: _Function) -> int:
    return int(min(node.lineno for node in [function, *getattr(function, "decorator_list", [])]))


def _surroundings(scopes: list[_Scope], code: CodeType, closure: dict[str, Any]) -> Iterator[str]:
    """They give the function its closure, and a method its class's private names."""
    functions = [scope for scope in scopes if not isinstance(scope, ast.ClassDef)]
    for depth, scope in enumerate(scopes):
        outside, inside = _INDENT * depth, _INDENT * (depth + 1)
        if isinstance(scope, ast.ClassDef):
            yield from (f"{outside}@{ast.unparse(item)}" for item in scope.decorator_list)
            bases = ", ".join(map(ast.unparse, scope.bases))
            yield f"{outside}class {scope.name}{f'({bases})' if bases else ''}:"
            yield from (inside + ast.unparse(item) for item in scope.body
                        if isinstance(item, (ast.Assign, ast.AnnAssign)))
            continue
        yield f"{outside}def {getattr(scope, 'name', '_')}():"
        if scope is functions[-1]:
            yield from (inside + _assignment(name, closure.get(name, ...))
                        for name in code.co_freevars if name != "__class__")


def _lines_of(function: _Function, source: str, depth: int) -> Iterator[str]:
    """Its own lines, at another depth. Those that go on with a text must stay as they are."""
    if isinstance(function, ast.Lambda):
        yield from f"{_INDENT * depth}({ast.get_source_segment(source, function)})".split("\n")
        return
    in_text = {line for node in ast.walk(function)
               if isinstance(node, (ast.Constant, ast.JoinedStr))
               for line in range(node.lineno + 1, (node.end_lineno or 0) + 1)}
    lines = source.split("\n")
    margin = lines[function.lineno - 1][:function.col_offset]
    for number in range(_first_line(function), (function.end_lineno or 0) + 1):
        line = lines[number - 1]
        moves = line and number not in in_text and line.startswith(margin)
        yield _INDENT * depth + line.removeprefix(margin) if moves else line


def _gives(excerpt: _Excerpt, code: CodeType) -> bool:
    """Whether it compiles to the code. A script may have been edited since Python read it."""
    text = "\n".join([*excerpt.surroundings, *excerpt.lines])
    place = len(excerpt.surroundings) + 1, code.co_name, _future_flags(code)
    try:
        compiled = find_code(text, "", place)
    except (SyntaxError, ValueError):
        return False
    return compiled is not None and list(_meaning(compiled)) == list(_meaning(code))


def _meaning(code: CodeType) -> Iterator[object]:
    """Its steps, less what depends on the rest of the file.

    That is their lines, and how they call a method, which differs if the file imports its owner.
    """
    for part in nested(code):
        yield part.co_varnames, part.co_freevars, part.co_argcount, part.co_kwonlyargcount
        steps = [step for step in dis.get_instructions(part)
                 if step.opname not in ("PUSH_NULL", "EXTENDED_ARG", "NOP")]
        offsets = [step.offset for step in steps]
        for step in steps:
            value = None if isinstance(step.argval, CodeType) else step.argval
            if step.opcode in dis.hasjrel + dis.hasjabs:
                value = bisect.bisect_left(offsets, step.argval)
            yield step.opname.replace("METHOD", "ATTR"), type(value), value


def _stand_in(functions: list[CodeType]) -> Iterator[str]:
    """A definition with the names, imports and `global` statements of code that has no source."""
    parts = [part for code in functions for part in nested(code)]
    yield "def _without_source():"
    yield f'{_INDENT}"""The rest is bytecode in the pickle, which uses these names."""'
    statements: dict[str, None] = {}
    module = ""
    for step in (step for part in parts for step in dis.get_instructions(part)):
        if step.opname == "STORE_GLOBAL":
            statements[f"global {step.argval}"] = None
        elif step.opname == "IMPORT_NAME" and (module := step.argval):
            statements[f"import {module}"] = None
        elif step.opname == "IMPORT_FROM" and module:
            statements[f"from {module} import {step.argval}"] = None
    yield from (_INDENT + line for line in sorted(statements, key=lambda line: line[0] != "g"))
    yield f"{_INDENT}{sorted({name for part in parts for name in part.co_names})}"


def _assignment(name: str, value: object) -> str:
    text = _value_text(value)
    return f"{name} = {text}" + (f"  # {type(value).__name__}" if text == "..." else "")


def _value_text(value: Any) -> str:
    """A short value as Python, and "..." for any other. The pickle has them all."""
    text = "..."
    if value is None or type(value) in (bool, float, str) or (
            type(value) is int and abs(value) < 10**_LONGEST_VALUE):
        text = repr(value)
    elif isinstance(value, functools.partial):
        keywords = [f"{key}={_value_text(item)}" for key, item in value.keywords.items()
                    if key.isidentifier()]
        text = f"partial({', '.join([*map(_value_text, [value.func, *value.args]), *keywords])})"
    elif callable(value) and str(getattr(value, "__name__", "")).isidentifier():
        text = value.__name__
    return text if len(text) <= _LONGEST_VALUE else "..."
