"""`spotscan flash` and `dist`, through real mpremote, against the virtual board."""

import functools
import json
from types import SimpleNamespace

import pytest
import serial
from mpremote.transport_serial import SerialTransport

from host_tests.device.rig import A
from host_tests.tools.virtual.running import frames, mpremote, next_refs
from spotscan.device.store import Store
from spotscan.tools.cli.commands import dist, flash
from spotscan.tools.flashing import identify, payload
from spotscan.tools.link import port as link_module
from spotscan.tools.link.port import Link
from spotscan.tools.virtual import PROFILES, VirtualBoard
from spotscan.tools.virtual.board_files import has_native_code

pytestmark = pytest.mark.skipif(not has_native_code(), reason="this MicroPython cannot load native code")

compiled_once = functools.cache(payload.compiled_package)
MINE = "print('my own program')\n"


@pytest.fixture(autouse=True)
def compile_once(monkeypatch):
    monkeypatch.setattr(flash, "compiled_package", compiled_once)


def blank(**hardware):
    return VirtualBoard(frames("A"), blank=True, **hardware)


def files_in(folder):
    return {
        file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()
    }


def full_install(model):
    package = {f"lib/{name}": content for name, content in compiled_once(model, "x64").items()}
    return package | {"main.py": payload.main_source()}


def assert_scans(board):
    with Link(board.port) as link:
        assert next_refs(link, 1) == [A]


@pytest.mark.parametrize(
    ("profile", "firmware"),
    [
        ("openmv-h7", None),
        pytest.param("virtual", None, marks=pytest.mark.slow),
        pytest.param("openmv-h7", "4.5.9", marks=pytest.mark.slow),
        pytest.param("esp32-cam", None, marks=pytest.mark.slow),
    ],
)
def test_a_blank_board_is_flashed_scans_and_can_be_interrupted(spotscan, profile, firmware):
    with blank(profile=profile, firmware=firmware) as board:
        status, out, err = spotscan("flash", "--port", board.port)
        assert (status, err) == (0, "")
        assert (out.count(" pass "), out.startswith(payload.MODELS[profile]["name"])) == (5, True)
        assert_scans(board)
        assert mpremote(board.port, "eval", "6 * 7").strip() == "42"


@pytest.mark.slow
def test_it_keeps_the_users_files_clears_its_own_old_ones_and_then_has_nothing_to_do(spotscan):
    with VirtualBoard(frames("A"), powered=False) as board:
        root = board.workbench.flash
        (root / "main.py").write_text(MINE)
        (root / "main.py.bak").write_text("an earlier one")
        (root / "spotscan.ini").write_text("led = off")
        Store(f"{root}/").append(7)
        kept = {name: content for name, content in files_in(root).items() if not name.startswith("lib/")}
        kept["main.py.bak1"] = kept["main.py"]
        board.reset()
        assert "Kept the board's own /main.py as /main.py.bak1" in spotscan("flash", "--port", board.port).out
        assert "Already up to date" in spotscan("flash", "--port", board.port).out
        assert files_in(root) == kept | full_install("virtual")


@pytest.mark.parametrize("step", ["fs_rmfile", "fs_mkdir", "first file", "main.py"])
@pytest.mark.slow
def test_after_a_power_cut_running_it_again_mends_it(spotscan, monkeypatch, step):
    method = step if step.startswith("fs_") else "fs_writefile"
    original = getattr(SerialTransport, method)

    def cut_off(repl, path, *content, **options):
        if step == "main.py" and path != "/main.py":
            return original(repl, path, *content, **options)
        original(repl, path, *[data[: len(data) // 2] for data in content])
        board.reset()
        raise KeyboardInterrupt

    with blank(powered=False) as board:
        root = board.workbench.flash
        for name, content in full_install("virtual").items():
            if "/codec/" not in name:
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                (root / name).write_bytes(content)
        (root / "lib/spotscan/old.py").write_text("")
        (root / "main.py").write_text(MINE)
        board.reset()
        with monkeypatch.context() as patch:
            patch.setattr(SerialTransport, method, cut_off)
            assert spotscan("flash", "--port", board.port).status == 130
        assert step == "main.py" or not (root / "main.py").exists()
        assert spotscan("flash", "--port", board.port).status == 0
        assert files_in(root) == full_install("virtual") | {"main.py.bak": MINE.encode()}


@pytest.mark.slow
def test_a_watchdog_reset_in_mid_copy_is_survived(spotscan, monkeypatch):
    original = SerialTransport.fs_writefile

    def reset_once(repl, *_, **__):
        monkeypatch.setattr(SerialTransport, "fs_writefile", original)
        repl.exec_raw("import machine; machine.reset()", timeout=0.5)

    monkeypatch.setattr(SerialTransport, "fs_writefile", reset_once)
    with blank() as board:
        status, _, err = spotscan("flash", "--port", board.port)
    assert (status, "trying again" in err) == (0, True)


@pytest.mark.slow
def test_an_esp32_cam_mb_is_silent_while_dtr_or_rts_is_asserted(spotscan, monkeypatch):
    """micropython#17532"""
    read = serial.Serial.read

    def read_unless_in_reset(port, size=1):
        assert not (port.dtr or port.rts), "the board is held in reset"
        return read(port, size)

    monkeypatch.setattr(serial.Serial, "read", read_unless_in_reset)
    with blank(profile="esp32-cam") as board:
        adapter = SimpleNamespace(device=board.port, vid=0x1A86, pid=0x7523, description="CH340")
        monkeypatch.setattr(link_module.list_ports, "comports", lambda: [adapter])
        assert spotscan("flash").status == 0


@pytest.mark.slow
def test_with_an_sd_card_it_starts_whether_the_card_is_in_or_out(spotscan, home):
    (home / "card").mkdir()
    (home / "card/main.py").write_text(MINE)
    with blank(profile="openmv-h7", flash=home / "flash", sd_card=home / "card") as board:
        assert spotscan("flash", "--port", board.port).status == 0
    on_card = files_in(home / "card")
    assert on_card.pop("spotscan-data/spotscan.dat").startswith(b"spotscan 1")
    assert on_card == {"main.py": payload.main_source(), "main.py.bak": MINE.encode()}
    with blank(profile="openmv-h7", flash=home / "flash") as board:
        assert_scans(board)


@pytest.mark.slow
def test_an_s3_is_named_once_and_then_remembered(spotscan):
    with blank(profile="freenove-s3") as board:
        assert "--board xiao-esp32s3 or --board freenove-s3" in spotscan("flash", "--port", board.port).err
        assert "not openmv-h7" in spotscan("flash", "--port", board.port, "--board", "openmv-h7").err
        assert "camera  fail" in spotscan("flash", "--port", board.port, "--board", "xiao-esp32s3").out
        assert spotscan("flash", "--port", board.port, "--board", "freenove-s3").status == 0
        assert spotscan("flash", "--port", board.port).out.startswith("Freenove")


def test_a_full_disk_is_found_before_anything_changes(spotscan):
    with blank(profile="openmv-h7", fat_kilobytes=64) as board:
        mpremote(board.port, "touch", "main.py")
        status, _, err = spotscan("flash", "--port", board.port)
        assert (status, "KB short; nothing was changed" in err) == (2, True)
        assert mpremote(board.port, "eval", "__import__('os').listdir()").strip() == "['main.py']"


def test_an_s3_image_that_would_hang_is_refused(spotscan):
    with blank(profile="xiao-esp32s3", firmware="0.5.0") as board:
        status, _, err = spotscan("flash", "--port", board.port, "--board", "xiao-esp32s3")
        assert (status, "1.26.0 hangs" in err, files_in(board.workbench.flash)) == (2, True, {})


@pytest.mark.slow
def test_the_scanners_files_are_made_before_a_pc_can_mount_the_drive_again(spotscan, monkeypatch):
    def never_restart(repl):
        raise KeyboardInterrupt

    monkeypatch.setattr(flash, "hard_reset", never_restart)
    with blank(profile="openmv-rt1062") as board:
        assert spotscan("flash", "--port", board.port).status == 130
        sizes = {name: len(content) for name, content in files_in(board.workbench.flash).items()}
    for folder in "spotscan-data", "spotscan-copy":
        assert (sizes[f"{folder}/spotscan.ini"], sizes[f"{folder}/spotscan.dat"]) == (512, 11033)


@pytest.mark.parametrize("firmware", ["stock", "lemariva"])
def test_the_wrong_image_is_refused_with_the_name_of_the_right_one(spotscan, firmware):
    with blank(profile="esp32-cam", firmware=firmware) as board:
        status, _, err = spotscan("flash", "--port", board.port)
        assert (status, "flash the AI_THINKER image" in err, files_in(board.workbench.flash)) == (2, True, {})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("spotscan/__init__.py", "", " -m mpremote rm -r :/spotscan`"),
        (
            "boot.py",
            "import sys; sys.implementation = type('', (), {'_mpy': 6 | 1 << 8 | 2 << 10})",
            "loads .mpy version 6.1, but mpy-cross writes 6.3. Flash an image of MicroPython 1.23",
        ),
        ("boot.py", "import sys; sys.implementation = type('', (), {'_mpy': 6})", "cannot load native code"),
        ("boot.py", "import os; os.uname = lambda: type('', (), {'machine': 'Pico'})", "Pico is not a board"),
    ],
)
def test_an_unfit_board_gets_advice(spotscan, name, content, message):
    with blank(profile="esp32-cam", powered=False) as board:
        (board.workbench.flash / name).parent.mkdir(exist_ok=True)
        (board.workbench.flash / name).write_text(content)
        board.reset()
        status, _, err = spotscan("flash", "--port", board.port)
    assert status == 2
    assert message in err


@pytest.mark.parametrize("profile", PROFILES)
def test_each_board_is_known_by_its_own_name_and_gets_its_own_code(profile):
    driver = payload.MODELS[profile]["driver"]
    number, architecture = {"openmv": (8, "armv7m"), "esp32": (10, "xtensawin"), "virtual": (2, "x64")}[
        driver
    ]
    answers = (
        PROFILES[profile]["machine"],
        "1.27.0",
        6 | (3 << 8) | (number << 10),
        "/",
        ["", "/lib"],
        {driver: True},
        True,
        1_000_000,
    )
    repl = SimpleNamespace(
        exec=len, eval=lambda _: answers, fs_exists=bool, fs_readfile=lambda _: profile.encode()
    )
    target = identify.identify(repl, None)
    assert (target.model, target.architecture) == (profile, architecture)


@pytest.mark.parametrize("model", ["openmv-h7", "esp32-cam"])
def test_dist_lists_its_files_and_holds_one_driver(spotscan, home, model):
    assert spotscan("dist", model).status == 0
    files = files_in(home / "dist" / model)
    manifest = json.loads(files.pop("package.json"))
    assert {source for _, source in manifest["urls"]} == files.keys() - {"main.py"}
    assert len([name for name in files if name.endswith(("openmv.mpy", "esp32.mpy", "virtual.mpy"))]) == 1


@pytest.mark.slow
def test_plain_mpremote_installs_a_dist_folder_with_mip(home):
    dist.write_folder(home, "esp32-cam", "x64")
    with blank(profile="esp32-cam") as board:
        mpremote(
            board.port,
            "mip",
            "install",
            home / "package.json",
            "+",
            "cp",
            home / "main.py",
            ":",
            "+",
            "reset",
        )
        assert_scans(board)
