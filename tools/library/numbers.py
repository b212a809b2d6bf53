"""Whole numbers, in the forms in which spreadsheets save them."""

import re
from decimal import Decimal

from ..errors import UserError
from ..refs import parse_ref

_SCIENTIFIC = re.compile(r"(?ai)(\d)(?:[.,](\d{0,20}))?e\+?(\d{1,3})")
# Digits go in threes, or in India in twos before the last three.
_GROUPED = re.compile(r"(\d{1,3}([,. '\u2019\u00a0\u202f])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,]0+)?")
_ZERO_FRACTION = re.compile(r"(\d+)(?:[.,]0+)?")
_ROUNDED = re.compile(r"\d{6}0{5,6}")  # 1.37439E+11, written out again
_LONGEST_CELL = 60


def whole_numbers(cell: str) -> set[int]:
    """What a cell can mean if it has kept every digit. `1.000` has two meanings, and `1.37E+11` none."""
    text = _bare(cell)
    if scientific := _scientific(text):
        value, step = scientific
        return {int(value)} if step <= 1 and value == int(value) else set()
    forms = _GROUPED.fullmatch(text), _ZERO_FRACTION.fullmatch(text)
    return {int(re.sub(r"\D", "", form[1])) for form in forms if form}


def ref_in_cell(cell: str) -> int:
    text, numbers = _bare(cell), whole_numbers(cell)
    if _scientific(text) and not numbers:
        raise UserError(
            f"a spreadsheet has rounded the ref to {cell}; add the item again, "
            "and format the ref column as text before saving"
        )
    could_be_a_fraction = re.fullmatch(r"\d{1,3}[.,]\d{3}", text)
    return parse_ref(str(numbers.pop()) if numbers and not could_be_a_fraction else text or cell)


def looks_rounded(ref: int) -> bool:
    return _ROUNDED.fullmatch(str(ref)) is not None


def is_rounded_from(cell: str, exact: int) -> bool:
    """Whether a spreadsheet could have made this cell by dropping the last digits of `exact`."""
    if scientific := _scientific(_bare(cell)):
        value, step = scientific
        return 2 * abs(value - exact) <= step
    for number in filter(looks_rounded, whole_numbers(cell)):
        zeros = len(str(number)) - len(str(number).rstrip("0"))
        if 2 * abs(number - exact) <= 10**zeros:
            return True
    return False


def _bare(cell: str) -> str:
    """Without the marks that make a cell text, and with ASCII digits in place of full-width ones."""
    if len(cell) > _LONGEST_CELL:
        return ""
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", cell)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def _scientific(text: str) -> tuple[Decimal, Decimal] | None:
    """The value of a number such as 1.37E+11, and what its last digit is worth."""
    if not (match := _SCIENTIFIC.fullmatch(text)):
        return None
    first, rest, exponent = match.groups("")
    step = Decimal(10) ** (int(exponent) - len(rest))
    return int(first + rest) * step, step
