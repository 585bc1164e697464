"""What can be told of a user's Python files without running them. It needs no other package.

As a program, it is given scripts, and answers with the user's own modules that they import.
"""

from __future__ import annotations

import ast
import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from ._channel import Channel

_STANDARD_LIBRARY = Path(os.__file__).parent
_UFLAB = Path(__file__).parent


@functools.cache
def _installed_in(folder: Path) -> set[str]:
    """The files and folders that pip has put there, as after `pip install --target`."""
    return {line.partition(",")[0].partition("/")[0] for record in folder.glob("*.dist-info/RECORD")
            for line in record.read_text(errors="replace").splitlines()}


def is_in_package(path: Path) -> bool:
    """Whether the file belongs to a package that was installed, in any folder."""
    if {"site-packages", "dist-packages"} & set(path.parts):
        return True
    searched = {os.path.abspath(folder) for folder in sys.path}
    return any(path.relative_to(folder).parts[0] in _installed_in(folder)
               for folder in path.parents if str(folder) in searched)


def is_installed(path: Path) -> bool:
    """Whether the file belongs to Python, to uflab or to an installed package."""
    return (bool({_STANDARD_LIBRARY, _UFLAB} & {path, *path.parents})
            or "lib-dynload" in path.parts or is_in_package(path))


@functools.cache
def _parse(file: str) -> ast.Module:
    return ast.parse(Path(file).read_bytes() if file.endswith(".py") else "")


def _names_in(tree: ast.AST) -> set[str]:
    return {getattr(node, field) for node in ast.walk(tree)
            for kind, field in [(ast.Name, "id"), (ast.Attribute, "attr"), (ast.alias, "name"),
                                (ast.Constant, "value")]
            if isinstance(node, kind) and isinstance(getattr(node, field), str)}


def names_reached(files: list[str], function: str) -> set[str]:
    """All names in the function, in the definitions of those names, and so on."""
    reached = set(function.split("."))
    definitions: list[tuple[str, set[str]]] = []
    for tree in map(_parse, files):
        for statement in tree.body:
            if isinstance(statement, (ast.FunctionDef, ast.ClassDef)):
                definitions.append((statement.name, _names_in(statement)))
            elif not isinstance(statement, ast.If) or "__main__" not in _names_in(statement.test):
                reached |= _names_in(statement)
    while more := set().union(*(names for key, names in definitions if key in reached)) - reached:
        reached |= more
    return reached


def _assigned_name(node: ast.AST, dictionaries: set[str]) -> str | None:
    """The `data` of `data.costs = ...` and of `data[key] = ...`.

    A dictionary with a computed key doesn't count. Numba can't freeze one, and if it is a memo of
    costs, a warm-up must not fill it for the runs' instance.
    """
    if not isinstance(node, (ast.Subscript, ast.Attribute)) or not isinstance(node.ctx, ast.Store):
        return None
    has_computed_key = isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Constant)
    while isinstance(node, (ast.Subscript, ast.Attribute)):
        node = node.value
    if not isinstance(node, ast.Name) or (has_computed_key and node.id in dictionaries):
        return None
    return node.id


def assigns_globals(files: list[str], reached: set[str], dictionaries: set[str]) -> bool:
    """Whether one of these definitions has `global`, or assigns to a part of what isn't its own."""
    for definition in (statement for tree in map(_parse, files) for statement in tree.body):
        if getattr(definition, "name", None) not in reached:
            continue
        nodes = list(ast.walk(definition))
        own = {node.arg for node in nodes if isinstance(node, ast.arg)} | {
            node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Store}
        assigned = {_assigned_name(node, dictionaries) for node in nodes} - {None}
        if assigned - own or any(isinstance(node, ast.Global) for node in nodes):
            return True
    return False


def _imported_names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = "." * node.level + (node.module or "")
            yield package
            yield from (package + "." * bool(node.module) + alias.name for alias in node.names)


def inner_imports(file: str) -> list[tuple[str, str]]:
    """Pairs of a function and what may be a module that it imports."""
    return [(node.name, name) for node in ast.walk(_parse(file))
            if isinstance(node, ast.FunctionDef) for name in _imported_names(node)]


def _files_of(name: str, importer: Path, roots: list[Path]) -> list[Path]:
    """The module's file, and those of the packages that it is in."""
    parts = name.lstrip(".").split(".")
    if level := len(name) - len(name.lstrip(".")):
        roots = list(importer.parents)[level - 1:level]
    for root in roots:
        stems = [root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)]
        files = [file for stem in stems for file in (Path(f"{stem}.py"), stem / "__init__.py")]
        if found := [file for file in files if file.is_file() and not is_installed(file)]:
            return found
    return []


def modules_imported_by(script: Path) -> set[Path]:
    more_roots = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    roots = [script.parent, Path.cwd(), *(Path(folder).absolute() for folder in more_roots)]
    return modules_reached(script, script.read_bytes(), roots)


def modules_reached(script: Path, source: bytes, roots: list[Path]) -> set[Path]:
    """The user's own modules in these folders that the source imports, directly or not."""
    found: set[Path] = set()
    unread = [(script, source)]
    while unread:
        file, source = unread.pop()
        try:
            names = list(_imported_names(ast.parse(source)))
        except (SyntaxError, ValueError):
            continue  # It may be written for another version of Python.
        new = {module for name in names for module in _files_of(name, file, roots)} - found
        found |= new
        unread += [(module, module.read_bytes()) for module in new]
    return found


def main() -> int:
    sys.path.append(os.getcwd())  # pip may have put packages there.
    modules = {module for script in sys.argv[1:] for module in modules_imported_by(Path(script))}
    Channel().send(sorted(os.path.realpath(module) for module in modules))
    return 0
