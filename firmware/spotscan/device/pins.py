"""Works out which pin each part gets from the settings, and which parts cannot have theirs."""

from ..viper import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from .settings import Settings

# A pin's setting without its "_pin", and the part that it belongs to. Of two that clash, the first keeps it.
_PARTS = (
    ("button", "button"),
    ("led", "led"),
    ("buzzer", "buzzer"),
    ("lamp", "lamp"),
    ("uart", "uart"),
    ("scl", "display"),
    ("sda", "display"),
)


def plan_pins(model: "dict[str, Any]", settings: "Settings") -> "tuple[dict[str, Any], dict[str, str]]":
    """The entries that replace the model's, and the reason for each part that cannot be used."""
    entries: dict[str, Any] = {}
    problems: dict[str, str] = {}
    holders: dict[object, str] = {}
    for name, part in _PARTS:
        word = settings[name + "_pin"]
        try:
            if word != "default":
                entries[name] = _entry(model, name, _pin(model, name, word), settings)
            if part in ("button", "led") or settings[part] != "off":
                _claim(holders, name, _pins_of(model, name, entries.get(name, model[name])))
        except ValueError as error:
            problems[part] = problems.get(part) or str(error)
    if "led" in entries and model["error_led"] == model["led"]:
        entries["error_led"] = entries["led"]
    return entries, problems


def _pin(model: "dict[str, Any]", name: str, word: str) -> "int | str | None":
    if word == "none" and name == "button":
        return None
    labels = model.get("pin_labels", {})
    pin = labels.get(word.upper()) or _named_pin(word)
    if name == "led" and pin == model["led"][0] and isinstance(pin, int):
        return pin  # the board's own LED, which no other part may have
    camera = model.get("camera", {})
    if pin in list(camera.values()) + camera.get("data_pins", []):
        raise ValueError("%s_pin: the camera uses pin %s" % (name, pin))
    for pins, reason in model.get("barred_pins", ()):
        if pin in pins:
            raise ValueError("%s_pin: pin %s %s" % (name, pin, reason))
    if pin not in model["free_pins"]:
        names = {labels[label]: "%d (%s)" % (labels[label], label) for label in labels}
        choices = ", ".join([names.get(each, str(each)) for each in model["free_pins"]])
        raise ValueError("%s_pin: pin %s is not free on this board; choose from %s" % (name, pin, choices))
    if pin == model.get("pin_low_at_boot") and name in ("scl", "sda", "uart"):
        raise ValueError("%s_pin: a pull-up on pin %s stops the board from starting" % (name, pin))
    if name in ("scl", "sda") and pin not in model.get("i2c_pins", (pin,)):
        raise ValueError("%s_pin: pin %s cannot carry I2C" % (name, pin))
    return pin


def _named_pin(word: str) -> "int | str":
    for prefix in ("", "io", "gpio"):
        if word.startswith(prefix) and word[len(prefix) :].isdigit():
            return int(word[len(prefix) :])
    return word.upper()


def _entry(model: "dict[str, Any]", name: str, pin: "int | str | None", settings: "Settings") -> object:
    """The pin, in the form that boards/models.py has for that part."""
    usual = model[name]
    if name == "led":
        return usual if pin == usual[0] else (pin, 1)
    if name == "uart":
        if not usual[1]:
            raise ValueError("uart_pin: this board's UART cannot be moved")
        return usual[0], dict(usual[1], tx=pin)
    if name == "buzzer" and settings[name] == "passive" and "tone" in model and pin != usual:
        raise ValueError("buzzer_pin: on this board a passive buzzer needs pin %s" % usual)
    return pin


def _pins_of(model: "dict[str, Any]", name: str, entry: "Any") -> list[object]:
    if name == "uart":
        return list(entry[1].values()) + list(model.get("uart_pins", ()))
    if name == "led":
        return [] if isinstance(entry, str) else [entry[0]]
    return [] if entry is None else [entry]


def _claim(holders: dict[object, str], name: str, pins: list[object]) -> None:
    for pin in pins:
        if pin in holders:
            raise ValueError(
                "%s and %s would share pin %s; move one with its _pin setting, or switch it off"
                % (holders[pin], name, pin)
            )
        holders[pin] = name
