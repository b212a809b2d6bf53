"""Joins the modules of a package into one, which saves a third of their room on a board's disk.

Each .mpy file has its own table of names, fills whole clusters, and costs an erase of the flash to install.
"""

import ast
import functools
import posixpath
from collections.abc import Collection, Iterator


def merge(sources: dict[str, str], entry: str) -> dict[str, str]:
    """Moves into `entry` the modules that it imports from its own folder, directly or through others.

    `sources` gives the text of each path. The modules may import from each other only with
    `from .module import name` at the top level, and no public name may mean different things in two of them.
    A private name that does gets its module's name added. The other modules then import from `entry`.
    """
    remaining = dict(sources)
    statements: list[ast.stmt] = []
    meanings: dict[str, str] = {}

    def add(path: str) -> None:
        tree = ast.parse(remaining.pop(path))
        for statement in tree.body:
            match statement:
                case ast.If(test=ast.Name("TYPE_CHECKING"), orelse=[]):
                    pass
                case ast.ImportFrom(level=1) if (imported := _imported(statement, path)) in sources:
                    if any(name.asname for name in statement.names):
                        raise ValueError(f"{path} renames what it imports, so it cannot be merged")
                    if imported in remaining:
                        add(imported)
                case _:
                    for name, meaning in list(_bindings(statement, path)):
                        if name.startswith("_") and meanings.get(name, meaning) != meaning:
                            _rename(tree, name, f"{name}_{posixpath.basename(path).removesuffix('.py')}")
                    bindings = dict(_bindings(statement, path))
                    for name, meaning in bindings.items():
                        if meanings.get(name, meaning) != meaning:
                            raise ValueError(f"{path} and another module both define {name}; rename one")
                    if not bindings or bindings.keys() - meanings.keys():
                        statements.append(statement)
                    meanings.update(bindings)

    add(entry)
    moved = sources.keys() - remaining.keys()
    remaining[entry] = text_of(ast.Module(statements, []))
    return {path: _redirect(text, path, moved, entry) for path, text in remaining.items()}


def merge_package(sources: dict[str, str], folder: str, apart: Collection[str] = ()) -> dict[str, str]:
    """Moves the modules of a subpackage into its __init__.py, except for those that must stay `apart`."""
    entry = f"{folder}/__init__.py"
    paths = [path for path in sources if posixpath.dirname(path) == folder and path not in (entry, *apart)]
    return merge_into(sources, entry, paths)


def merge_into(sources: dict[str, str], entry: str, paths: Collection[str]) -> dict[str, str]:
    """Like `merge`, but also moves these modules of the same folder, which `entry` need not import."""
    imports = "".join(f"from .{posixpath.basename(path).removesuffix('.py')} import *\n" for path in paths)
    return merge(sources | {entry: sources[entry] + imports}, entry)


def text_of(tree: ast.Module) -> str:
    """Keeps `a, b = b, a` free of the brackets that `ast` adds. With them, MicroPython allocates a tuple."""
    for node in ast.walk(tree):
        match node:
            case ast.Assign([ast.Tuple()], ast.Tuple([_, _, *_])):
                node.value = ast.Name(ast.unparse(node.value)[1:-1])
    return ast.unparse(tree) + "\n"


def _imported(statement: ast.ImportFrom, path: str) -> str:
    """The file that a relative import names, if that is a plain module."""
    folder = posixpath.join(path, *[".."] * statement.level)
    return posixpath.normpath(f"{folder}/{(statement.module or '').replace('.', '/')}.py")


def _redirect(text: str, path: str, moved: Collection[str], entry: str) -> str:
    """Points a module's imports of the `moved` ones at `entry`. Its lines keep their numbers."""
    lines = text.splitlines(keepends=True)
    new_name = posixpath.basename(entry).removesuffix(".py").removesuffix("__init__")
    for node in _relative_imports(text):
        if node.module and _imported(node, path) in moved:
            module = ".".join(filter(None, [*node.module.split(".")[:-1], new_name]))
            at = node.lineno - 1
            lines[at] = lines[at].replace(f".{node.module} import", f".{module} import", 1)
    return "".join(lines)


@functools.cache  # each merge asks about every module, and few have changed
def _relative_imports(text: str) -> list[ast.ImportFrom]:
    return [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom) and node.level]


def _rename(tree: ast.Module, name: str, new_name: str) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id == name:
            node.id = new_name
        elif isinstance(node, ast.FunctionDef | ast.ClassDef) and node in tree.body and node.name == name:
            node.name = new_name


def _bindings(statement: ast.stmt, path: str) -> Iterator[tuple[str, str]]:
    """Each name that a statement defines, and a text that differs if the meaning could."""
    match statement:
        case ast.Import(names):
            yield from ((name.asname or name.name, name.name) for name in names)
        case ast.ImportFrom(module, names, level):
            yield from ((name.asname or name.name, f"{level} {module} {name.name}") for name in names)
        case ast.FunctionDef(name) | ast.ClassDef(name):
            yield name, path
        case ast.Assign([ast.Name("TYPE_CHECKING")]):
            yield "TYPE_CHECKING", ast.unparse(statement)
        case _:
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    yield node.id, path
