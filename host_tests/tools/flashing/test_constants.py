from spotscan.tools.flashing.constants import hide_constants


def hidden(text, other=""):
    return hide_constants({"merged.py": text, "other.py": other}, ["merged.py"])["merged.py"]


def test_a_constant_with_no_user_outside_gets_an_underscore():
    assert hidden("A = const(1)\nB = A + len('A')\n") == "_A = const(1)\nB = _A + len('A')\n"


def test_one_that_could_be_missed_keeps_its_name():
    text = "A = const(1)\n"
    assert hidden(text, "from .merged import A as B") == hidden(text, "merged.A") == text
    for text in ("early = lambda: A\nA = const(1)\n", "A = const(1)\n_A = 2\n"):
        assert hidden(text) == text
