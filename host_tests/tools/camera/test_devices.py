"""FFmpeg's input devices are stood in for, with the errors of its v4l2.c, avfoundation.m and dshow.c."""

import errno
from types import SimpleNamespace

import av
import pytest
from av.device import DeviceInfo

from host_tests.tools.video.films import view, write_video
from spotscan.tools.camera import devices, feed
from spotscan.tools.camera.devices import Device
from spotscan.tools.camera.inputs import Absent
from spotscan.tools.errors import UserError

open_file = av.open


@pytest.fixture
def computer(monkeypatch):
    """`cameras` maps each address to an error number, or to a function of the options that gives one."""
    computer = SimpleNamespace(cameras={}, listed=[], container=lambda: "open", opened=None)

    def open_device(address, _mode, device, options):
        camera = computer.cameras.get(address, errno.ENOENT)
        av.error.err_check(-(camera(options) if callable(camera) else camera))
        computer.opened = device, address, options
        return computer.container()

    monkeypatch.setattr(av, "open", open_device)
    monkeypatch.setattr(av, "enumerate_input_devices", lambda _: computer.listed)
    monkeypatch.setattr(devices.glob, "glob", lambda _: list(computer.cameras))
    return computer


def test_the_first_camera_is_the_first_node_that_gives_video(computer):
    computer.cameras = {"/dev/video10": 0, "/dev/video2": 0, "/dev/video1": errno.ENODEV}
    Device(None, "linux").open()
    device, address, options = computer.opened
    assert (device, address, options["input_format"]) == ("v4l2", "/dev/video2", "mjpeg")


def test_a_camera_without_mjpeg_is_opened_raw(computer):
    computer.cameras = {"/dev/video3": lambda options: errno.EINVAL * ("input_format" in options)}
    Device("3", "linux").open()
    assert computer.opened[2]["video_size"] == "1280x720"


@pytest.mark.parametrize(
    ("cameras", "choice", "advice", "is_waited_for"),
    [
        ({}, None, "no camera found. Plug it in", True),
        ({"/dev/video0": 0}, "1", "there is no camera 1", True),
        ({"/dev/video0": errno.EBUSY, "/dev/video2": 0}, None, "busy. Close the program", False),
        ({"/dev/video0": errno.EACCES}, "/dev/video0", "usermod -aG video", False),
        ({"/dev/video0": errno.EINVAL}, None, "rpicam-vid", True),
    ],
)
def test_linux_says_what_to_do(computer, cameras, choice, advice, is_waited_for):
    computer.cameras = cameras
    with pytest.raises(UserError, match=advice) as raised:
        Device(choice, "linux").open()
    assert isinstance(raised.value, Absent) == is_waited_for


def test_windows_numbers_its_cameras_and_falls_back_to_their_own_mode(computer):
    kinds = {"microphone": "audio", "front": "video", "back": "video"}
    computer.listed = [DeviceInfo(f"@{name}", name, False, [kind]) for name, kind in kinds.items()]
    computer.cameras = {"video=@back": lambda options: errno.EIO * ("video_size" in options)}
    camera = Device("1", "win32")
    camera.open()
    assert (computer.opened[0], camera.name) == ("dshow", "back")


def test_macos_never_takes_a_screen_for_a_camera(computer):
    computer.listed = [DeviceInfo("0", "Capture screen 0", False, ["video"])]
    computer.cameras = {"0": errno.EIO}
    with pytest.raises(Absent):
        Device(None, "darwin").open()
    computer.listed = [DeviceInfo("0", "FaceTime HD Camera", False, ["video"])]
    with pytest.raises(UserError, match="Privacy & Security"):
        Device(None, "darwin").open()


def test_an_unplugged_camera_is_opened_again_even_if_it_is_forbidden_at_first(
    computer, tmp_path, monkeypatch
):
    with monkeypatch.context() as real:
        real.setattr(av, "open", open_file)
        clip = write_video(tmp_path / "raw.avi", [view()] * 2, "rawvideo", "yuyv422")
    outcomes = iter([0, *[errno.ENOENT] * 3, *[errno.EACCES] * 3])
    computer.cameras = {"/dev/video0": lambda _: next(outcomes, 0)}
    computer.container = lambda: open_file(str(clip))
    monkeypatch.setattr(feed, "_RETRY_SECONDS", 0.01)
    messages = []
    for frame in feed.live_frames(Device("0", "linux"), messages.append, lambda: None):
        if frame and len(messages) > 4:
            break
    starts = ["listening on", "lost", "waiting: there is no", "waiting: no permission", "listening on"]
    assert all(map(str.startswith, messages, starts)), messages
