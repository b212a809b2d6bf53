"""Finding MicroPython, the compiler and the firmware's files."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import spotscan
from spotscan.tools.errors import UserError
from spotscan.tools.flashing import toolchain

ROOT = Path(__file__).parents[3]


def test_the_command_runs_micropython():
    words = [*toolchain.desktop_micropython(), "-c", "import sys; print(sys.implementation.name)"]
    assert subprocess.run(words, capture_output=True, text=True).stdout.strip() == "micropython"


def test_the_environment_may_name_another_binary(monkeypatch):
    monkeypatch.setenv("MICROPYTHON", sys.executable)
    assert toolchain.desktop_micropython() == [sys.executable]


def test_a_name_that_is_no_program_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("MICROPYTHON", str(tmp_path / "absent"))
    with pytest.raises(UserError, match="absent', which is not a program"):
        toolchain.desktop_micropython()


def test_without_micropython_the_error_says_how_to_supply_one(monkeypatch, tmp_path):
    monkeypatch.delenv("MICROPYTHON", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(tmp_path))
    with pytest.raises(UserError, match="MICROPYTHON=/path"):
        toolchain.desktop_micropython()


def test_a_compile_error_names_the_file_and_leaves_no_stale_output(tmp_path):
    source, target = tmp_path / "broken.py", tmp_path / "broken.mpy"
    source.write_text("def (")
    target.write_text("stale")
    with pytest.raises(UserError, match=r"(?s)broken\.py for armv7m.*SyntaxError"):
        toolchain.compile_mpy(source, target, "armv7m")
    assert not target.exists()


def test_sources_in_a_checkout():
    sources = toolchain.firmware_sources()
    assert sources["spotscan/codec/encoder.py"] == ROOT / "firmware/spotscan/codec/encoder.py"
    assert sources["spotscan/boards/__init__.py"] == ROOT / "boards/__init__.py"
    assert not [name for name in sources if name.startswith("spotscan/tools")]


def test_sources_in_a_wheel_leave_out_the_tools_and_main(monkeypatch, tmp_path):
    wanted = ["__init__.py", "boards/__init__.py", "codec/main.py"]
    for name in [*wanted, "main.py", "tools/cli.py"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    monkeypatch.setattr(spotscan, "__file__", str(tmp_path / "__init__.py"))
    monkeypatch.setattr(toolchain, "_package_folder", lambda name: tmp_path / "boards")
    assert toolchain.firmware_sources() == {f"spotscan/{name}": tmp_path / name for name in wanted}
