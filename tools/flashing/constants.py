"""Keeps a merged module's own constants out of the board's heap.

MicroPython compiles every `const` into the code that uses it, but also keeps a variable for one whose name
has no underscore in front. Once modules are merged, most of those have no user left outside their file.
"""

import ast
import functools
from collections.abc import Collection

from .merging import text_of


def hide_constants(sources: dict[str, str], paths: Collection[str]) -> dict[str, str]:
    """Gives an underscore to each constant of those modules that none of the `sources` can reach."""
    reached = frozenset(name for text in sources.values() for name in _reached_names(text) if name.isupper())
    return sources | {path: _hidden(sources[path], reached) for path in paths}


@functools.cache
def _reached_names(text: str) -> set[str]:
    nodes = list(ast.walk(ast.parse(text)))
    imported = {node.name for node in nodes if isinstance(node, ast.alias)}
    return imported | {node.attr for node in nodes if isinstance(node, ast.Attribute)}


@functools.cache  # most files are the same on every board
def _hidden(text: str, reached: frozenset[str]) -> str:
    tree = ast.parse(text)
    seen: set[str] = set()
    constants = set()
    for statement in tree.body:
        match statement:
            # Code that stands above a constant can find it only as a variable.
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"))) if name not in seen:
                constants.add(name)
        seen.update(node.id for node in ast.walk(statement) if isinstance(node, ast.Name))
    hidden = {name for name in constants - reached if name[0] != "_" and f"_{name}" not in seen}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in hidden:
            node.id = f"_{node.id}"
    return text_of(tree)
