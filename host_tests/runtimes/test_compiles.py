"""Everything that goes on a board compiles for both families."""

from pathlib import Path

import pytest

from spotscan.tools.flashing.toolchain import compile_mpy

ROOT = Path(__file__).parents[2]
SOURCES = sorted(file for folder in ("firmware", "boards") for file in (ROOT / folder).rglob("*.py"))


@pytest.mark.parametrize("arch", ["armv7m", "xtensawin"])
@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.relative_to(ROOT).as_posix())
def test_compiles(source, arch, tmp_path):
    compile_mpy(source, tmp_path / "module.mpy", arch)
    assert (tmp_path / "module.mpy").read_bytes().startswith(b"M\x06")
