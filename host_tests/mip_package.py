"""Writes package.json, the list of the reader's files for mip and for manifest.py.

Run `python -m host_tests.mip_package` after adding a file to the reader, or after a change of version.
"""

import json
from pathlib import Path

from spotscan.device import VERSION
from spotscan.tools.flashing.toolchain import firmware_sources

PACKAGE_JSON = Path(__file__).parents[1] / "package.json"
_NOT_THE_READER = (
    "spotscan/boards/",
    "spotscan/device/",
    "spotscan/presence.py",
    "spotscan/unpacking.py",
    "spotscan/vision/imprint.py",
)


def reader_files():
    return [path for path in firmware_sources() if not path.startswith(_NOT_THE_READER)]


def package_json():
    urls = ",\n".join(f"    {json.dumps([path, f'firmware/{path}'])}" for path in reader_files())
    return f'{{\n  "version": "{VERSION}",\n  "urls": [\n{urls}\n  ]\n}}\n'


if __name__ == "__main__":
    PACKAGE_JSON.write_text(package_json(), encoding="utf-8", newline="\n")
