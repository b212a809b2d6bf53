"""The soak's list, display and keyboard: their settings, their own troubles, and what must hold of them."""

from host_tests.handheld.helpers import many_entries, put_list, transfer, typed
from spotscan.tools.library.catalog import Entry
from spotscan.tools.library.title_list import build_list
from spotscan.tools.link.port import unseal

_EVERYWHERE = "\nverify = list\ndisplay = ssd1306\n"
SETTINGS = {
    "openmv-h7": _EVERYWHERE,
    # Its six pins carry the buzzer, the UART's two lines and the display's two, which leaves the lamp.
    "esp32-cam": _EVERYWHERE + "button_pin = none\nbuzzer_pin = 12\nuart_pin = 13\n",
    "xiao-esp32s3": _EVERYWHERE + "keyboard = azerty\n",
}
FAILURES = ("wrong verdicts", "mistyped", "not typed")

_TROUBLE_MS = 37_000  # between two troubles


def _is_listed(ref, refs):
    return refs.index(ref) % 2 == 0


def prepare(folder, rng, refs, length):
    """Puts every other ref on the board's list, and gives the events."""
    entries = [
        Entry(ref, "text", f"Pièce nº {ref} " * (1 + ref % 5)) for ref in refs if _is_listed(ref, refs)
    ]
    put_list(folder, entries + many_entries(200))
    sending = transfer(build_list(entries))
    events = []
    for start in range(_TROUBLE_MS, length - _TROUBLE_MS, _TROUBLE_MS):
        start -= (start % 4000) - 3000  # in the pause between two codes, as a transfer stops the scanning
        match rng.choice(["display", "list", "half a list", "locks"]):
            case "display":
                events += [(start, "display", rng.choice(["absent", "stuck"]))]
                events += [(start + rng.randrange(9000), "display", "present")]
            case "list":
                events += [(start, "send", line) for line in sending]
            case "half a list":
                events += [(start, "send", line) for line in sending[:3]]
            case "locks":
                events.append((start, "locks", rng.randrange(4)))
    return events


def judge(run, refs):
    matches = [words for words in map(unseal, run.lines("# match")) if words]
    counts = {
        "verdicts": len(matches),
        "wrong verdicts": sum((word == "yes") != _is_listed(int(ref), refs) for _, ref, word in matches),
    }
    if not run.events("usb active"):
        return counts
    lines = typed(run, "azerty").splitlines()
    reads = [bytes.fromhex(line).decode().strip() for _, line in run.events("uart")]
    remaining = iter(reads)
    return counts | {
        "typed": len(lines),
        "mistyped": sum(line not in remaining for line in lines),  # each is a read, in order and once
        "not typed": len(reads) - len(lines),
    }
