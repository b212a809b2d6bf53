"""Fitting the firmware to an H7's disk: deflated files, features on the SD card, and features left out."""

import pytest

from host_tests.device.rig import A
from host_tests.tools.virtual.running import frames, mpremote, next_refs
from spotscan.device.store import STORE_BYTES
from spotscan.tools.cli.commands import flash
from spotscan.tools.flashing import features, fitting, install, payload
from spotscan.tools.flashing.blocks import blocks_of, folder_blocks, parents
from spotscan.tools.flashing.identify import identify
from spotscan.tools.flashing.repl import raw_repl
from spotscan.tools.link.port import Link
from spotscan.tools.virtual import VirtualBoard
from spotscan.tools.virtual.board_files import has_native_code

H7 = "openmv-h7"
H7_DISK_BYTES = 113_664  # what is left for files, once it is formatted
SECOND_RELEASE_BYTES = 98_304  # its install with main.py, in whole sectors

needs_native_code = pytest.mark.skipif(not has_native_code(), reason="this MicroPython loads no native code")


def layout_for(blocks, has_card=False, can_unpack=True, architecture="armv7m"):
    package = payload.compiled_package(H7, architecture)
    return fitting.fit(H7, architecture, package, fitting.Room(blocks, 512, can_unpack, has_card))


def blocks_taken(layout):
    folders = folder_blocks(parents(layout.files), layout.files, 512)
    return blocks_of(map(len, layout.files.values()), 512) + folders


@pytest.fixture
def optional_signals(monkeypatch):
    """Makes two outputs the only optional features. The first is too large to stay in one block."""
    for name in list(features.FEATURES):
        monkeypatch.delitem(features.FEATURES, name)
    monkeypatch.setitem(features.FEATURES, "signals", features.Feature(("device/outputs/signals.py",)))
    store = features.Feature(("device/outputs/store.py",), builds_on=("signals",))
    monkeypatch.setitem(features.FEATURES, "store", store)


@pytest.mark.slow
def test_an_h7_has_room_for_every_feature_that_it_can_use_but_one_that_goes_on_its_card():
    unsupported = features.unsupported(payload.MODELS[H7])
    assert fitting.fit_empty_disk(H7, "armv7m").absent.keys() - unsupported.keys() <= {"silhouette"}
    blocks = (H7_DISK_BYTES // 512) - fitting.data_blocks(512, lambda _: False)
    for owners_blocks in range(0, 12, 2):
        assert layout_for(blocks - owners_blocks, has_card=True).absent == unsupported


def test_a_feature_is_left_out_of_a_heap_that_is_too_small_for_it():
    package = payload.compiled_package(H7, "armv7m")
    layout = fitting.fit(H7, "armv7m", package, fitting.Room(10**6, 512, True, True, heap_bytes=293_000))
    assert "OpenMV firmware 4.8" in layout.absent["silhouette"]
    assert "silhouette" not in map(features.feature_of, layout.files)


@pytest.mark.slow
def test_other_boards_and_an_image_that_cannot_unpack_get_plain_files():
    assert not [name for name in layout_for(10**6, can_unpack=False).files if name.endswith(".mpz")]
    assert fitting.fit_empty_disk("esp32-cam", "xtensawin").files == payload.compiled_package(
        "esp32-cam", "xtensawin"
    )


@pytest.mark.slow
def test_with_less_room_a_feature_goes_on_the_card_or_takes_others_out_with_it(optional_signals):
    whole = blocks_taken(layout_for(10**6))
    assert layout_for(whole).describe() == ["On the board's disk: signals, store"]
    assert list(layout_for(whole - 1).absent) == ["store"]
    assert layout_for(whole - 2, has_card=True).on_card == ["signals"]
    without = layout_for(whole - 2)
    assert list(without.absent) == ["signals", "store"]
    assert without.describe()[1].startswith("Left out store: it needs signals, and there was no room")
    assert not [name for name in without.files if features.feature_of(name)]


@pytest.mark.slow
@needs_native_code
def test_a_feature_on_the_card_works_and_is_missed_by_name(spotscan, home, monkeypatch, optional_signals):
    room = fitting.Room(blocks_taken(layout_for(10**6, architecture="x64")) - 2, 512, True, True)
    monkeypatch.setattr(flash, "measure_room", lambda *_: room)
    (home / "card/spotscan-code").mkdir(parents=True)
    (home / "card/spotscan-code/0000.mpz").write_text("from another release")
    with VirtualBoard(
        frames("A"), blank=True, profile=H7, flash=home / "flash", sd_card=home / "card"
    ) as board:
        status, out, _ = spotscan("flash", "--port", board.port)
        assert (status, "On the SD card, which they need: signals\nLeft out store: there" in out) == (0, True)
        with Link(board.port) as link:
            info = link.command("info")
        assert "# info on_card signals" in info
        assert [line[:19] for line in info if line.startswith(("# info lacks", "# info fault "))] == [
            "# info lacks store:"
        ]
        assert "no room for it" in spotscan("settings", "store", "on", "--port", board.port).err
        assert "unpacking" not in mpremote(board.port, "resume", "eval", "__import__('os').listdir('/')")
    assert len(list((home / "card/spotscan-code").iterdir())) == 1
    with (
        VirtualBoard(frames("A"), blank=True, profile=H7, flash=home / "flash") as board,
        Link(board.port) as link,
    ):
        assert next_refs(link, 1) == [A]
        assert any(line.startswith("# info lacks signals: it is on the SD") for line in link.command("info"))


@pytest.mark.slow
def test_an_upgrade_fits_on_a_disk_that_a_release_has_filled_and_leaves_the_stores_room():
    fill = f"""
import os
def write(name, size):
    with open(name, "wb") as file:
        file.write(bytes(size % 512))
        for _ in range(size // 512):
            file.write(bytes(512))
def free():
    return os.statvfs("/flash")[0] * os.statvfs("/flash")[3]
write("larger than a real one", free() - {H7_DISK_BYTES})
for folder in "lib", "lib/spotscan":
    os.mkdir(folder)
write("lib/spotscan/old.mpy", {SECOND_RELEASE_BYTES})
write("main.py.bak", free() - {STORE_BYTES} - 1024)
"""
    with VirtualBoard([], blank=True, profile=H7, fat_kilobytes=136) as board, raw_repl(board.port) as repl:
        repl.exec(fill)
        target = identify(repl, None)
        package = payload.compiled_package(H7, "armv7m")
        layout = fitting.fit(H7, "armv7m", package, install.measure_room(repl, target))
        install.install(repl, target, layout, print)
        assert repl.eval("free()") >= STORE_BYTES + 512
        assert fitting.fit(H7, "armv7m", package, install.measure_room(repl, target)) == layout


@pytest.mark.parametrize(
    "names", [[f"file{n}.mpy" for n in range(14)], [f"a_longer_name{n}.mpy" for n in range(5)]]
)
def test_a_folders_blocks_are_those_that_fat_takes(names):
    with VirtualBoard([], blank=True, profile=H7, fat_kilobytes=136) as board, raw_repl(board.port) as repl:
        repl.exec("import os\nbefore = os.statvfs('/flash')[3]\nos.mkdir('folder')")
        repl.exec(f"for name in {names}: open('folder/' + name, 'w').close()")
        taken = repl.eval("before - os.statvfs('/flash')[3]")
    assert folder_blocks(["folder"], [f"folder/{name}" for name in names], 512) == taken
