"""Media refs as text."""

import re

from .errors import UserError

MAX_REF = 2**37 - 1


def parse_ref(text: str) -> int:
    digits = text.strip()
    # Stricter than int(), which takes signs, underscores and the digits of other scripts.
    if not re.fullmatch(r"[0-9]{1,40}", digits) or int(digits) > MAX_REF:
        raise UserError(f"{text!r} is not a ref, which is a whole number from 0 to {MAX_REF}")
    return int(digits)
