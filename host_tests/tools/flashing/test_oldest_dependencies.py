"""`spotscan flash` with the oldest version of each dependency that pyproject.toml allows."""

import os
import shutil
import subprocess
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from host_tests.tools.stand_ins import Running

pytestmark = [
    pytest.mark.wheel,
    pytest.mark.skipif(os.name != "posix", reason="the virtual board needs a pty"),
]

PROJECT = Path(__file__).parents[3]


def oldest_versions():
    """As constraints for pip. "1.27" becomes "1.27.0.*", since some versions exist only as post-releases."""
    for text in tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
        requirement = Requirement(text)
        for bound in requirement.specifier:
            if bound.operator == ">=":
                oldest = Version(bound.version)
                yield f"{requirement.name}=={oldest.major}.{oldest.minor}.{oldest.micro}.*"


def test_a_blank_board_is_flashed_and_passes_its_self_test(tmp_path):
    source, programs, port = tmp_path / "source", tmp_path / "environment/bin", tmp_path / "port"
    shutil.copytree(PROJECT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info"))
    (tmp_path / "oldest.txt").write_text("\n".join(oldest_versions()))
    venv.create(programs.parent, with_pip=True)
    subprocess.run([programs / "pip", "install", "--constraint", tmp_path / "oldest.txt", source], check=True)
    spotscan = programs / "spotscan"
    with Running("simulate", "--blank", "--board", "esp32-cam", "--link", port, program=[spotscan]) as board:
        assert board.next_line() == str(port)
        assert "Self-test passed" in subprocess.check_output([spotscan, "flash", "--port", port], text=True)
