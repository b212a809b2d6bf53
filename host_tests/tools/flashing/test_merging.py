"""Joining a package's modules into one."""

import pytest

from spotscan.tools.flashing.merging import merge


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
        ("from .a import f\n_SIZE = 1", "both define _SIZE"),
        ("from .a import f\nfrom os import sep as _SIZE", "both define _SIZE"),
        ("from .a import f as g", "renames what it imports"),
    ],
)
def test_what_would_change_its_meaning_is_refused(main, message):
    with pytest.raises(ValueError, match=message):
        merge({"p/main.py": main, "p/a.py": "_SIZE = 2\ndef f(): pass"}, "p/main.py")
