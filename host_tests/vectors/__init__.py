"""Golden vectors. Strings of digits in the files become lists of ints."""

import json
from pathlib import Path


def _load(name):
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text())


def _digits(text):
    return [int(digit) for digit in text]


def _levels_by_ref(name):
    return {int(ref): _digits(levels) for ref, levels in _load(name)["levels"].items()}


WORKED_EXAMPLE = {
    step: value if step == "ref" else _digits(value) for step, value in _load("worked_example").items()
}
PUBLISHED = _levels_by_ref("published")
REAL_CODES = _levels_by_ref("real_codes")
