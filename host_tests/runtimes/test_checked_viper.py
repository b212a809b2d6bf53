"""The checker catches each fault that it claims to, and leaves sound code alone."""

import textwrap
from array import array

import pytest

import spotscan
from host_tests.checked_viper import ViperFault, load_package, run_checked


def kernel(parameters, body, decorator="@micropython.viper"):
    namespace = {}
    header = f"from spotscan.viper import *\n{decorator}\ndef kernel({parameters}):\n"
    load_package()
    run_checked(header + textwrap.indent(body, "    "), namespace)
    return namespace["kernel"]


def words(*values):
    return array("i", values)


FAULTS = {
    "load past the end": ("p: ptr8", "return p[2]", bytearray(2), "load from index 2 of 2"),
    "load before the start": ("p: ptr8", "return p[-1]", bytearray(2), "load from index -1"),
    "store past the end": ("p: ptr32", "p[1] = 0", words(0), "store to index 1 of 1"),
    "store before the start": ("p: ptr16", "p[-1] = 0", array("H", [0]), "store to index -1"),
    "pointer cast in the body": ("b", "return ptr8(b)[-1]", bytearray(2), "load from index -1"),
    "wide pointer on bytes": ("p: ptr16", "pass", bytearray(4), "ptr16 over items of 1"),
    "narrow pointer on words": ("b", "ptr8(b)", words(0), "ptr8 over items of 4"),
    "pointer cast to another width": ("p: ptr32", "ptr16(p)", words(0), "ptr16 over items of 4"),
    "byte too large": ("p: ptr8", "p[0] = 256", bytearray(1), "256 does not fit"),
    "byte grows too large": ("p: ptr8", "p[0] += 1", bytearray([255]), "256 does not fit"),
    "half word too large": ("p: ptr16", "p[0] = 65536", array("H", [0]), "65536 does not fit"),
    "negative word stored": ("p: ptr32", "p[0] = -1", words(0), "-1 does not fit"),
    "negative word loaded": ("p: ptr32", "return p[0]", words(-1), "loads -1 differently"),
    "write to the frame": ("p: ptr8", "p[0] = 1", b"\0", "read-only"),
    "sum": ("x: int", "return x + 1", 2**31 - 1, "overflows"),
    "difference": ("x: int", "return x - 1", -(2**31), "overflows"),
    "product on the way": ("x: int", "return (x * x) >> 8", 46341, "overflows"),
    "product in place": ("x: int", "x *= x", 46341, "overflows"),
    "product in an index": ("p: ptr32", "p[p[0] * p[0] & 0] += 1", words(46341), "overflows"),
    "negation": ("x: int", "return -x", -(2**31), "overflows"),
    "shift into the sign": ("x: int", "return x << 31", 1, "overflows"),
    "large argument": ("x: int", "pass", 2**31, "overflows"),
    "large cast": ("x", "return int(x)", 2**37, "overflows"),
    "cast of a buffer": ("x", "return int(x)", b"1", "address"),
    "long shift": ("x: int", "return 1 >> x", 32, "shift by 32"),
    "negative shift": ("x: int", "x <<= x", -1, "shift by -1"),
    "quotient": ("x: int", "return 1 // x", 0, "division by zero"),
    "remainder": ("x: int", "x %= x", 0, "division by zero"),
}


@pytest.mark.parametrize(("parameters", "body", "argument", "message"), FAULTS.values(), ids=FAULTS)
def test_catches(parameters, body, argument, message):
    function = kernel(parameters, body)
    with pytest.raises(ViperFault, match=message):
        function(argument)


def test_sound_code_keeps_its_meaning_up_to_the_limits():
    totals = words(0, 2**31 - 1 - 255)
    function = kernel("frame: ptr8, totals: ptr32, x: int", "totals[x + 1] += frame[x]\nreturn (x - 1) << 31")
    assert function(memoryview(b"\xff").cast("b"), totals, 0) == -(2**31)
    assert totals == words(0, 2**31 - 1)


def test_an_index_is_worked_out_once():
    counts, indices = bytearray(2), [0, 1]
    kernel("p: ptr8, indices", "p[int(indices.pop())] += 3")(counts, indices)
    assert (counts, indices) == (bytearray([0, 3]), [0])


def test_ordinary_functions_keep_their_big_integers():
    assert kernel("x: int", "return x << 36", decorator="")(1) == 2**36


def test_an_import_cannot_reach_the_unchecked_package():
    with pytest.raises(ImportError, match="escapes the checks"):
        run_checked("import spotscan.codec", {})


def test_the_copy_shares_nothing_with_the_real_package():
    checked = load_package()
    for name in ("Scanner", "decode", "decode_soft", "encode"):
        assert getattr(checked, name).__module__ == "checked_" + getattr(spotscan, name).__module__
