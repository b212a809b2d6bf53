"""Code for a board puts brackets wherever a shift or a mask meets a sum or a comparison.

Few readers know which binds first, and for a mask beside a comparison Python and C disagree.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(file for folder in ("firmware", "boards") for file in (ROOT / folder).rglob("*.py"))


def is_bitwise(node):
    operators = ast.LShift | ast.RShift | ast.BitAnd | ast.BitOr | ast.BitXor
    return isinstance(node, ast.BinOp) and isinstance(node.op, operators)


def is_sum(node):
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def bare_mixtures(source):
    """The numbers of the lines that lack brackets."""
    lines = source.encode().splitlines()  # the parser counts columns in bytes

    def is_bracketed(operand, whole):
        # The tree keeps no brackets, but an expression's extent includes those of its operands.
        if (operand.lineno, operand.col_offset) == (whole.lineno, whole.col_offset):
            return False
        before = [
            *lines[whole.lineno - 1 : operand.lineno - 1],
            lines[operand.lineno - 1][: operand.col_offset],
        ]
        return b"".join(line.partition(b"#")[0] for line in before).rstrip().endswith(b"(")

    found = set()
    for node in ast.walk(ast.parse(source)):
        if is_bitwise(node):
            operands = filter(is_sum, (node.left, node.right))
        elif isinstance(node, ast.Compare):
            operands = filter(is_bitwise, (node.left, *node.comparators))
        else:
            continue
        found |= {operand.lineno for operand in operands if not is_bracketed(operand, node)}
    return sorted(found)


def test_code_for_a_board_brackets_its_mixed_operators():
    assert SOURCES
    places = [
        f"{file.relative_to(ROOT)}:{line}"
        for file in SOURCES
        for line in bare_mixtures(file.read_text("utf-8"))
    ]
    assert places == []


@pytest.mark.parametrize(
    ("bare", "bracketed"),
    [
        ("a + b >> 1", "(a + b) >> 1"),
        ("1 << n - 1", "1 << (n - 1)"),
        ("f(a + b & 15)", "f((a + b) & 15)"),
        ("(a) + (b) | c", "((a) + (b)) | c"),
        ("a & 15 > 6", "(a & 15) > 6"),
        ("0 < a >> 4 < 9", "0 < (a >> 4) < 9"),
        ("'é' == a ^ b", "'é' == (a ^ b)"),
        ("(a >>  # (\n b + c)", "(a >> (  # why\n b + c))"),
    ],
)
def test_a_mixture_is_found_until_it_has_brackets(bare, bracketed):
    assert len(bare_mixtures(bare)) == 1
    assert bare_mixtures(bracketed) == []
