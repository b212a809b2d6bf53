"""Install the scanner on a board, reset it and run its self-test.

Settings and stored scans stay, and a main.py that is not ours is kept as main.py.bak. If the install is cut
off, run it again. The exit status is 1 if the self-test fails.

examples:
  spotscan flash
  spotscan flash --port /dev/ttyACM0 --board xiao-esp32s3
"""

import argparse
import functools
import time
from collections.abc import Callable
from typing import TypeVar

from mpremote.transport import TransportError, TransportExecError

from ...errors import UserError, warn
from ...flashing.drives import release_drives
from ...flashing.fitting import fit
from ...flashing.identify import check_mpy_version, identify
from ...flashing.install import install, make_data_files, measure_room
from ...flashing.payload import ARCHITECTURES, MODELS, REAL_MODELS, compiled_package
from ...flashing.repl import hard_reset, raw_repl
from ...link.port import LinkLost, NoAnswer, PortAbsent, PortDenied, connect, find_port
from ...link.selftest import run_self_test
from ..options import add_port_argument

_ATTEMPTS = 3
_RESET_SECONDS = 0.5
_RETURN_SECONDS = 20  # for a USB port to come back after a reset

_Result = TypeVar("_Result")
_tell = functools.partial(print, flush=True)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument(
        "--board",
        choices=REAL_MODELS,
        metavar="NAME",
        help=f"needed only if the board cannot tell: {', '.join(REAL_MODELS)}",
    )


def run(args: argparse.Namespace) -> int:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            if attempt == 1:
                _install(args)
            else:
                _once_back(lambda: _install(args))
            break
        except TransportExecError as error:
            raise UserError(f"the board could not take the install:\n{str(error).strip()}") from error
        except (TransportError, OSError) as error:
            # A watchdog outlives the program that started it. After its reset, main.py is out of the way.
            if attempt == _ATTEMPTS:
                raise UserError(
                    f"the install was cut off ({error}). Check the cable and flash again"
                ) from error
            warn(f"the install was cut off ({error}); trying again")
    try:
        return _once_back(lambda: _self_test(args.port))
    except NoAnswer as error:
        raise UserError(f"installed, but the scanner does not start: {_diagnose(args.port)}") from error


def _install(args: argparse.Namespace) -> None:
    port = find_port(args.port)
    with raw_repl(port) as repl:
        target = identify(repl, args.board)
        _tell(f"{MODELS[target.model]['name']} on {port}")
        package = compiled_package(target.model, target.architecture)
        check_mpy_version(target, package)
        # The virtual board may act as an OpenMV, but any drive then belongs to some other board.
        if target.architecture == ARCHITECTURES["openmv"]:
            release_drives(_tell)
        layout = fit(target.model, target.architecture, package, measure_room(repl, target))
        install(repl, target, layout, _tell)
        for line in layout.describe():
            _tell(line)
        if MODELS[target.model]["driver"] == "openmv":
            make_data_files(repl)
        hard_reset(repl)


def _once_back(action: Callable[[], _Result]) -> _Result:
    """After a reset a USB port vanishes, and at first it may come back locked or without its permissions."""
    deadline = time.monotonic() + _RETURN_SECONDS
    while True:
        time.sleep(_RESET_SECONDS)
        try:
            return action()
        except (PortAbsent, PortDenied, LinkLost):
            if time.monotonic() > deadline:
                raise


def _self_test(port: str | None) -> int:
    with connect(port) as link:
        outcome = run_self_test(link)
    _tell(*outcome.lines, sep="\n")
    if not outcome.has_passed:
        warn("installed, but the self-test failed")
        return 1
    _tell("Self-test passed. Show it a code, and see the reads with `spotscan listen`")
    return 0


def _diagnose(port: str | None) -> str:
    with raw_repl(find_port(port)) as repl:
        try:
            repl.exec("import spotscan.device.loop, spotscan.boards\nspotscan.boards.open_board()")
        except TransportExecError as error:
            return str(error).strip()
        except TransportError as error:
            return f"loading it crashes the board ({error})"
    return "it loads, so look for a boot.py that never ends"
