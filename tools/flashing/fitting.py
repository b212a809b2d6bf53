"""Fits the firmware to a board: it deflates files, and moves features to a card or leaves them out."""

import hashlib
import posixpath
import sys
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field

from spotscan.device.store import STORE_BYTES

from .blocks import SECTOR, blocks_of, folder_blocks, parents
from .features import FEATURES, feature_of, unsupported
from .payload import CHOSEN, MODELS, UNPACKING, chosen_source, compile_source, compiled_package, main_source
from .toolchain import firmware_sources

CARD_FOLDER = "/sdcard/spotscan-code"

_SPARE_BLOCKS = 3  # chosen.mpy grows with what is left out, and the library is a folder
_WINDOW_BITS = 12  # the board needs 4 KB of heap while it unpacks; 32 KB would save little more
_NO_ROOM = "there was no room for it on the board's disk; make some, and run `spotscan flash`"
_NO_ROOM_OR_CARD = _NO_ROOM.replace("make some", "make some or put in an SD card")
_NO_HEAP = "this board's heap is too small for it; on an H7, OpenMV firmware 4.8 or later has enough"


@dataclass(frozen=True)
class Room:
    """What the package may take up."""

    blocks: int
    block_size: int
    can_unpack: bool  # the image has what spotscan/unpacking.py needs
    has_card: bool = False
    heap_bytes: int = sys.maxsize

    def holds(self, files: dict[str, bytes]) -> bool:
        for_folders = folder_blocks(parents(files), files, self.block_size)
        return blocks_of(map(len, files.values()), self.block_size) + for_folders <= self.blocks


@dataclass
class Layout:
    files: dict[str, bytes]  # by their paths below the library folder
    card_files: dict[str, bytes] = field(default_factory=dict)  # by their whole paths
    on_card: list[str] = field(default_factory=list)
    absent: dict[str, str] = field(default_factory=dict)  # each with the reason

    def describe(self) -> list[str]:
        """Says where each optional feature is."""
        on_disk = [name for name in FEATURES if name not in self.absent and name not in self.on_card]
        places = (("On the board's disk", on_disk), ("On the SD card, which they need", self.on_card))
        lines = [f"{place}: {', '.join(names)}" for place, names in places if names]
        return lines + [f"Left out {name}: {reason}" for name, reason in self.absent.items()]


def fit(model: str, architecture: str, package: dict[str, bytes], room: Room) -> Layout:
    """The core is laid out even if it does not fit, which the installer then reports."""
    packer = _Packer(architecture, room, bool(MODELS[model].get("disk_bytes")) and room.can_unpack)
    layout = Layout(packer.for_disk(_files_of(None, package)), absent=unsupported(MODELS[model]))
    for name, feature in FEATURES.items():
        if room.heap_bytes < feature.least_heap:
            layout.absent.setdefault(name, _NO_HEAP)
    waiting = [name for name in FEATURES if name not in layout.absent]
    while waiting:
        name = waiting.pop(0)
        feature = FEATURES[name]
        if missing := [other for other in feature.builds_on if other in layout.absent]:
            layout.absent[name] = f"it needs {missing[0]}, and {layout.absent[missing[0]]}"
            continue
        files = packer.for_disk(_files_of(name, package))
        stubs, card_files = packer.for_card(_files_of(name, package))
        # A feature that can go on the card leaves the later ones the room that they need to go there too.
        kept_free = {
            path: content
            for later in (waiting if card_files else ())
            for path, content in packer.for_card(_files_of(later, package))[0].items()
        }
        if room.holds(layout.files | files | kept_free):
            layout.files |= files
        elif card_files and room.holds(layout.files | stubs):
            layout.files |= stubs
            layout.card_files |= card_files
            layout.on_card.append(name)
        else:
            layout.absent[name] = _NO_ROOM_OR_CARD if packer.packs and not room.has_card else _NO_ROOM
    chosen = chosen_source(model, layout.absent, layout.on_card, min(layout.card_files, default=""))
    layout.files[_compiled_name(CHOSEN)] = compile_source(CHOSEN, chosen, architecture)
    return layout


def fit_empty_disk(model: str, architecture: str) -> Layout:
    """For a board that is not at hand: one with a supported image, no card and no files of its owner's."""
    blocks = (MODELS[model].get("disk_bytes", sys.maxsize) // SECTOR) - data_blocks(SECTOR, lambda _: False)
    return fit(model, architecture, compiled_package(model, architecture), Room(blocks, SECTOR, True))


def data_blocks(block_size: int, exists: Callable[[str], bool]) -> int:
    """The room to keep for the files beside the package, so that no feature takes that of the store."""
    to_come = {"spotscan.ini": SECTOR, "spotscan.dat": STORE_BYTES}
    sizes = [size for name, size in to_come.items() if not exists(name)]
    return blocks_of([*sizes, len(main_source())], block_size) + _SPARE_BLOCKS


class _Packer:
    def __init__(self, architecture: str, room: Room, packs: bool) -> None:
        self._architecture, self._room, self.packs = architecture, room, packs

    def for_disk(self, files: dict[str, bytes]) -> dict[str, bytes]:
        """Deflates each file for which that saves a block, though it then needs a stub."""
        if not self.packs:
            return files
        loader = firmware_sources()[UNPACKING].read_text(encoding="utf-8")
        laid_out = files | {_compiled_name(UNPACKING): compile_source(UNPACKING, loader, self._architecture)}
        for name, content in files.items():
            packed = _deflated(content)
            if self._blocks(packed) + 1 < self._blocks(content):
                laid_out[name] = self._stub(name, "")
                laid_out[name.removesuffix(".mpy") + ".mpz"] = packed
        return laid_out

    def for_card(self, files: dict[str, bytes]) -> tuple[dict[str, bytes], dict[str, bytes]]:
        """What stays on the disk, and what goes on the card; nothing does if there is none to use."""
        on_disk, on_card = dict(files), {}
        for name, content in files.items():
            if self.packs and self._room.has_card and self._blocks(content) > 1:
                # Named by its content, so that a card with another release's files is never loaded.
                path = posixpath.join(CARD_FOLDER, hashlib.sha256(content).hexdigest()[:8] + ".mpz")
                on_disk[name], on_card[path] = self._stub(name, path), _deflated(content)
        return on_disk, on_card

    def _stub(self, name: str, packed_path: str) -> bytes:
        source = f"from spotscan.unpacking import load\n__getattr__ = load(__name__, {packed_path!r})\n"
        return compile_source(name.removesuffix(".mpy") + ".py", source, self._architecture)

    def _blocks(self, content: bytes) -> int:
        return blocks_of([len(content)], self._room.block_size)


def _files_of(feature: str | None, package: dict[str, bytes]) -> dict[str, bytes]:
    return {name: content for name, content in package.items() if feature_of(name) == feature}


def _deflated(content: bytes) -> bytes:
    return zlib.compress(content, level=9, wbits=_WINDOW_BITS)


def _compiled_name(source_name: str) -> str:
    return source_name.removesuffix(".py") + ".mpy"
