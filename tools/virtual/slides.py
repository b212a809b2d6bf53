"""What the virtual board's camera is shown."""

from collections.abc import Sequence

from ..pictures.loading import fit_to_camera, load_picture
from ..simulator import shoot
from .board_files import HEIGHT, WIDTH

_SAMPLES = (
    ("a simulated card", "aimed", 57639171874),
    ("a simulated card, turned round", "rotated", 26560102031),
    ("a simulated key ring", "keyring", 75845227563),
)
_SEED = 1


def slides(files: Sequence[str]) -> list[tuple[str, bytes]]:
    """A name and a frame for each file, or for a few simulated pictures if there are no files."""
    if files:
        return [(file, fit_to_camera(load_picture(file), WIDTH, HEIGHT)) for file in files]
    return [
        (
            name,
            shoot(condition, _SEED, 0, ref=ref, size=(WIDTH, HEIGHT)).pixels.tobytes(),
        )
        for name, condition, ref in _SAMPLES
    ]
