"""The virtual board behind its pty, with pyserial and stock mpremote; `simulate` and `demo`."""

import pytest
import serial
from PIL import Image

from host_tests.device.rig import A, B, pictures
from host_tests.tools.stand_ins import PATIENCE_SECONDS, Running
from host_tests.tools.virtual.running import frames, mpremote, next_refs, wait_for
from spotscan.tools.errors import UserError
from spotscan.tools.link.port import Link, Refused, unseal
from spotscan.tools.virtual import VirtualBoard, board_files


def is_ready(line):
    return "# ready spotscan" in line


@pytest.mark.slow
def test_pyserial_gets_exact_bytes_and_the_pictures_come_round_again():
    with VirtualBoard(frames("A", "B"), powered=False) as board:
        (board.workbench.flash / "spotscan.ini").write_text("suffix = \\xff\\n")
        with serial.Serial(board.port, 115200, timeout=PATIENCE_SECONDS) as port:
            board.reset()
            expected = b"# ready spotscan 0.2.0 virtual board\r\n%d\xff\n%d\xff\n%d\xff\n" % (A, B, A)
            assert port.read(len(expected)) == expected


def test_commands_and_a_whole_snapshot_over_the_pty():
    with VirtualBoard([]) as board, Link(board.port) as link:
        assert link.command("set led off", PATIENCE_SECONDS) == ["# setting led off"]
        with pytest.raises(Refused, match="unknown command"):
            link.command("dance", PATIENCE_SECONDS)
        assert len([line for line in link.command("snapshot", PATIENCE_SECONDS) if unseal(line)]) == 401


def test_mpremote_interrupts_copies_and_resets(tmp_path):
    (tmp_path / "all.bin").write_bytes(bytes(range(256)))
    with VirtualBoard(frames("A")) as board:
        with Link(board.port) as link:
            assert next_refs(link, 1) == [A]
        assert mpremote(board.port, "exec", "x = 6 * 7; print(x)").strip() == "42"
        mpremote(board.port, "cp", tmp_path / "all.bin", ":", "+", "reset")
        assert (board.workbench.flash / "all.bin").read_bytes() == bytes(range(256))
        with Link(board.port) as link:
            assert next_refs(link, 1) == [A]


@pytest.mark.parametrize(("profile", "starts"), [("esp32-cam", True), ("openmv-h7", False)])
def test_ctrl_c_gives_the_repl_and_ctrl_d_a_soft_reset(profile, starts):
    with (
        VirtualBoard([], profile=profile, powered=False) as board,
        serial.Serial(board.port, timeout=PATIENCE_SECONDS) as port,
    ):
        board.reset()
        assert port.readline().startswith(b"# ready")
        port.write(b"\x03")
        assert b"KeyboardInterrupt" in port.read_until(b">>> ")
        port.write(b"\x04")
        assert port.read_until(b"MPY: soft reboot\r\n").endswith(b"reboot\r\n")
        assert port.readline().startswith(b"# ready" if starts else b"MicroPython")


def test_a_brown_out_loop_leaves_cut_lines_but_no_wrong_read():
    """esp32-camera#564"""
    with VirtualBoard(frames("A"), profile="esp32-cam", powered=False) as board, Link(board.port) as link:
        # What the port holds when a reset cuts a ref short: its start, and then the boot ROM's banner.
        boot = "import sys; sys.stdout.buffer.write(b'57639ets Jun  8 2016\\r\\nrst:0xc\\r\\n57639')"
        (board.workbench.flash / "boot.py").write_text(boot)
        board.workbench.show(0)
        for _ in range(3):
            board.reset()
            first = wait_for(link, lambda line: line.isdigit() or is_ready(line))
            assert first.startswith("57639# ready")
            assert next_refs(link, 1) == [A]


def test_it_runs_on_a_micropython_without_native_code(monkeypatch):
    monkeypatch.setattr(board_files, "has_native_code", lambda: False)
    with VirtualBoard(frames("A")) as board, Link(board.port) as link:
        assert not any("@micropython" in file.read_text() for file in board.workbench.flash.rglob("*.py"))
        assert next_refs(link, 1) == [A]


def test_an_interpreter_that_does_not_start_is_explained(monkeypatch):
    monkeypatch.setenv("MICROPYTHON", "false")
    with pytest.raises(UserError, match="MicroPython did not start"), VirtualBoard([], blank=True) as board:
        board.wait()


@pytest.mark.slow
def test_simulate_links_its_port_keeps_its_files_and_tidies_up(home):
    pictures()["B"].save(home / "b.png")
    for order, answer in (("set idle_s 7", "# setting idle_s 7"), ("get idle_s", "# setting idle_s 7")):
        with Running("simulate", "--link", "port", "--files", "flash", "b.png") as simulate:
            assert simulate.next_line() == "port"
            with Link(str(home / "port")) as link:
                assert link.command(order, PATIENCE_SECONDS) == [answer]
                assert next_refs(link, 1) == [B]
        assert simulate.process.returncode == 0
        assert not (home / "port").is_symlink()


@pytest.mark.slow
def test_simulate_holds_a_picture_before_the_chosen_sensor(home):
    pictures()["B"].save(home / "b.png")
    words = "--link", "port", "--hold", "b.png", "--board", "xiao-esp32s3", "--sensor", "ov3660"
    with Running("simulate", *words) as simulate:
        assert simulate.next_line() == "port"
        with Link(str(home / "port")) as link:
            while "# info frames 0" in (info := link.command("info", PATIENCE_SECONDS)):
                pass
            assert "# info sensor OV3660" in info
            # A slide show would have taken the picture away and brought it back within this many frames.
            while int(next(line for line in info if "frames" in line).split()[3]) < 30:
                info = link.command("info", PATIENCE_SECONDS)
            assert "# info reads 1" in info
            link.command("trigger", PATIENCE_SECONDS)
            assert next_refs(link, 1) == [B]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--link", "main.py"], "cannot make the link main.py: File exists"),
        (["--files", "."], "holds other files"),
        (["--board", "openmv-h7", "--firmware", "3"], "has no firmware 3"),
        (["main.py"], "not a PNG"),
        (["--hold", "main.py"], "not a PNG"),
        (["--hold", "a.png", "b.png"], "cannot be given with other pictures"),
        (["--board", "esp32-cam", "--sensor", "IMX219"], "has no sensor IMX219; choose from OV2640, OV3660"),
    ],
)
def test_simulate_refuses_bad_input_and_spoils_nothing(spotscan, home, words, message):
    (home / "main.py").write_text("mine")
    status, _, err = spotscan("simulate", *words)
    assert (status, (home / "main.py").read_text()) == (2, "mine")
    assert message in err


def test_demo_reads_the_simulated_pictures(spotscan):
    status, out, _ = spotscan("demo")
    assert (status, out.splitlines()[1:]) == (0, ["57639171874", "26560102031", "75845227563"])


def test_demo_reads_each_picture_and_points_to_scan_for_one_it_cannot(spotscan, home):
    pictures()["A"].resize((1280, 960)).save(home / "a.png")
    Image.new("RGB", (50, 900), "white").save(home / "no code.png")
    status, out, err = spotscan("demo", "a.png", "a.png", "no code.png")
    assert (status, out.splitlines()[1:]) == (1, [str(A)] * 2)
    assert "no code.png: no read at the camera's 320x240. `spotscan scan 'no code.png'`" in err
