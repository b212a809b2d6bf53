"""Joining a package's modules into one."""

import pytest

from spotscan.tools.flashing.merging import merge, merge_package


def test_the_merged_module_does_what_its_parts_did_and_others_are_left():
    sources = {
        "p/main.py": "import math\nfrom .a import double\nfrom .b import TEN\nresult = double(TEN)",
        "p/a.py": "import math\nfrom .b import TEN\ndef double(x): return math.floor(2 * x + TEN)",
        "p/b.py": "TYPE_CHECKING = False\nif TYPE_CHECKING:\n    from .c import C\nTEN = 10",
        "p/c.py": "C = 1",
    }
    merged, names = merge(sources, "p/main.py"), {}
    exec(merged["p/main.py"], names)
    assert (sorted(merged), names["result"]) == (["p/c.py", "p/main.py"], 30)


@pytest.mark.parametrize(
    ("main", "message"),
    [
        ("from .a import f\ndef f(): return 1", "both define f"),
        ("from .a import f\nfrom os import sep as _SIZE", "both define _SIZE"),
        ("from .a import f as g", "renames what it imports"),
    ],
)
def test_what_would_change_its_meaning_is_refused(main, message):
    with pytest.raises(ValueError, match=message):
        merge({"p/main.py": main, "p/a.py": "_SIZE = 2\ndef f(): pass"}, "p/main.py")


def test_private_names_of_a_package_stay_apart_and_its_users_import_from_the_whole():
    sources = {
        "p/main.py": "from .q.a import f\nfrom .q.b import g\n",
        "p/q/__init__.py": "",
        "p/q/a.py": "_SIZE = 2\ndef _size(): return _SIZE * 2\ndef f(): return _size()",
        "p/q/b.py": "from .a import f\n_SIZE = 10\ndef _size(): return _SIZE\ndef g(): return f() + _size()",
    }
    merged, names = merge_package(sources, "p/q"), {}
    assert sorted(merged) == ["p/main.py", "p/q/__init__.py"]
    assert merged["p/main.py"] == "from .q import f\nfrom .q import g\n"
    exec(merged["p/q/__init__.py"], names)
    assert (names["f"](), names["g"]()) == (4, 14)


def test_a_module_that_stays_apart_imports_from_the_merged_one():
    late = "from ..a import f\nfrom ..kept import g\n\ndef h():\n    from ..a import f\n"
    sources = {
        "p/main.py": "from .a import f\nfrom .sub import TABLE\n",
        "p/a.py": "def f(): pass",
        "p/kept.py": "from .a import f as g\n",
        "p/sub/__init__.py": "TABLE = ()",
        "p/sub/late.py": late,
    }
    merged = merge(sources, "p/main.py")
    assert "from .sub import TABLE" in merged["p/main.py"]
    assert merged["p/kept.py"] == "from .main import f as g\n"
    assert merged["p/sub/late.py"] == late.replace("..a import", "..main import")
    apart = merge_package({"p/__init__.py": ""} | sources, "p", apart=["p/kept.py"])
    assert apart["p/kept.py"] == "from . import f as g\n"


def test_a_swap_gets_no_brackets_which_would_make_it_allocate():
    text = "def f(a, b):\n    a, b = b, (a, 1)\n"
    assert merge({"p/main.py": text}, "p/main.py") == {"p/main.py": text}
