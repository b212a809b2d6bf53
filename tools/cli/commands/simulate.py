"""Run the firmware on a virtual board, whose camera is shown pictures.

Prints the board's serial port, and runs until Ctrl-C. The camera sees each picture in turn, over and over,
with empty frames between. Without pictures it sees a few drawn by the camera simulator.

examples:
  spotscan simulate --link /tmp/scanner card.jpg      then: spotscan listen --port /tmp/scanner
  spotscan simulate --hold card.jpg                   the card stays in view
  spotscan simulate --board xiao-esp32s3 --sensor OV3660
  spotscan simulate --screen oled.png --typed keys.txt   then: spotscan settings display ssd1306 --port ...
  spotscan simulate --blank --board esp32-cam         then: spotscan flash --port ...
"""

import argparse
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import UserError, reason
from ...virtual import PROFILES, VirtualBoard
from ...virtual.onlooker import Onlooker
from ...virtual.slides import slides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("images", metavar="IMAGE", nargs="*", help="fitted to the camera's 320x240")
    parser.add_argument("--hold", metavar="IMAGE", help="keep this one picture in view all the time")
    parser.add_argument("--link", metavar="PATH", type=Path, help="also make the port available by this name")
    parser.add_argument("--blank", action="store_true", help="start with nothing installed")
    parser.add_argument(
        "--board",
        choices=PROFILES,
        default="virtual",
        metavar="NAME",
        help=f"act as one of: {', '.join(PROFILES)}",
    )
    parser.add_argument("--firmware", metavar="VERSION", help="the vendor's version to act as")
    parser.add_argument("--sensor", metavar="NAME", help="the board's image sensor, such as OV3660, or none")
    parser.add_argument(
        "--wifi",
        nargs=2,
        type=os.fsencode,
        default=(),
        metavar=("NAME", "PASSWORD"),
        help="make up the only Wi-Fi network in reach; without it, the board joins any",
    )
    parser.add_argument(
        "--files", metavar="FOLDER", type=Path, help="keep the board's flash here, from one run to the next"
    )
    parser.add_argument("--screen", metavar="FILE.png", type=Path, help="keep what the display shows here")
    parser.add_argument("--typed", metavar="FILE", type=Path, help="append what the keyboard types to this")


def run(args: argparse.Namespace) -> int:
    is_holding = args.hold is not None
    if is_holding and args.images:
        raise UserError("--hold keeps one picture in view, so it cannot be given with other pictures")
    if args.screen and args.screen.suffix.lower() != ".png":
        raise UserError(f"{args.screen}: the screen is saved as PNG, so end the name in .png")
    frames = [frame for _, frame in slides([args.hold] if is_holding else args.images)]
    if args.files and args.files.is_dir() and any(args.files.iterdir()):
        _check_is_a_board(args.files)
    for ending in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        signal.signal(ending, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        VirtualBoard(
            frames,
            held=0 if is_holding else None,
            blank=args.blank,
            profile=args.board,
            firmware=args.firmware,
            sensor=args.sensor,
            flash=args.files,
            is_watched=bool(args.screen or args.typed),
            network=args.wifi,
        ) as board,
        _linked(args.link, board.port),
    ):
        onlooker = Onlooker(board.workbench, args.screen, args.typed)
        print(args.link or board.port, flush=True)
        board.wait(onlooker.catch_up)
    return 0


def _check_is_a_board(folder: Path) -> None:
    """The board would run, and write over, a main.py that it found there."""
    if not any((folder / package / "device").is_dir() for package in ("lib/spotscan", "spotscan")):
        raise UserError(f"{folder} holds other files. Give --files a new or empty folder")


@contextmanager
def _linked(link: Path | None, port: str) -> Iterator[None]:
    if link is None:
        yield
        return
    # A run that was killed leaves its link behind.
    if link.is_symlink() and link.readlink().parent == Path(port).parent:
        link.unlink()
    try:
        link.symlink_to(port)
    except OSError as error:
        raise UserError(f"cannot make the link {link}: {reason(error)}") from error
    try:
        yield
    finally:
        if link.is_symlink() and link.readlink() == Path(port):
            link.unlink()
