"""Measures the reader on the emulated Cortex-M7 and Xtensa, and prints the tables of docs/benchmarks.md.

examples:
  make bench BENCH="--only conditions --frames 20"
  make bench BENCH="--only clips tracker --clips 5"
  make bench BENCH="--write docs/benchmarks.md"
"""

import argparse
import sys
import tempfile
from pathlib import Path

from ...errors import UserError
from ..runtimes import RemoteError
from . import clips, decoder, footprint, frames, h7_heap, page
from .context import Bench

SECTIONS = {
    "clips": clips.kinds,
    "tracker": clips.costs,
    "conditions": frames.conditions,
    "stages": frames.stages,
    "worst": frames.worst_cases,
    "scale": frames.ten_times_the_pixels,
    "memory": footprint.memory,
    "h7": h7_heap.free_heap,
    "decoder": decoder.noise_levels,
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m spotscan.tools.lab.bench",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="tables to print")
    parser.add_argument("--frames", type=int, default=100, help="for each condition; other counts follow it")
    parser.add_argument("--clips", type=int, help="of each kind; a fifth of --frames unless given")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", type=Path, metavar="PAGE", help="also replace the tables in this page")
    args = parser.parse_args(argv)
    if args.frames < 1 or (args.clips is not None and args.clips < 1) or args.seed < 0:
        parser.error("--frames and --clips must be 1 or more, and --seed 0 or more")
    try:
        if args.write:
            page.check(args.write, args.only)
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(Path(folder), args.seed, args.frames, args.clips)
            for name in args.only:
                table = SECTIONS[name](bench)
                print(table, flush=True)
                if args.write:
                    page.replace(args.write, name, table)
    except (UserError, RemoteError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
