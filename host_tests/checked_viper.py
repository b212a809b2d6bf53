"""Runs viper code under CPython, and fails wherever a board would silently go wrong.

`load_package()` gives a private copy of `spotscan` in which every viper function is rewritten to check
its pointers and its arithmetic. Hand it frames as `bytes`, so that a write to one fails.
"""

import ast
import importlib
import importlib.machinery
import importlib.util
import sys
from pathlib import Path

import spotscan

_COPY = "checked_spotscan"
_INT_MIN, _INT_MAX = -(2**31), 2**31 - 1


class ViperFault(AssertionError):
    """On a board this would corrupt memory, wrap round, or differ from a 64-bit host."""


class _Pointer:
    __slots__ = ("_items", "_length")

    def __init__(self, buffer):
        items = buffer._items if isinstance(buffer, _Pointer) else memoryview(buffer)
        if items.itemsize != self.width:
            raise ViperFault(f"{type(self).__name__} over items of {items.itemsize} bytes")
        # A camera's signed bytes load as 0 to 255.
        self._items = items.cast("B") if self.width == 1 else items
        self._length = len(self._items)

    def __getitem__(self, index):
        if not 0 <= index < self._length:
            raise ViperFault(f"load from index {index} of {self._length}")
        value = self._items[index]
        if not 0 <= value <= self.largest:
            raise ViperFault(f"{type(self).__name__} loads {value} differently on different machines")
        return value

    def __setitem__(self, index, value):
        if self._items.readonly:
            raise ViperFault("store to a read-only buffer")
        if not 0 <= index < self._length:
            raise ViperFault(f"store to index {index} of {self._length}")
        if not 0 <= value <= self.largest:
            raise ViperFault(f"{value} does not fit a {type(self).__name__}")
        self._items[index] = value


class ptr8(_Pointer):
    width, largest = 1, 0xFF


class ptr16(_Pointer):
    width, largest = 2, 0xFFFF


class ptr32(_Pointer):
    width, largest = 4, _INT_MAX  # a negative value loads as positive on a 64-bit host


def _int32(value):
    if isinstance(value, int) and not _INT_MIN <= value <= _INT_MAX:
        raise ViperFault(f"{value} overflows 32 bits")
    return value


def _int(value):
    if not isinstance(value, int):
        raise ViperFault(f"viper casts a {type(value).__name__} to its address, not its value")
    return _int32(int(value))


def _shift(count):
    if not 0 <= count <= 31:
        raise ViperFault(f"shift by {count}")
    return count


def _divisor(value):
    if value == 0:
        raise ViperFault("division by zero")
    return value


_CASTS = {"ptr8": ptr8, "ptr16": ptr16, "ptr32": ptr32, "int": _int}
_CHECKS = {f"_checked{check.__name__}": check for check in (*_CASTS.values(), _int32, _shift, _divisor)}
_RIGHT_OPERAND_CHECKS = {ast.LShift: _shift, ast.RShift: _shift, ast.FloorDiv: _divisor, ast.Mod: _divisor}


def viper_functions(tree):
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and "micropython.viper" in map(ast.unparse, node.decorator_list)
    ]


def _through(check, node):
    return ast.copy_location(ast.Call(ast.Name(f"_checked{check.__name__}", ast.Load()), [node], []), node)


class _AddChecks(ast.NodeTransformer):
    """Rewrites one viper function."""

    def visit_FunctionDef(self, node):
        self.generic_visit(node)
        for parameter in node.args.args:
            if parameter.annotation and (cast := _CASTS.get(ast.unparse(parameter.annotation))):
                value = _through(cast, ast.Name(parameter.arg, ast.Load()))
                node.body.insert(0, ast.Assign([ast.Name(parameter.arg, ast.Store())], value))
        return node

    def visit_Call(self, node):
        self.generic_visit(node)
        cast = _CASTS.get(ast.unparse(node.func))
        return _through(cast, *node.args) if cast else node

    def visit_UnaryOp(self, node):
        return _through(_int32, self.generic_visit(node))

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if check := _RIGHT_OPERAND_CHECKS.get(type(node.op)):
            node.right = _through(check, node.right)
        return _through(_int32, node)

    def visit_AugAssign(self, node):
        target = node.target
        current = ast.parse(ast.unparse(target), mode="eval").body
        ast.increment_lineno(current, node.lineno - 1)
        if isinstance(target, ast.Subscript):
            # The index is worked out once, as in the original.
            current.slice = ast.NamedExpr(ast.Name("_checked_index", ast.Store()), current.slice)
            target.slice = ast.Name("_checked_index", ast.Load())
        result = self.visit(ast.copy_location(ast.BinOp(current, node.op, node.value), node))
        return ast.copy_location(ast.Assign([target], result), node)


def run_checked(source, namespace, filename="<viper>"):
    """Executes a module's source in `namespace`, with checks in its viper functions."""
    tree = ast.parse(source, filename)
    for function in viper_functions(tree):
        _AddChecks().visit(function)
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and not node.level and _is_within("spotscan", node.module):
            node.module = node.module.replace("spotscan", _COPY, 1)
        elif isinstance(node, ast.Import) and any(_is_within("spotscan", alias.name) for alias in node.names):
            raise ImportError(
                f"{filename}: write `from spotscan... import ...`, or the code escapes the checks"
            )
    namespace.update(_CHECKS)
    exec(compile(ast.fix_missing_locations(tree), filename, "exec"), namespace)


def _is_within(package, module):
    return module.partition(".")[0] == package


class _Loader(importlib.machinery.SourceFileLoader):
    def exec_module(self, module):
        run_checked(Path(self.path).read_text(encoding="utf-8"), vars(module), self.path)


class _Finder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if not _is_within(_COPY, name):
            return None
        stem = Path(spotscan.__file__).parent.joinpath(*name.split(".")[1:])
        file = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        return importlib.util.spec_from_file_location(name, file, loader=_Loader(name, str(file)))


def load_package():
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    return importlib.import_module(_COPY)
