"""What the tests of the list, the display and the keyboard share."""

import base64
import hashlib
import random
import time

from PIL import Image

from host_tests.device.rig import A, B
from host_tests.tools.stand_ins import PATIENCE_SECONDS
from spotscan.device.checksum import seal
from spotscan.device.screen import layout
from spotscan.device.screen.oled import PAGES
from spotscan.tools.library.catalog import Entry
from spotscan.tools.library.title_list import build_list
from spotscan.tools.virtual.oled import HEIGHT, WIDTH, Controller
from spotscan.tools.virtual.typist import Typist

XIAO = {"profile": "xiao-esp32s3"}
ORDERS = [Entry(A, "spotify:track:" + "a" * 22, "Café del Mar"), Entry(B, "spotify:album:" + "b" * 22, "")]


def many_entries(count):
    refs = random.Random(count).sample(range(2**37), count)
    return [Entry(ref, f"spotify:track:{ref:022d}", f"Song número {ref} by somebody") for ref in refs]


def put_list(folder, entries=ORDERS):
    path = folder / "flash" / "spotscan.lst"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(build_list(entries))
    return path


def transfer(content):
    """The commands that send a list."""
    pieces = [(at, base64.b64encode(content[at : at + 90]).decode()) for at in range(0, len(content), 90)]
    return [
        f"titles begin {len(content)}",
        *(seal(f"titles data {at} {text}") for at, text in pieces),
        f"titles end {hashlib.sha256(content).hexdigest()}",
    ]


def finished(generator):
    """What it returns."""
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


def drawn(*parts):
    strips = [strip for part in parts for strip in part if strip]
    picture = Image.new("1", (WIDTH, HEIGHT))
    for page in range(PAGES):
        pixels = bytearray(WIDTH)
        for strip in strips:
            finished(strip.draw(page, pixels))
        for x, byte in enumerate(pixels):
            for row in range(8):
                picture.putpixel((x, 8 * page + row), 255 * ((byte >> row) & 1))
    return picture


def screen(text, top="", seen="", stored="", is_inverted=False):
    heading = layout.heading(top, is_inverted) if top else []
    return drawn(heading, layout.counts(seen, stored), layout.body(text))


def screen_at(run, moment, controller="ssd1306", powered_since=0):
    model = Controller(controller)
    for when, data in run.events("i2c"):
        if powered_since <= when <= moment:
            model.take(bytes.fromhex(data))
    return model.picture()


def typed(run, layout="us"):
    """The text that the PC got. No key may be down at the end."""
    typist, text = Typist(layout), ""
    for _, what, value in run.log:
        if what == "lock lights":
            typist.lights = value
        elif what == "keys":
            text += typist.take(bytes.fromhex(value))
    assert not typist.keys_down
    return text


def shows(path, picture):
    with Image.open(path) as enlarged:
        return enlarged.resize(picture.size).tobytes() == picture.tobytes()


def await_true(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)
