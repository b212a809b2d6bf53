import pytest

from host_tests.device.rig import A, visits
from host_tests.handheld.helpers import XIAO, screen, screen_at
from spotscan.device.pins import plan_pins
from spotscan.device.settings import defaults
from spotscan.tools.flashing.payload import MODELS, REAL_MODELS
from spotscan.tools.virtual import PROFILES


def problems(model, **settings):
    return list(plan_pins(MODELS[model], defaults() | settings)[1].values())


@pytest.mark.parametrize("model", REAL_MODELS)
def test_the_free_pins_are_the_vendors_and_the_usual_ones_never_clash(model):
    assert set(MODELS[model]["free_pins"]) <= set(PROFILES[model]["pins"])
    assert problems(model, buzzer="passive", lamp="on", uart="9600") == []
    for pin in set(PROFILES[model].get("camera_pins", ())) - {-1}:
        assert problems(model, lamp_pin=str(pin)) == [f"lamp_pin: the camera uses pin {pin}"]


@pytest.mark.parametrize(
    ("model", "settings", "problem"),
    [
        ("openmv-ae3", {"lamp_pin": "p6"}, "pin P6 is a 1.8 V pin, which 3.3 V would damage"),
        ("nicla-vision", {"button_pin": "pc4"}, "pin PC4 is a 1.8 V pin"),
        ("nicla-vision", {"display": "sh1106"}, "button and sda would share pin SDA"),
        ("nicla-vision", {"sda_pin": "d3"}, "pin D3 cannot carry I2C"),
        ("esp32-cam", {"display": "sh1106", "buzzer": "active"}, "buzzer and scl would share pin 14"),
        ("esp32-cam", {"scl_pin": "12"}, "a pull-up on pin 12 stops the board from starting"),
        ("esp32-cam", {"led_pin": "gpio16"}, "pin 16 belongs to the PSRAM"),
        ("xiao-esp32s3", {"button_pin": "5", "uart": "9600"}, "button and uart would share pin 5"),
        ("xiao-esp32s3", {"lamp_pin": "d6"}, "pin D6 is not free on this board; choose from 1 (D0), 2 (D1)"),
        ("xiao-esp32s3", {"lamp_pin": "21"}, "pin 21 is not free"),
        ("freenove-s3", {"button_pin": "2"}, "button and led would share pin 2"),
        ("openmv-h7", {"uart_pin": "p9"}, "this board's UART cannot be moved"),
        ("openmv-h7", {"buzzer": "passive", "buzzer_pin": "p6"}, "a passive buzzer needs pin P7"),
    ],
)
def test_a_pin_that_will_not_do_is_named(model, settings, problem):
    [found] = problems(model, **settings)
    assert problem in found


@pytest.mark.parametrize(
    ("model", "name", "word", "entry"),
    [
        ("esp32-cam", "buzzer", "io12", 12),
        ("esp32-cam", "led", "33", (33, 0)),
        ("xiao-esp32s3", "lamp", "d2", 3),
        ("xiao-esp32s3", "lamp", "d10", 9),
        ("nicla-vision", "button", "d3", "D3"),
    ],
)
def test_a_pin_may_be_named_as_it_is_printed_on_the_board(model, name, word, entry):
    entries, problems = plan_pins(MODELS[model], defaults() | {f"{name}_pin": word})
    assert (entries[name], problems) == (entry, {})


@pytest.mark.slow
def test_pins_move_at_once_and_are_kept(play):
    moves = ["buzzer_pin D2", "led_pin GPIO9", "lamp_pin 2", "uart_pin 6", "scl_pin 4"]
    settings = "buzzer = active\nlamp = on\nuart = 9600\ndisplay = ssd1306"
    events = [(1000, "send", f"set {move}") for move in moves]
    first = play(events + visits("A", start=3000), 5000, settings=settings, **XIAO)
    for run in first, play(visits("A", start=3000), 5000, **XIAO):
        assert not run.lines("# error") + run.lines("# fault")
        assert len(run.pulses("pin 3")) == len(run.pulses("pin 9")) == 1 and not run.times("pin 21", 2000)
        assert run.pulses("pin 2")[-1][1] > 3000 and run.sent("uart") == b"%d\r\n" % A
        assert run.events("uart pins")[-2][1] == {"tx": 6, "rx": 5}
        assert run.events("i2c pins")[-1][1] == [4, 8] and screen_at(run, 4900) == screen(str(A))


def test_a_clash_is_refused_and_changes_nothing_until_a_part_is_moved(play):
    commands = ["set buzzer active", "get buzzer", "set buzzer_pin 12", "set buzzer active"]
    events = [(1000, "send", command) for command in commands]
    run = play(events + visits("A", start=2000), 3500, settings="display = ssd1306", profile="esp32-cam")
    assert [line[:41] for line in run.lines("# error")] == ["# error buzzer and scl would share pin 14"]
    assert run.lines("# setting")[0] == "# setting buzzer off" and len(run.pulses("pin 12")) == 1


@pytest.mark.slow
def test_a_harmful_pin_in_the_file_is_never_driven_and_can_be_mended(play):
    events = [*visits("A"), (2500, "send", "set led on"), (2600, "send", "set lamp_pin default")]
    run = play(events, 3500, settings="lamp = on\nlamp_pin = P7", profile="openmv-ae3")
    assert run.lines("# fault") == ["# fault lamp: lamp_pin: pin P7 is a 1.8 V pin, which 3.3 V would damage"]
    assert run.refs == [A] and not run.lines("# error") and run.pulses("pin P3")


@pytest.mark.slow
def test_a_nicla_can_give_its_buttons_pin_to_the_display(play):
    run = play([], 2500, settings="button_pin = none\ndisplay = ssd1306", profile="nicla-vision")
    assert not run.lines("# fault") and screen_at(run, 2400) == screen("Ready")
