"""Write a folder for each board, to install with plain mpremote.

If there is no `mpremote` command, `pipx install mpremote` or `pip install mpremote` adds it.

examples:
  spotscan dist
  mpremote mip install dist/esp32-cam/package.json + cp dist/esp32-cam/main.py : + reset
  mpremote cp -r dist/esp32-cam/lib dist/esp32-cam/main.py : + reset
"""

import argparse
import json
from pathlib import Path

from spotscan.device import VERSION

from ...errors import UserError
from ...flashing.fitting import fit_empty_disk
from ...flashing.payload import ARCHITECTURES, LIBRARY, MODELS, REAL_MODELS, main_source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "boards", metavar="BOARD", nargs="*", help=f"default: all of {', '.join(REAL_MODELS)}"
    )
    parser.add_argument("-o", "--output", metavar="FOLDER", type=Path, default="dist", help="default: dist")


def run(args: argparse.Namespace) -> int:
    for model in args.boards:
        if model not in REAL_MODELS:
            raise UserError(f"there is no board {model!r}; choose from {', '.join(REAL_MODELS)}")
    for model in args.boards or REAL_MODELS:
        architecture = ARCHITECTURES[MODELS[model]["driver"]]
        size = write_folder(args.output / model, model, architecture)
        print(f"{args.output / model}  {architecture}  {size} bytes")
    return 0


def write_folder(folder: Path, model: str, architecture: str) -> int:
    """Gives the size of what a board will hold."""
    package = fit_empty_disk(model, architecture).files
    files = {f"{LIBRARY}/{name}": content for name, content in package.items()} | {"main.py": main_source()}
    manifest = {"version": VERSION, "urls": [[name, f"{LIBRARY}/{name}"] for name in package]}
    for old in list((folder / LIBRARY / "spotscan").rglob("*.mp[yz]")):
        old.unlink()
    for name, content in (files | {"package.json": json.dumps(manifest, indent=1).encode()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return sum(map(len, files.values()))
