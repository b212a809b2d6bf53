"""The built wheel, installed in an environment of its own and used from an empty folder."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from host_tests.handheld.helpers import await_true, screen, shows
from host_tests.tools.stand_ins import REF, URI, Running

pytestmark = pytest.mark.wheel

PROJECT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by way of the sdist, from a copy, so that nothing left by an earlier build gets in."""
    source = tmp_path_factory.mktemp("build") / "source"
    shutil.copytree(PROJECT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info"))
    subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=source, check=True)
    [built] = source.glob("dist/*.whl")
    return built


@pytest.fixture(scope="module")
def program(wheel, tmp_path_factory):
    """The installed command, with only the dependencies that the wheel asks for."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run(
        [scripts / "pip", "install", "--constraint", PROJECT / "requirements.txt", wheel], check=True
    )
    return scripts / "spotscan"


@pytest.fixture
def spotscan(program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPOTSCAN_LIBRARY", "library.csv")
    monkeypatch.setenv("PATH", os.defpath)
    for variable in ("PYTHONPATH", "SPOTSCAN_TOKEN"):
        monkeypatch.delenv(variable, raising=False)
    return lambda *words: subprocess.check_output([program, *map(str, words)], text=True)


def test_it_adds_one_top_level_name_and_holds_every_source_file_but_the_lab(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"spotscan"}
    assert any(name.endswith("/LICENSE") for name in names)
    packages = {"firmware/spotscan": "spotscan", "boards": "spotscan/boards", "tools": "spotscan/tools"}
    sources = {
        f"{package}/{path.relative_to(PROJECT / folder).as_posix()}"
        for folder, package in packages.items()
        for path in (PROJECT / folder).rglob("*.*")
        if "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    lab = {name for name in sources if name.startswith("spotscan/tools/lab/")}
    assert (sources - lab) | {"spotscan/main.py"} <= names
    assert lab and not lab & names


def test_every_command_imports_without_the_posix_modules(spotscan, program):
    # pyserial and mpremote pick their own back ends by system, so they are loaded first.
    script = """
import sys, mpremote.console, serial.tools.list_ports
sys.modules.update(dict.fromkeys(["fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"]))
from spotscan.tools.cli import main
main(["--help"])
"""
    assert "flash" in subprocess.check_output([program.with_name("python"), "-c", script], text=True)


def check(program, name):
    result = subprocess.run([program, "check", name, "--expect", str(REF), "--json"], stdout=subprocess.PIPE)
    report = json.loads(result.stdout)
    [code] = report["codes"]
    return result.returncode, report["verdict"], [tuple(wrong.values()) for wrong in code["wrong_bars"]]


def test_a_rendered_svg_passes_until_four_of_its_bars_are_edited(spotscan, program):
    spotscan("render", REF, "-o", "tag.svg")
    assert check(program, "tag.svg") == (0, "pass", [])
    svg = ElementTree.parse("tag.svg")
    _background, _logo, *bars = svg.getroot()
    edits = [(1, 2, 5), (4, 6, 1), (13, 5, 4), (19, 3, 0)]  # bar, new level, right level
    for bar, level, _ in edits:
        bars[bar].attrib.update(height=str(11 + 7 * level), y=str(44.5 - 3.5 * level))
    svg.write("edited.svg")
    assert check(program, "edited.svg") == (1, "fail", edits)


def test_faint_colours_do_not_pass(spotscan, program):
    spotscan("render", REF, "-o", "faint.svg", "--bars", "808080", "--background", "8a8a8a")
    assert check(program, "faint.svg") in [(1, "weak", []), (1, "fail", [])]


def test_every_card_of_the_library_is_read_from_its_pdf(spotscan):
    refs = [REF + 1234567891 * number for number in range(30)]
    rows = [f"{ref},spotify:track:{ref:022},Song {ref}" for ref in refs]
    Path("library.csv").write_text("\n".join(["ref,uri,title", *rows]))
    spotscan("library", "cards", "-o", "cards.pdf")
    reads = json.loads(spotscan("scan", "--json", "cards.pdf"))["reads"]
    assert sorted(read["ref"] for read in reads) == refs
    assert reads[-1]["page"] > 1


def test_a_plain_install_reads_heic(spotscan):
    assert spotscan("scan", PROJECT / "host_tests/tools/pictures/data/turned_card.heic") == f"{REF}\n"


@pytest.mark.skipif(os.name != "posix", reason="the virtual board needs a pty")
def test_from_a_blank_board_to_a_song_and_on_through_a_restart(spotscan, program, tmp_path):
    spotscan("render", REF, "-o", "card.png")
    assert spotscan("scan", "card.png") == f"{REF}\n"
    spotscan("library", "add", URI, "--image", "card.png")
    simulate = "simulate", "--link", "port", "--files", "flash", "card.png"
    player = shlex.join([sys.executable, "-c", "import sys; print('playing', *sys.argv[1:])"])

    def await_song():
        lines = iter(listener.next_line, f"playing {REF} {URI}")
        assert all(line == f"{REF}\t{URI}" for line in lines)

    with Running(*simulate, "--blank", program=[program]) as board:
        assert board.next_line() == "port"
        spotscan("flash", "--port", "port")
        with Running("listen", "--port", "port", "--exec", player, program=[program]) as listener:
            await_song()
            board.stop()
            listener.await_message("waiting")
            listener.skip_output()
            with Running(*simulate, "--blank", program=[program]):
                listener.await_message("listening on")
                await_song()
                await_song()


def test_forty_orders_are_checked_with_no_pc(spotscan, program):
    orders = [f"{REF + number},Order {number}: Café del Mar" for number in range(40)]
    Path("orders.csv").write_text("\n".join(["ref,title", *orders]), "utf-8")
    simulate = "simulate", "--board", "xiao-esp32s3", "--blank", "--link", "port", "--files", "flash"
    with Running(*simulate, program=[program]) as board:
        assert board.next_line() == "port"
        spotscan("flash", "--port", "port", "--board", "xiao-esp32s3")
        spotscan("library", "add", "orders.csv")
        assert spotscan("library", "send", "--port", "port") == "sent 40 items\n"
        for setting in ("display", "ssd1306"), ("verify", "list"), ("keyboard", "us"):
            spotscan("settings", "--port", "port", *setting)
        spotscan("flash", "--port", "port")
    for ref, wanted in [
        (REF + 7, screen("Order 7: Café del Mar", "✓ YES", "1/40 seen")),
        (REF + 40, screen(str(REF + 40), "✗ NO", "0/40 seen", is_inverted=True)),
    ]:
        spotscan("render", ref, "-o", "piece.png")
        watch = "--hold", "piece.png", "--screen", "oled.png", "--typed", "keys.txt"
        with Running(*simulate, *watch, program=[program]) as board:
            assert board.next_line() == "port"
            await_true(lambda wanted=wanted: shows("oled.png", wanted))
            await_true(lambda ref=ref: f"{ref}\n" in Path("keys.txt").read_text())
    assert Path("keys.txt").read_text() == f"{REF + 7}\n{REF + 40}\n"
