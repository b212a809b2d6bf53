"""Run the self-test on a running scanner, and save a file for a bug report if asked to.

The exit status is 0 if every test passes, and 1 if not. The report is a ZIP file. It holds the versions,
the sensor, its frame rate, how the brightness followed the exposure, the standing faults, the settings,
and a picture of what the camera sees. Look at that picture before you pass the file on.

examples:
  spotscan selftest
  spotscan selftest --report report.zip
"""

import argparse
from pathlib import Path

from ...errors import UserError, warn
from ...files import write_atomically
from ...link.bug_report import bug_report
from ...link.port import connect
from ...link.selftest import run_self_test
from ..options import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument(
        "-o", "--report", metavar="FILE", type=Path, help="also save a bug report, as a .zip file"
    )


def run(args: argparse.Namespace) -> int:
    if args.report and args.report.suffix.lower() != ".zip":
        raise UserError(f"{args.report}: the report is saved as a ZIP file, so end the name in .zip")
    with connect(args.port) as link:
        outcome = run_self_test(link)
        print(*outcome.lines, sep="\n", flush=True)
        if args.report:
            write_atomically(args.report, bug_report(link, outcome))
            print(f"Saved the report as {args.report}")
    if not outcome.has_passed:
        warn("the self-test failed")
        return 1
    print("Self-test passed")
    return 0
