"""The serial commands. Each `_do_` method is one: it takes the rest of the line and gives the reply."""

import gc
import os
from binascii import b2a_base64

from ..viper import TYPE_CHECKING, const
from . import PROTOCOL, VERSION
from .checksum import seal
from .console import LONGEST_LINE
from .dispatcher import Dispatcher
from .faults import describe
from .selftest import self_test
from .settings import (
    NAMES,
    check_name,
    decoded,
    defaults,
    is_default,
    is_free_text,
    is_printable,
    owner_of,
    parse_value,
    shown_value,
)
from .unit import Unit

if TYPE_CHECKING:
    from collections.abc import Iterable

    from .settings import Settings

_PRESS = b"\x16T"
_RELEASE = b"\x16U"
_PIXELS_A_LINE = const(192)
_TAKE_NOTHING = ("info", "defaults", "snapshot", "scans", "selftest", "sweep", "view")
_LINES_A_TURN = const(8)
_CORE_FEATURES = ["removals", "view", "sweep", "repeat_after", "store", "uart", "signal"]


def _split(text: str) -> tuple[str, str]:
    """The first word in lower case, and the rest."""
    word, _, rest = text.strip().partition(" ")
    return word.lower(), rest.strip()


def _is_on(word: str) -> bool:
    if word.lower() not in ("on", "off"):
        raise ValueError("the command takes on or off")
    return word.lower() == "on"


class Commands:
    def __init__(self, unit: Unit, outputs: Dispatcher) -> None:
        self._unit, self._outputs = unit, outputs

    def serve(self) -> None:
        """Answers the commands that have come in."""
        unit = self._unit
        for _ in range(_LINES_A_TURN):
            line = unit.console.read_line()
            if line is None:
                return
            if line in (_PRESS, _RELEASE):
                self._do_trigger("on" if line == _PRESS else "off")
                continue
            try:
                for text in self._run(line):
                    unit.console.reply(text)
                    self._outputs.keep_alive()
                unit.console.reply("ok")
            except Exception as error:
                gc.collect()
                unit.console.reply("error " + describe(error))

    def _run(self, line: bytes) -> "Iterable[str]":
        if len(line) > LONGEST_LINE:
            raise ValueError("the line is over %d bytes" % LONGEST_LINE)
        words = line.lower().split(None, 2)
        is_set = len(words) == 3 and words[0] == b"set" and is_printable(words[1])
        if not (is_printable(line) or (is_set and is_free_text(words[1].decode()))):
            raise ValueError("the line is not printable ASCII")
        name, rest = _split(decoded(line))
        # Looked up in a list, since MicroPython keeps for ever each name that getattr is asked for.
        if "_do_" + name not in dir(self):
            known = sorted([method[4:] for method in dir(self) if method.startswith("_do_")])
            raise ValueError("unknown command; try " + ", ".join(known))
        if rest and name in _TAKE_NOTHING:
            raise ValueError("%s takes nothing after it" % name)
        return getattr(self, "_do_" + name)(rest) or ()

    def _do_ping(self, word: str) -> "Iterable[str]":
        yield "pong " + word

    def _do_info(self, _: str) -> "Iterable[str]":
        unit = self._unit
        try:
            stored = sum(1 for _ in unit.storage.store.scans())
            if unit.settings["store"] == "off":
                unit.faults.forget("store")  # no read will show that it has been mended
        except (OSError, ValueError) as error:
            unit.faults.report("store", error)
            stored = 0
        gc.collect()
        for fact in (
            ("version", VERSION),
            ("protocol", PROTOCOL),
            ("board", unit.board.name),
            ("camera", "%dx%d" % unit.camera.size if unit.camera.is_open else "none"),
            ("frames", unit.frames),
            ("reads", unit.presence.count),
            ("faults", unit.faults.count),
            ("stored", stored),
            ("free", gc.mem_free()),  # type: ignore[attr-defined]
            ("sensor", unit.board.sensor_name),
            ("exposure", "short" if unit.camera.exposure.is_ours else "camera"),
            ("micropython", os.uname().release),
            ("image", os.uname().version),
            ("machine", os.uname().machine),
            ("store", " ".join(unit.storage.store.paths)),
            ("features", " ".join(_CORE_FEATURES + unit.board.features)),
            ("titles", unit.title_list.count if unit.title_list else 0),
        ):
            yield "info %s %s" % fact
        if unit.board.card_features:
            yield "info on_card " + " ".join(unit.board.card_features)
        for absence in sorted(unit.board.absent_features.items()):
            yield "info lacks %s: %s" % absence
        for fault in unit.faults.standing.items():
            if fault[1]:
                yield "info fault %s: %s" % fault

    def _do_get(self, name: str) -> "Iterable[str]":
        for each in [name.lower()] if name else NAMES:
            check_name(each)
            yield "setting %s %s" % (each, shown_value(each, self._unit.settings[each]))

    def _do_set(self, rest: str) -> "Iterable[str]":
        name, text = _split(rest)
        if not text:
            raise ValueError('write set NAME VALUE, with "" for empty text')
        value = parse_value(name, text)
        if not is_default(name, value):
            self._unit.require(owner_of(name))
        # The file is read again, so that an edit made since the reset is not written over.
        settings = defaults()
        try:
            self._unit.storage.settings_file.load_into(settings, name)
        except ValueError as error:
            raise ValueError("%s. Correct the file, or replace it with `defaults`" % error)
        problems = list(self._unit.plan_pins(settings)[1].values())  # an edit of the file can leave some
        settings[name] = value
        for problem in self._unit.plan_pins(settings)[1].values():
            if problem not in problems:
                raise ValueError(problem)
        if name == "store" and value == "on":
            self._unit.storage.store.prepare()
        self._save(settings)
        return self._do_get(name)

    def _do_defaults(self, _: str) -> None:
        self._save(defaults())

    def _save(self, settings: "Settings") -> None:
        self._unit.storage.settings_file.save(settings)
        if self._unit.plan_pins(settings) != self._unit.board.pins:
            self._outputs.close()  # all let go of their pins first, and open again in the loop's next turn
        self._unit.apply(settings)
        self._outputs.follow_settings()
        self._unit.faults.clear("settings")

    def _do_trigger(self, word: str) -> None:
        if _is_on(word or "on"):
            self._unit.trigger.press(self._unit.settings["trigger_ms"])
        else:
            self._unit.trigger.release()

    def _do_signal(self, word: str) -> None:
        if word.lower() not in ("good", "bad"):
            raise ValueError("the command takes good or bad")
        is_good = word.lower() == "good"
        self._outputs.signal(is_good)
        display = self._outputs.find("display")
        if display:
            display.show_verdict(is_good)

    def _do_titles(self, rest: str) -> None:
        unit, outputs = self._unit, self._outputs
        unit.require("titles")
        if not unit.has_list:
            unit.has_list = True
            outputs.follow_settings()
        titles = outputs.find("titles")
        if not titles:
            raise OSError(unit.faults.standing.get("titles") or "the list cannot be opened just now")
        try:
            titles.obey(*_split(rest))
        finally:
            if not titles.is_needed():
                unit.has_list = False
                outputs.follow_settings()

    def _do_checked(self, word: str) -> None:
        self._unit.console.is_checked = _is_on(word)

    def _do_removals(self, word: str) -> None:
        self._unit.console.tells_removals = _is_on(word)

    def _do_view(self, _: str) -> "Iterable[str]":
        presence, settings = self._unit.presence, self._unit.settings
        for code in presence.codes.values():
            read = code.read
            away_ms = -1 if presence.is_interrupted else max(code.away_ms, -1)
            yield seal(
                "seen %d %d %d %d %d %d" % (code.number, read.ref, read.x, read.y, read.corrected, away_ms)
            )
        state = "complete" if presence.is_complete() else "partial"
        yield seal("view %d %s" % (len(presence.codes), "off" if settings["mode"] == "trigger" else state))

    def _do_focus(self, word: str) -> None:
        self._unit.is_focusing = _is_on(word)

    def _do_snapshot(self, _: str) -> "Iterable[str]":
        camera = self._unit.camera
        camera.start_afresh()
        pixels = memoryview(camera.capture())
        yield seal("snapshot %d %d" % camera.size)
        for offset in range(0, len(pixels), _PIXELS_A_LINE):
            text = b2a_base64(pixels[offset : offset + _PIXELS_A_LINE]).decode().strip()
            yield seal("pixels %d %s" % (offset, text))

    def _do_scans(self, _: str) -> "Iterable[str]":
        store = self._unit.storage.store
        count = 0
        for scan in store.scans():
            count += 1
            yield seal("scan %d %d" % scan)
        yield seal("scans %d %s" % (count, store.receipt()))

    def _do_erase(self, receipt: str) -> "Iterable[str]":
        count = self._unit.storage.store.erase(receipt)
        if count:
            self._unit.faults.clear("store")
        yield "erased %d" % count

    def _do_selftest(self, _: str) -> "Iterable[str]":
        return self_test(self._unit.camera)

    def _do_sweep(self, _: str) -> "Iterable[str]":
        return ["sweep %d %d %d" % result for result in self._unit.camera.sweep()]
