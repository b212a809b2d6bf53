"""Viper code avoids what some MicroPython versions miscompile, or what only a 64-bit host accepts."""

import ast

import pytest

from host_tests.checked_viper import viper_functions
from spotscan.tools.flashing.toolchain import firmware_sources

SMALL_INTS = range(-(2**30), 2**30)


def folded(node, constants):
    """The integer that the compiler makes of an expression, or None if it is not constant."""
    foldable = ast.Constant, ast.Name, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load
    if not isinstance(node, ast.expr) or not all(isinstance(part, foldable) for part in ast.walk(node)):
        return None
    try:
        value = eval(ast.unparse(node), {"__builtins__": {}}, constants)
    except NameError:
        return None
    return value if isinstance(value, int) else None


def module_constants(tree):
    constants = {}
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [argument])):
                if (value := folded(argument, constants)) is not None:
                    constants[name] = value
    return constants


def traps_under(node, constants):
    if (value := folded(node, constants)) is not None:
        if value not in SMALL_INTS:
            yield f"line {node.lineno}: {value} is an object on a board, not an int"
        return
    match node:
        case ast.UnaryOp(ast.USub() | ast.Invert()):
            yield f"line {node.lineno}: -x and ~x overwrite x; write 0 - x or x ^ -1"
        case ast.UnaryOp(ast.Not()):
            yield f"line {node.lineno}: `not` is unreliable on native values; compare with 0"
    for child in ast.iter_child_nodes(node):
        yield from traps_under(child, constants)


def traps(source):
    tree = ast.parse(source)
    constants = module_constants(tree)
    return [trap for function in viper_functions(tree) for trap in traps_under(function, constants)]


def returning(expression, decorator="@micropython.viper"):
    return f"_BIT = const(30)\n_HUGE = const(1 << _BIT)\n{decorator}\ndef f(x: int):\n return {expression}"


@pytest.mark.parametrize("name", firmware_sources())
def test_firmware_is_free_of_traps(name):
    assert traps(firmware_sources()[name].read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "expression",
    ["-x", "1 + ~x", "not x", "-IMPORTED", "x & 0x40000000", "x + (1 << 30)", "x | _HUGE", "-_HUGE - 1"],
)
def test_finds_a_trap_but_only_in_viper(expression):
    assert len(traps(returning(expression))) == 1
    assert traps(returning(expression, decorator="")) == []


@pytest.mark.parametrize(
    "expression", ["0 - x", "x ^ -1", "x + -_BIT", "x & ~7", "x & (_HUGE - 1)", "x != 0"]
)
def test_allows_the_safe_spellings(expression):
    assert traps(returning(expression)) == []
