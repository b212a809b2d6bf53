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
FLASHING = ("mpremote==", "mpy-cross==", "pyserial==")


def oldest_versions(pip):
    """As requirements for pip. A lower bound may never have been released, so the index is asked."""
    for text in tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
        requirement = Requirement(text)
        is_needed = requirement.marker is None or requirement.marker.evaluate()
        if is_needed and any(bound.operator == ">=" for bound in requirement.specifier):
            listing = subprocess.check_output([pip, "index", "versions", requirement.name], text=True)
            released = listing.partition("Available versions: ")[2].splitlines()[0].split(", ")
            yield f"{requirement.name}=={min(requirement.specifier.filter(released), key=Version)}"


def test_a_blank_board_is_flashed_and_passes_its_self_test(tmp_path):
    source, programs, port = tmp_path / "source", tmp_path / "environment/bin", tmp_path / "port"
    shutil.copytree(PROJECT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info"))
    venv.create(programs.parent, with_pip=True)
    pip = programs / "pip"
    oldest = list(oldest_versions(pip))
    subprocess.run([pip, "install", "--no-deps", *oldest], check=True)
    subprocess.run([pip, "install", source], check=True)  # upgrades only what another dependency requires
    installed = subprocess.check_output([pip, "freeze"], text=True).replace("_", "-").split()
    assert len({pin for pin in oldest if pin.startswith(FLASHING)} & set(installed)) == len(FLASHING)
    spotscan = programs / "spotscan"
    with Running("simulate", "--blank", "--board", "esp32-cam", "--link", port, program=[spotscan]) as board:
        assert board.next_line() == str(port)
        assert "Self-test passed" in subprocess.check_output([spotscan, "flash", "--port", port], text=True)
