"""A camera simulator: seeded grayscale frames and clips of codes, as a hand-held scanner would see them."""

from .clip_kinds import CLIP_KINDS, LONG_KINDS
from .clips import Clip, film
from .conditions import CONDITIONS
from .shots import Shot, shoot
from .worst_cases import WORST_CASES, shoot_worst_case

__all__ = [
    "CLIP_KINDS",
    "CONDITIONS",
    "LONG_KINDS",
    "WORST_CASES",
    "Clip",
    "Shot",
    "film",
    "shoot",
    "shoot_worst_case",
]
