"""Finds fonts that have the characters of a text, among the user's and those of the system."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import platformdirs
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

from ..errors import UserError

_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
_FAVOURITES = ("dejavusans", "notosans-regular", "arial", "segoeui", "liberationsans-regular")
_STYLED = re.compile(r"bold|italic|oblique|light|thin|black|medium|condensed|mono|serif|math")


def choose_fonts(characters: set[str], own_fonts: Sequence[Path]) -> tuple[list[Path], set[str]]:
    """The fonts to use, in order of preference, and those of the characters that none of them has."""
    chosen, missing = [], set(characters)
    for path in _candidates(own_fonts):
        covered = _characters_of(path)
        if not covered and path in own_fonts:
            cause = "is damaged, is in colour, or is not a TrueType or OpenType font"
            raise UserError(f"the font {path} {cause if path.exists() else 'does not exist'}")
        if covered & missing:
            chosen.append(path)
            missing -= covered
        if not missing and path not in own_fonts[:-1]:  # each of the user's fonts is checked
            break
    return chosen, missing


def font_folders() -> list[Path]:
    home = Path.home()
    if sys.platform == "win32":
        windows = Path(os.environ.get("WINDIR", "C:/Windows"))
        return [windows / "Fonts", home / "AppData/Local/Microsoft/Windows/Fonts"]
    if sys.platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
    shared = platformdirs.site_data_dir("fonts", multipath=True).split(os.pathsep)
    return [*map(Path, shared), platformdirs.user_data_path("fonts"), home / ".fonts"]


def _candidates(own_fonts: Sequence[Path]) -> Iterator[Path]:
    yield from own_fonts
    files = (path for folder in font_folders() for path in folder.rglob("*"))
    # macOS's LastResort has a placeholder for every character.
    fonts = (path for path in files if path.suffix.lower() in _SUFFIXES and path.stem != "LastResort")
    yield from sorted(fonts, key=_rank)


def _rank(path: Path) -> tuple[int, bool, str]:
    """Plain sans-serif fonts come first."""
    name = path.stem.lower()
    return (*_FAVOURITES, name).index(name), bool(_STYLED.search(name)), name


def _characters_of(path: Path) -> set[str]:
    """Empty for a font that cannot be embedded, such as one of coloured emoji."""
    try:
        with path.open("rb") as file:
            font = TTFont(file, fontNumber=0, lazy=True)
            has_outlines = "glyf" in font or "CFF " in font
            is_coloured = any(table in font for table in ("COLR", "CBDT", "sbix", "SVG "))
            is_complete = path.suffix.lower() in _SUFFIXES and "OS/2" in font and "post" in font
            if has_outlines and is_complete and not is_coloured:
                return set(map(chr, font.getBestCmap()))
    except Exception:  # fontTools raises many kinds of error for a damaged file
        pass
    return set()
