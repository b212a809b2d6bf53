"""What the virtual board's camera is shown."""

from collections.abc import Sequence

from ..pictures.loading import fit_to_camera, load_pages
from ..simulator import shoot
from .board_files import HEIGHT, WIDTH

_SAMPLES = (
    ("a simulated card", "aimed", 57639171874),
    ("a simulated card, turned round", "rotated", 26560102031),
    ("a simulated key ring", "keyring", 75845227563),
)
_SEED = 1


def slides(files: Sequence[str]) -> list[tuple[str, bytes]]:
    """A name and a frame for each page of each file, or for a few simulated pictures if there are none."""
    if files:
        return [
            (
                f"{file}, {page.unit} {page.number}" if page.total > 1 else file,
                fit_to_camera(page.image, WIDTH, HEIGHT),
            )
            for file in files
            for page in load_pages(file)
        ]
    return [
        (
            name,
            shoot(condition, _SEED, 0, ref=ref, size=(WIDTH, HEIGHT)).pixels.tobytes(),
        )
        for name, condition, ref in _SAMPLES
    ]
