"""Every board's driver and pins, on MicroPython, against the fakes of every vendor version."""

import pytest

from host_tests.device.rig import A, B, bench_with, pictures, play, run_on_board, visits
from spotscan.boards.models import MODELS
from spotscan.tools.virtual import PROFILES

NO_CAMERA_API = ("stock", "lemariva")
BOARDS = [
    (profile, firmware)
    for profile, facts in PROFILES.items()
    for firmware in facts["firmwares"]
    if firmware not in NO_CAMERA_API and not (firmware == "0.5.0" and profile.endswith("s3"))  # it hangs
]


def test_every_model_has_a_fake():
    assert MODELS.keys() == PROFILES.keys()


@pytest.mark.parametrize(("profile", "firmware"), BOARDS)
def test_a_board_scans_with_everything_wired(tmp_path, profile, firmware):
    model = MODELS[profile]
    events = [
        *visits("A", "B", start=400, each=1200, lasting=1000),
        (2100, "button", True),
        (2700, "send", "selftest"),
    ]
    settings = "buzzer = active\nlamp = on\nuart = 9600\nstore = on"
    run = play(tmp_path, events, 5500, settings=settings, profile=profile, firmware=firmware)
    assert run.lines()[0].endswith(model["name"])
    assert run.refs == [A, B, B]
    assert run.sent("uart").split() == [b"%d" % ref for ref in run.refs]
    assert (run.lines("# fault"), run.lines()[-1]) == ([], "# ok")
    assert (len(run.pulses(f"pin {model['buzzer']}")), len(run.pulses(f"pin {model['lamp']}"))) == (3, 1)
    led, lit = (
        (model["led"], 1) if model["driver"] == "openmv" else (f"pin {model['led'][0]}", model["led"][1])
    )
    assert [level == lit for _, level in run.events(led) if _ > 0][:2] == [True, False]
    assert run.lines("# test camera")[0].split()[4] == (
        "320x200," if "PAG7936" in PROFILES[profile]["sensors"] else "320x240,"
    )
    assert list(run.flash.rglob("spotscan.dat"))


@pytest.mark.parametrize("profile", PROFILES)
def test_a_passive_buzzer_gets_a_tone(tmp_path, profile):
    run = play(tmp_path, [(100, "show", "A")], 900, settings="buzzer = passive", profile=profile)
    assert [hertz for time, hertz in run.events(f"tone {MODELS[profile]['buzzer']}") if time][:2] == [2700, 0]


@pytest.mark.parametrize("profile", MODELS)
def test_no_pin_has_two_jobs(profile):
    model = MODELS[profile]
    pins = [model["button"], model["buzzer"], model["lamp"], *model["uart"][1].values()]
    pins += [] if isinstance(model["led"], str) else [model["led"][0]]
    assert len(set(pins)) == len(pins)


@pytest.mark.parametrize("firmware", NO_CAMERA_API)
def test_the_wrong_micropython_gets_the_name_of_the_right_image(tmp_path, firmware):
    [fault] = play(tmp_path, [], 10_000, profile="xiao-esp32s3", firmware=firmware).lines("# fault")
    assert "flash the XIAO_ESP32S3 image" in fault


def test_an_esp32_runs_at_full_speed(tmp_path):
    assert play(tmp_path, [], 100, profile="esp32-cam").events("freq") == [(0, 240_000_000)]


@pytest.mark.parametrize(
    ("profile", "firmware"), [("openmv-h7", "4.5.9"), ("openmv-h7", "5.0.0"), ("esp32-cam", "0.6.0")]
)
def test_the_frame_is_the_cameras_own_buffer_and_dies_with_the_next(tmp_path, profile, firmware):
    bench = bench_with(tmp_path, pictures(), profile, firmware)
    bench.show(0)
    [facts] = run_on_board(bench, "direct", "examine(config)")
    is_esp32 = profile == "esp32-cam"
    assert facts == {"first": -128 if is_esp32 else 128, "is writable": not is_esp32, "after the next": 0}


@pytest.mark.parametrize(
    ("profile", "firmware", "statement", "error"),
    [
        ("openmv-h7", "4.5.9", "import csi", "ImportError"),
        ("openmv-h7", "4.7.0", "import csi; csi.CSI()", "AttributeError"),
        ("openmv-h7", "4.7.0", "import sensor; sensor.pixformat(sensor.GRAYSCALE)", "AttributeError"),
        ("openmv-h7", "5.0.0", "import csi; csi.CSI().set_pixformat(csi.GRAYSCALE)", "AttributeError"),
        ("openmv-h7", "5.0.0", "import csi; csi.CSI().snapshot()", "RuntimeError"),
        ("openmv-h7", "5.0.0", "import csi; csi.CSI().auto_exposure(False, 100)", "TypeError"),
        ("openmv-h7", "5.0.0", "import machine; machine.Pin('SW')", "ValueError"),
        ("openmv-h7", "5.0.0", "bytearray(320 * 240)", "MemoryError"),
        ("esp32-cam", "0.6.0", "import machine; machine.Pin(16)", "ValueError"),
        ("esp32-cam", "0.6.0", "import camera; camera.Camera()", "TypeError"),
        ("esp32-cam", "0.6.0", "board.open_camera(); board.open_camera()", "OSError"),
        ("esp32-cam", "0.5.0", "board.open_camera(); board._camera.aec_value = 5", "AttributeError"),
        (
            "esp32-cam",
            "0.6.1",
            "board.open_camera(); board._camera.deinit(); board._camera.init()",
            "OSError",
        ),
    ],
)
def test_the_fakes_refuse_what_the_real_ones_do(tmp_path, profile, firmware, statement, error):
    assert run_on_board(
        bench_with(tmp_path, {}, profile, firmware), "direct", f"attempt(config, {statement!r})"
    ) == [error]
