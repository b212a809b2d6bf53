"""The line commands of docs/serial.md."""

import base64
import importlib.metadata
import random
import re
from pathlib import Path

import pytest

from host_tests.device.rig import A, pictures, visits
from spotscan.device import VERSION, settings
from spotscan.tools.link.port import unseal

BAD_LINES = [
    b"frobnicate",
    b"_run",
    b"   ",
    b"info now",
    b"defaults please",
    b"get colour",
    b"set",
    b"set mode",
    b"set colour red",
    b"set mode fast",
    b"set repeat_ms 99",
    b"set repeat_ms 60001",
    b"set repeat_ms 1e3",
    b"set repeat_ms -500",
    b"set repeat_ms " + b"9" * 200,
    b"set prefix #",
    b"set prefix \\x23",
    b"set prefix 12345678901234567",
    b"set suffix \\q",
    b"set suffix \\x1",
    b'set suffix "open',
    b"set prefix caf\xc3\xa9",
    b"trigger maybe",
    b"checked",
    b"focus 1",
    b"removals",
    b"view all",
    b"erase",
    b"erase 1-0000",
    b"erase " + b"9" * 200,
    b"\x16X",
    b"\x00\xff\xfe\x80",
    b"set led off" + b" " * 246,
    b"x" * 5000,
    bytes(random.Random(1).choices([byte for byte in range(256) if byte not in b"\r\n\x03"], k=200)),
]


def replies(play, *commands, **options):
    events = [(500 + 500 * index, "send", command) for index, command in enumerate(commands)]
    return play(events, 1500 + 500 * len(commands), **options).lines()[1:]


def test_each_bad_line_gets_one_error_and_changes_nothing(play, tmp_path):
    lines = replies(play, "get", *[line + b"\n" for line in BAD_LINES], "get")
    listing = len(settings.NAMES) + 1
    assert lines[:listing] == lines[-listing:]
    assert [line[:8] for line in lines[listing:-listing]] == ["# error "] * len(BAD_LINES)
    assert all(line.isascii() and line.isprintable() for line in lines)
    assert sorted(path.name for path in (tmp_path / "flash").iterdir()) == ["lib", "main.py"]


def test_any_line_ending_any_case_and_a_line_of_exactly_256_bytes(play):
    lines = replies(play, b"ping a\rPING B\n\r\n\npi", b"ng c\r\n", "ping d".ljust(256))
    assert lines == [line for word in "aBcd" for line in (f"# pong {word}", "# ok")]


def test_a_flood_of_input_does_not_stop_the_scanning(play):
    run = play([(900, "send", b"x" * 100_000), *visits("A")], 3000)
    assert run.refs == [A]


def test_info(play):
    run = play([*visits("A"), (2500, "send", "info")], 3000, settings="store = on", profile="openmv-n6")
    facts = dict(line.split(" ", 3)[2:] for line in run.lines("# info "))
    assert int(facts.pop("free")) > 0
    assert int(facts.pop("frames")) in range(50, 64)
    assert facts.pop("features").startswith("removals view sweep repeat_after store uart")
    facts.pop("lacks", None)
    assert facts == {
        "titles": "0",
        "version": VERSION,
        "protocol": "1",
        "board": "OpenMV N6",
        "camera": "320x200",
        "reads": "1",
        "faults": "0",
        "stored": "1",
        "sensor": "PAG7936",
        "exposure": "short",
        "micropython": "1.28.0",
        "image": "virtual",
        "machine": "OpenMV N6 with STM32N657X0",
        "store": "/flash/spotscan-data/spotscan.dat /flash/spotscan-copy/spotscan.dat",
    }


def test_the_firmware_has_the_package_version():
    assert importlib.metadata.version("spotscan") == VERSION


def test_the_manual_gives_every_setting_and_its_default():
    manual = (Path(__file__).parents[2] / "docs/settings.md").read_text(encoding="utf-8")
    tables = "".join(part.partition("\n\n")[0] for part in manual.split("| Name | Values | Default |")[1:])
    rows = re.findall(r"^\| `(\w+)` \|[^|]+\| `?([^|`]+)`? \|", tables, re.MULTILINE)
    assert sorted(rows) == sorted(
        (name, settings.format_value(value)) for name, value in settings.defaults().items()
    )


def test_a_setting_applies_at_once_and_lasts_until_defaults(play):
    run = play([(100, "send", 'set prefix "a b"'), *visits("A")], 3000)
    assert run.lines()[1:] == ['# setting prefix "a b"', "# ok", f"a b{A}"]
    assert replies(play, "get prefix", "defaults") == ['# setting prefix "a b"', "# ok", "# ok"]
    assert replies(play, "get prefix") == ['# setting prefix ""', "# ok"]


def test_a_file_from_notepad_loads(play):
    saved = "\ufeff; réglages\r\nMode = Trigger\r\n".encode("utf-16-le")
    assert replies(play, "get mode", settings=saved) == ["# setting mode trigger", "# ok"]


def test_a_bad_line_is_reported_and_left_while_the_good_ones_apply(play):
    broken = b"store = on\nlamp = yes\n"
    run = play([(100, "send", "set led off"), *visits("A"), (2500, "send", "info")], 3000, settings=broken)
    cause = "spotscan.ini line 2: lamp takes one of: off, on"
    assert run.lines()[1:4] == [
        f"# fault settings: {cause}",
        f"# error {cause}. Correct the file, or replace it with `defaults`",
        str(A),
    ]
    assert {"# info stored 1", f"# info fault settings: {cause}"} <= set(run.lines())
    assert (run.flash / "spotscan.ini").read_bytes() == broken
    assert replies(play, "defaults")[1:] == ["# note settings works again", "# ok"]


def test_setting_a_value_corrects_its_own_bad_line(play):
    lines = replies(play, "set lamp on", settings=b"store = on\nLamp = yes\n")
    assert lines[1:] == ["# note settings works again", "# setting lamp on", "# ok"]
    assert replies(play, "get store") == ["# setting store on", "# ok"]


@pytest.mark.parametrize("profile", ["virtual", "esp32-cam"])
def test_a_snapshot_is_the_frame(play, profile):
    events = [(0, "show", "blurred"), (500, "send", "snapshot")]
    lines = play(events, 1500, profile=profile, settings="exposure = camera\nmode = trigger").lines()[1:]
    heading, *rows = [unseal(line) for line in lines[:-1]]
    assert (heading, lines[-1]) == (["snapshot", "320", "240"], "# ok")
    assert [int(row[1]) for row in rows] == list(range(0, 320 * 240, 192))
    frame = b"".join(base64.b64decode(row[2]) for row in rows)
    noise = {got ^ shown for got, shown in zip(frame, pictures()["blurred"].tobytes(), strict=True)}
    assert noise == ({0} if profile == "virtual" else {0, 1})  # a fake sensor changes some lowest bits


def test_focus_follows_sharpness_and_not_light(play):
    events = [(0, "show", "blurred"), (0, "send", "focus on"), (1000, "show", "A"), (2000, "screen", 60)]
    options = {"profile": "xiao-esp32s3", "settings": "mode = trigger\nexposure = camera"}
    run = play([*events, (3000, "send", "focus off")], 4000, **options)
    figures = {time: int(line[8:]) for time, line in run.timed_lines if line.startswith("# focus ")}
    blurred, sharp, dim = ({time // 1000: figure for time, figure in figures.items()}[n] for n in range(3))
    assert sharp > 3 * blurred > 0
    assert dim == pytest.approx(sharp, rel=0.25)
    assert len(figures) in (14, 15)
    assert run.refs == []


def test_the_self_test_names_what_failed(play):
    lines = replies(play, "selftest", profile="esp32-cam", firmware="stock")
    outcomes = [line.split()[2:4] for line in lines if line.startswith("# test ")]
    assert dict(outcomes) == {
        "codec": "pass",
        "reader": "pass",
        "camera": "fail",
        "speed": "fail",
        "memory": "pass",
    }
    assert lines[-1] == "# error self-test failed: camera, speed"
