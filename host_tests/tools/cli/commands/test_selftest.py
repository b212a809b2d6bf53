"""`spotscan selftest`, against the real firmware."""

import io
import zipfile

from PIL import Image

from spotscan.tools.virtual import VirtualBoard


def test_a_healthy_scanner_passes_and_its_report_holds_the_facts(spotscan, home):
    with VirtualBoard([], profile="openmv-h7-plus", powered=False) as board:
        (board.workbench.flash / "spotscan.ini").write_text("led = blink")
        board.reset()
        status, out, _ = spotscan("selftest", "--port", board.port, "--report", "bug.zip")
    assert (status, out.count(" pass ")) == (0, 5)
    with zipfile.ZipFile(home / "bug.zip") as report:
        text = report.read("report.txt").decode()
        assert Image.open(io.BytesIO(report.read("snapshot.png"))).size == (320, 240)
    for fact in (
        "spotscan 0.2.0",
        "micropython 1.28.0",
        "sensor OV5640",
        "fault settings: spotscan.ini line 1",
        "frames a second from the camera alone",
        "frames a second while scanning",
    ):
        assert fact in text
    means = [int(line.split()[2]) for line in text.partition("mean gray\n")[2].splitlines()]
    assert (means == sorted(means), means[0] < 10, means[-1] > 250) == (True, True, True)


def test_a_scanner_without_a_camera_fails_and_still_gives_a_report(spotscan, home):
    with VirtualBoard([], profile="esp32-cam", sensor="none") as board:
        status, out, _ = spotscan("selftest", "--port", board.port, "-o", "bug.zip")
    assert (status, "camera  fail  no known sensor answers" in out) == (1, True)
    with zipfile.ZipFile(home / "bug.zip") as report:
        assert report.namelist() == ["report.txt"]
        assert b"fault camera: no known sensor answers" in report.read("report.txt")


def test_a_report_with_another_ending_is_refused_before_anything_is_run(spotscan):
    status, _, err = spotscan("selftest", "--port", "unused", "--report", "bug.txt")
    assert (status, "end the name in .zip" in err) == (2, True)
