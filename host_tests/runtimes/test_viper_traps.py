"""Viper code avoids what some MicroPython versions miscompile, or what only a 64-bit host accepts."""

import ast

import pytest

from host_tests.checked_viper import viper_functions
from spotscan.tools.flashing.toolchain import compile_mpy, firmware_sources
from spotscan.tools.lab.emulators import PROCESSORS
from spotscan.tools.lab.runtimes import RemoteError

SMALL_INTS = range(-(2**30), 2**30)
# On Xtensa, mpy-cross 1.29 builds the address for any other constant index in register a6,
# which also holds the table of global names.
NEAR_INDICES = range(256)


def folded(node, constants):
    """The integer that the compiler makes of an expression, or None if it is not constant."""
    operations = ast.BinOp, ast.operator, ast.UnaryOp, ast.unaryop, ast.BoolOp, ast.boolop
    foldable = ast.Constant, ast.Name, ast.Load, *operations
    if not isinstance(node, ast.expr) or not all(isinstance(part, foldable) for part in ast.walk(node)):
        return None
    try:
        value = eval(ast.unparse(node), {"__builtins__": {}}, constants)
    except NameError:
        return None
    return value if isinstance(value, int) else None


def module_constants(tree):
    constants = {}
    # The compiler takes `const` at any depth, in the order of the lines.
    assignments = [node for node in ast.walk(tree) if isinstance(node, ast.Assign | ast.AnnAssign)]
    for statement in sorted(assignments, key=lambda node: node.lineno):
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [argument])) | ast.AnnAssign(
                ast.Name(name), _, ast.Call(ast.Name("const"), [argument])
            ):
                if (value := folded(argument, constants)) is not None:
                    constants[name] = value
    return constants


def constant_index(node, constants):
    """As `folded`, but it also sees through what leaves a constant as it is in the machine code."""
    match node:
        case ast.Call(ast.Name("int" | "uint"), [inner]):
            return constant_index(inner, constants)
    return folded(node, constants)


def traps_under(node, constants):
    if (value := folded(node, constants)) is not None:
        if value not in SMALL_INTS:
            yield f"line {node.lineno}: {value} is an object on a board, not an int"
        return
    match node:
        case ast.Subscript(_, index, ast.Store()):
            if (value := constant_index(index, constants)) is not None and value not in NEAR_INDICES:
                yield f"line {node.lineno}: a store at index {value} breaks on Xtensa; put it in a variable"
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


FAR_STORES = [
    "p[256] = 1",
    "p[300] = 1",
    "p[_FAR] = 1",
    "p[_NEAR + 100] = 1",
    "p[_SUM] = 1",
    "p[2 * _NEAR] = 1",
    "p[(1 << 8) | 3] = 1",
    "p[int(_FAR)] = 1",
    "p[-1] = 1",
    "p[0 or _FAR] = 1",
    "at = p[_FAR] = 1",
    "_LOCAL = const(300); p[_LOCAL] = 1",
    "ptr16(buffer)[300] = 1",
    "ptr32(buffer)[300] = 1",
]
SAFE_STORES = [
    "p[255] = 1",
    "p[_NEAR] = 1",
    "p[_FAR - 100] = 1",
    "ptr32(buffer)[255] = 1",
    "at = _FAR; p[at] = 1",
    "at = 1; p[at + _FAR] = 1",
    "p[0] = p[_FAR] + 1",
]


def storing(statement):
    """A module whose kernel makes the store, and then looks up a global."""
    return f"""
_NEAR = const(200)
_FAR = const(300)
_SUM = const(_NEAR + _FAR)
ANSWER = 42

@micropython.viper
def kernel(buffer) -> int:
    p = ptr8(buffer)
    {statement}
    return int(ANSWER)

def run():
    buffer = bytearray(2048)
    return kernel(memoryview(buffer)[4:]), sum(buffer)
"""


def run_compiled(emulator, statement, folder):
    (folder / "storing.py").write_text(storing(statement))
    compile_mpy(folder / "storing.py", folder / "storing.mpy", PROCESSORS[emulator.name].arch)
    return emulator.call(folder / "storing.mpy", "run", [()])


@pytest.mark.parametrize("statement", FAR_STORES)
def test_finds_a_store_at_a_far_constant_index(statement):
    (trap,) = traps(storing(statement))
    assert "breaks on Xtensa" in trap


@pytest.mark.parametrize("statement", SAFE_STORES)
def test_allows_near_stores_and_far_ones_through_a_variable(statement):
    assert traps(storing(statement)) == []


@pytest.mark.parametrize("statement", FAR_STORES)
def test_a_far_store_really_breaks_on_xtensa_and_only_there(each_emulator, statement, tmp_path):
    if each_emulator.name == "xtensa":
        with pytest.raises(RemoteError, match=r"NameError|CPU fault"):
            run_compiled(each_emulator, statement, tmp_path)
    else:
        assert run_compiled(each_emulator, statement, tmp_path) == [(42, 1)]


@pytest.mark.parametrize("statement", SAFE_STORES)
def test_the_allowed_stores_really_work(each_emulator, statement, tmp_path):
    assert run_compiled(each_emulator, statement, tmp_path) == [(42, 1)]
