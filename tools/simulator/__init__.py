"""A camera simulator: seeded grayscale frames of codes, as a hand-held scanner would see them."""

from .camera import Shot, shoot
from .conditions import CONDITIONS
from .worst_cases import WORST_CASES, shoot_worst_case

__all__ = ["CONDITIONS", "WORST_CASES", "Shot", "shoot", "shoot_worst_case"]
