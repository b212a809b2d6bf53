"""The reader for MicroPython programmers: package.json, manifest.py and the examples."""

import functools
import runpy
import shutil
import subprocess
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from host_tests.device.rig import A
from host_tests.mip_package import PACKAGE_JSON, package_json, reader_files
from host_tests.runtimes import calls
from host_tests.test_imports import imports, project_sources
from host_tests.tools.virtual.running import frames, mpremote, next_refs
from spotscan.device import VERSION
from spotscan.tools.flashing.toolchain import desktop_micropython
from spotscan.tools.lab.runtimes import Runtime
from spotscan.tools.link.port import Link
from spotscan.tools.simulator import CONDITIONS, shoot
from spotscan.tools.virtual import HEIGHT, WIDTH, VirtualBoard
from spotscan.tools.virtual.board_files import has_native_code

ROOT = PACKAGE_JSON.parent
EXAMPLES = ROOT / "docs" / "examples"
needs_viper = pytest.mark.skipif(not has_native_code(), reason="this MicroPython cannot compile viper")


def installed_in(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*.py")}


def the_reader():
    return {path: (ROOT / "firmware" / path).read_bytes() for path in reader_files()}


def test_package_json_is_up_to_date():
    assert PACKAGE_JSON.read_text(encoding="utf-8") == package_json(), "run python -m host_tests.mip_package"


def test_the_listed_files_are_those_that_importing_the_package_can_reach():
    sources = project_sources()
    reached, waiting = set(), {"spotscan.__init__"}
    while waiting:
        name = waiting.pop()
        reached.add(name)
        waiting |= {*imports(name, sources), name.rpartition(".")[0] + ".__init__"} - reached
    assert {name.replace(".", "/") + ".py" for name in reached} == set(reader_files())


def test_the_manifest_freezes_the_readers_files(monkeypatch):
    """The two functions take their arguments as in MicroPython's tools/manifestfile.py."""
    frozen, facts = {}, {}

    def package(package_path, files=None, base_path=".", opt=None):
        assert facts, "metadata() must come first"
        frozen.update({f"{package_path}/{file}": Path(base_path, package_path, file) for file in files})

    monkeypatch.chdir(ROOT)
    runpy.run_path("manifest.py", {"metadata": facts.update, "package": package})
    assert {path: file.read_bytes() for path, file in frozen.items()} == the_reader()
    assert facts["version"] == VERSION


def test_a_boards_own_mip_installs_the_reader_from_a_web_server(tmp_path):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=ROOT)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        install = f"import mip; mip.install('http://127.0.0.1:{server.server_port}/', target='lib')"
        try:
            subprocess.run([*desktop_micropython(), "-c", install], cwd=tmp_path, check=True)
        finally:
            server.shutdown()
    assert installed_in(tmp_path / "lib") == the_reader()


@needs_viper
@pytest.mark.parametrize(
    ("example", "profile", "firmware"),
    [("openmv", "openmv-h7", "4.7.0"), ("openmv", "openmv-n6", "5.0.0"), ("esp32-cam", "esp32-cam", "0.6.0")],
)
def test_an_example_reads_with_the_reader_alone(example, profile, firmware):
    with VirtualBoard(
        frames("A"), held=0, blank=True, powered=False, profile=profile, firmware=firmware
    ) as board:
        for path, content in the_reader().items():
            (board.workbench.flash / "lib" / path).parent.mkdir(parents=True, exist_ok=True)
            (board.workbench.flash / "lib" / path).write_bytes(content)
        shutil.copy(EXAMPLES / example / "main.py", board.workbench.flash)
        with Link(board.port) as link:
            board.reset()
            assert next_refs(link, 1) == [A]


@needs_viper
@pytest.mark.slow
def test_the_manuals_mpremote_line_installs_the_reader_and_an_example(monkeypatch):
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").splitlines()
    [words] = [line.split()[1:] for line in manual if line.startswith("mpremote mip install")]
    monkeypatch.chdir(ROOT)
    with VirtualBoard(frames("A"), blank=True, profile="openmv-h7-plus") as board:
        board.workbench.show(None)
        mpremote(board.port, *words)
        assert installed_in(board.workbench.flash / "lib") == the_reader()
        with Link(board.port) as link:
            board.workbench.show(0)
            assert next_refs(link, 1) == [A]


def test_the_source_reads_alike_when_a_board_compiles_it(each_emulator, tmp_path):
    """A board's own compiler gives registers to more variables than mpy-cross does."""
    shots = [(*frames("A"), WIDTH, HEIGHT), *[shoot(name, 7, 0).as_frame() for name in CONDITIONS]]
    script = Path(calls.__file__)
    expected = each_emulator.call(script, "scan", shots)
    assert expected[0][0]["ref"] == A
    assert Runtime(each_emulator.name, tmp_path, as_source=True).call(script, "scan", shots) == expected
