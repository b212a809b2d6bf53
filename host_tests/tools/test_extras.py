import shlex
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from spotscan.tools.errors import UserError
from spotscan.tools.extras import EXTRAS, require

DECLARED = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_table_agrees_with_pyproject():
    extras = {
        name: list(map(Requirement, texts)) for name, texts in DECLARED["optional-dependencies"].items()
    }
    [everything] = extras.pop("all")
    assert everything.extras == set(EXTRAS)
    assert {name: {each.name for each in needed} for name, needed in extras.items()} == {
        name: set(packages) for name, packages in EXTRAS.items()
    }


def test_a_missing_extra_names_one_command_that_adds_them_all(monkeypatch):
    monkeypatch.setitem(sys.modules, "trimesh", None)
    with pytest.raises(UserError, match=r"^reading STL needs spotscan's extra 'models'") as error:
        require("models", "reading STL")
    words = shlex.split(str(error.value).splitlines()[-1])
    assert words[:4] == [sys.executable, "-m", "pip", "install"]
    assert set(words[4:]) == {package for packages in EXTRAS.values() for package in packages}
