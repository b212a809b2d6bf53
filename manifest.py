"""Freezes the reader into a MicroPython image. Add `include("path/to/spotscan")` to the board's manifest."""

# ruff: noqa: F821
import json

# MicroPython's build runs a manifest in that manifest's own folder.
with open("package.json", encoding="utf-8") as file:
    listing = json.load(file)

metadata(description="Reads Spotify Codes from grayscale frames", version=listing["version"], license="MIT")
package(
    "spotscan", files=[path.removeprefix("spotscan/") for path, _ in listing["urls"]], base_path="firmware"
)
