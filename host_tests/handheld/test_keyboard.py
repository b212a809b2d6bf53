import ctypes
import ctypes.util

import pytest
from hidtools.hid import ReportDescriptor

from host_tests.device.rig import A, B, visits
from host_tests.handheld.helpers import XIAO, typed
from spotscan.device.keys import reports_for, untypable
from spotscan.tools.virtual.typist import Typist

PRINTABLE = bytes(range(0x20, 0x7F))
# Linux's number for each key, from the key with HID usage 4 on, and for some later ones.
LINUX_KEYS = [30, 48, 46, 32, 18, 33, 34, 35, 23, 36, 37, 38, 50, 49, 24, 25, 16, 19, 31, 20, 22, 47, 17, 45]
LINUX_KEYS += [21, 44, *range(2, 12), 28, 1, 14, 15, 57, 12, 13, 26, 27, 43, 43, 39, 40, 41, 51, 52, 53, 58]
KEYS = dict(enumerate(LINUX_KEYS, 4))
KEYS |= dict(enumerate([69, 98, 55, 74, 78, 96, 79, 80, 81, 75, 76, 77, 71, 72, 73, 82, 83, 86], 0x53))
MODIFIERS = {0x02: 42, 0x40: 100}


def through_xkb(reports, layout, locks):
    """The text that libxkbcommon makes of the reports, with those lock keys pressed beforehand."""
    if not (name := ctypes.util.find_library("xkbcommon")):
        pytest.skip("needs Debian's libxkbcommon0")
    xkb = ctypes.CDLL(name)
    for function in (xkb.xkb_context_new, xkb.xkb_keymap_new_from_names, xkb.xkb_state_new):
        function.restype = ctypes.c_void_p
    names = (ctypes.c_char_p * 5)(b"evdev", b"pc105", layout.encode(), b"", b"")
    keymap = xkb.xkb_keymap_new_from_names(ctypes.c_void_p(xkb.xkb_context_new(0)), names, 0)
    state = ctypes.c_void_p(xkb.xkb_state_new(ctypes.c_void_p(keymap)))
    text, held = "", []
    for report in [each for key in locks for each in (bytes([0, 0, key]), bytes(3))] + reports:
        down = [key for bit, key in MODIFIERS.items() if report[0] & bit]
        down += [KEYS[key] for key in report[2:] if key]
        for key in held:
            xkb.xkb_state_update_key(state, key + 8, 0)
        for key in down:
            text += chr(xkb.xkb_state_key_get_utf32(state, key + 8)).strip("\0")
            xkb.xkb_state_update_key(state, key + 8, 1)
        held = down
    return text.replace("\r", "\n")


@pytest.mark.parametrize("lights", range(4))
@pytest.mark.parametrize(
    ("layout", "pc", "text"),
    [
        ("us", "us", PRINTABLE),
        ("azerty", "fr", PRINTABLE.translate(None, b"`~")),
        ("keypad", "us", PRINTABLE),
        ("keypad", "cz", b"0123456789/*-+"),
    ],
)
def test_real_layouts_and_the_virtual_pc_give_the_text_back(layout, pc, text, lights):
    text += b"\t\x1b\r\n\r\r\n\n"
    reports = reports_for(text, layout, lights)
    wanted = text.decode().replace("\r\n", "\n").replace("\r", "\n")
    assert through_xkb(reports, pc, [0x53] * (lights & 1) + [0x39] * (lights >> 1)) == wanted
    typist = Typist(layout)
    typist.lights = 1
    assert "".join(map(typist.take, reports)) == wanted
    assert not untypable(text, layout)


def test_hid_tools_takes_the_descriptor_and_the_reports_for_a_keyboards(play):
    run = play(visits("A"), 2500, settings='keyboard = azerty\nsuffix = ""', **XIAO)
    descriptor = ReportDescriptor.from_bytes(list(run.sent("report descriptor")))
    [keys], [lights] = descriptor.input_reports.values(), descriptor.output_reports.values()
    assert (keys.application_name, keys.size, lights.size) == ("Keyboard", 8, 1)
    assert [field.usage_name for field in lights][:2] == ["Num Lock", "Caps Lock"]
    told = [descriptor.format_report(list(bytes.fromhex(report))) for _, report in run.events("keys")]
    for digit, press, release in zip(str(A), told[1::2], told[2::2], strict=True):
        assert "LeftShift: 1" in press and f"'{digit} and " in press
        assert ": 1" not in release and " and " not in release


@pytest.mark.parametrize("layout", ["us", "azerty", "keypad"])
@pytest.mark.parametrize("lights", [0, 3])
@pytest.mark.slow
def test_each_ref_is_typed_once_between_two_frames_and_the_locks_end_as_they_were(play, layout, lights):
    settings = f'keyboard = {layout}\nprefix = "Qz:"\nformat = json'
    run = play([(0, "locks", lights), *visits("A", "B")], 4500, settings=settings, **XIAO)
    assert typed(run, layout) == f"Qz:{A}\nQz:{B}\n" and not run.lines("# fault")
    assert run.events("lock lights")[-1][1] == lights
    first, *_, last = run.times("keys", end=3000)
    assert not run.times("scan", first + 1, last)


@pytest.mark.slow
def test_a_card_that_is_in_view_at_the_start_is_typed(play):
    assert typed(play([(0, "show", "A")], 2000, settings="keyboard = us")) == f"{A}\n"


@pytest.mark.parametrize(("state", "faults"), [("absent", 0), ("asleep", 1)])
@pytest.mark.slow
def test_a_read_with_no_pc_is_not_typed_later(play, state, faults):
    events = [(900, "pc", state), *visits("A", "B", each=6000), (6000, "pc", "reading")]
    run = play(events, 8500, settings="keyboard = us")
    assert typed(run) == f"{B}\n" and len(run.lines("# fault typing: the PC takes no keys")) == faults


@pytest.fixture
def in_mid_ref(play):
    """A moment at which a key is down."""
    return play(visits("A"), 2000, settings="keyboard = us").times("keys")[7] + 1


@pytest.mark.slow
def test_a_pc_that_stalls_in_a_ref_gets_the_rest_before_the_next(play, in_mid_ref):
    events = [*visits("A", "B"), (in_mid_ref, "pc", "asleep"), (3500, "pc", "reading")]
    assert typed(play(events, 6000, settings="keyboard = us")) == f"{A}\n{B}\n"


@pytest.mark.slow
def test_a_bus_reset_in_a_ref_is_a_fault_and_gives_no_enter(play, in_mid_ref):
    run = play([*visits("A"), (in_mid_ref, "fault", ("usb reset", 1))], 3000, settings="keyboard = us")
    assert typed(run) == str(A)[:4] and "in the middle of a ref" in run.lines("# fault typing")[0]


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["console", "keys"])
def test_a_lack_of_memory_loses_no_ref_and_leaves_no_key_down(play, moment):
    events = [(900, "starve", (moment, 500)), *visits("A", "B", each=4000)]
    assert typed(play(events, 6500, settings="keyboard = us")) == f"{A}\n{B}\n"


@pytest.mark.slow
def test_what_the_layout_lacks_is_left_out_and_reported(play):
    run = play(visits("A"), 2000, settings='keyboard = azerty\nprefix = "\\x02~"')
    assert typed(run, "azerty") == f"{A}\n"
    assert run.lines("# fault") == [
        '# fault typing: the azerty layout cannot type "\\x02~", so it is left out'
    ]


def test_holding_the_button_at_a_reset_starts_without_it(play):
    events = [(0, "button", True), (500, "button", False), *visits("A")]
    run = play(events, 2500, settings="keyboard = us", **XIAO)
    assert run.refs == [A] and not run.events("usb active") and run.lines("# note the button was held")


@pytest.mark.slow
def test_the_port_drops_once_and_only_after_the_reply_to_set(play):
    commands = [(1000, "send", "set keyboard us"), (2000, "send", "set keyboard azerty")]
    events = [*commands, *visits("A", "B", start=3000), (4500, "send", "set keyboard off")]
    run = play(events, 6500, **XIAO)
    replied = next(time for time, line in run.timed_lines if line == "# ok")
    [dropped] = run.times("usb active")
    assert dropped >= replied + 400 and typed(run, "azerty") == f"{A}\n"


@pytest.mark.parametrize(
    ("profile", "firmware", "reason"),
    [
        ("esp32-cam", None, "only an ESP32-S3"),
        ("openmv-h7-plus", None, "only an ESP32-S3"),
        ("xiao-esp32s3", "0.5.0", "MicroPython 1.27"),
    ],
)
@pytest.mark.slow
def test_other_boards_refuse_it_and_say_why(play, profile, firmware, reason):
    run = play([(500, "send", "set keyboard us")], 1500, profile=profile, firmware=firmware)
    assert reason in run.lines("# error")[0] and not run.events("usb active")
