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


def oldest_versions(pip):
    """As constraints for pip. A lower bound may never have been released, so the index is asked."""
    for text in tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
        requirement = Requirement(text)
        if any(bound.operator == ">=" for bound in requirement.specifier):
            listing = subprocess.check_output([pip, "index", "versions", requirement.name], text=True)
            released = listing.partition("Available versions: ")[2].splitlines()[0].split(", ")
            yield f"{requirement.name}=={min(requirement.specifier.filter(released), key=Version)}"


def test_a_blank_board_is_flashed_and_passes_its_self_test(tmp_path):
    source, programs, port = tmp_path / "source", tmp_path / "environment/bin", tmp_path / "port"
    shutil.copytree(PROJECT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info"))
    venv.create(programs.parent, with_pip=True)
    (tmp_path / "oldest.txt").write_text("\n".join(oldest_versions(programs / "pip")))
    subprocess.run([programs / "pip", "install", "--constraint", tmp_path / "oldest.txt", source], check=True)
    spotscan = programs / "spotscan"
    with Running("simulate", "--blank", "--board", "esp32-cam", "--link", port, program=[spotscan]) as board:
        assert board.next_line() == str(port)
        assert "Self-test passed" in subprocess.check_output([spotscan, "flash", "--port", port], text=True)
