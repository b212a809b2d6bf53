"""Gives each cell of a grid one vector, from a sparse sample of the frame's gradients.

A gradient votes with its angle doubled, so that the two edges of a bar add up while noise cancels.
A vector is one number: the cosine part in the top 16 bits and the sine below, each plus NO_VOTES.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros

if TYPE_CHECKING:
    from array import array

CELL = const(8)  # pixels a side, at the finest scale

_SAMPLES = const(8)
_SAMPLE_ROWS = b"\0\4\7\5\2\6\1\3"  # one a column, and in no lattice, so that no pitch slips between them
_VOTE = const(15)  # the length of the strongest vote
NO_VOTES = const(_SAMPLES * _VOTE)

# Votes level off past this many gray levels, so a dim code counts nearly as much as bright clutter.
_KNEE = const(8)


def _difference(grade: int) -> int:
    """What a grade from -15 to 15 stands for, in quarter gray levels: the steps are finest near zero."""
    return grade * (grade * grade + 48) // 8


def _grade_table() -> bytearray:
    """From the difference of two pixels, plus 255, to its grade, plus 15."""
    grades = bytearray(511)
    grade = 0
    for difference in range(256):
        if grade < 15 and 8 * difference > _difference(grade) + _difference(grade + 1):
            grade += 1
        grades[255 + difference] = 15 + grade
        grades[255 - difference] = 15 - grade
    return grades


def _vote_table() -> "array[int]":
    """From the grades along a square's two diagonals to its vote, a byte a part."""
    votes = zeros("H", 32 * 31)
    differences = [_difference(grade) for grade in range(-15, 16)]
    for row, falling in enumerate(differences):
        for column, rising in enumerate(differences):
            energy = falling * falling + rising * rising + 16 * _KNEE * _KNEE
            cosine = (4 * _VOTE * falling * rising + energy) // (2 * energy)
            sine = (2 * _VOTE * (falling * falling - rising * rising) + energy) // (2 * energy)
            votes[32 * row + column] = ((cosine + _VOTE) << 8) | (sine + _VOTE)
    return votes


_GRADES = _grade_table()
_VOTES = _vote_table()


def sample_offsets(width: int, scale: int) -> "array[int]":
    offsets = zeros("i", _SAMPLES)
    for column, row in enumerate(_SAMPLE_ROWS):
        offsets[column] = scale * (row * width + column)
    return offsets


@micropython.viper
def vote_row(
    frame: ptr8, pixel: int, offsets: ptr32, vectors: ptr32, first: int, stop: int, scale: int, width: int
) -> int:
    """Fills vectors[first:stop] from a row of cells that starts at a pixel.

    It reads `scale` pixels beyond the cells, to the right and below.
    """
    grades = ptr8(_GRADES)
    votes = ptr16(_VOTES)
    down = scale * width
    diagonal = down + scale
    corner = pixel
    for cell in range(first, stop):
        total = 0
        sample = _SAMPLES
        while sample:
            sample -= 1
            pixel = corner + offsets[sample]
            total += votes[
                (grades[255 + frame[pixel + diagonal] - frame[pixel]] << 5)
                | grades[255 + frame[pixel + scale] - frame[pixel + down]]
            ]
        vectors[cell] = ((total & 0xFF00) << 8) | (total & 0xFF)
        corner += CELL * scale
    return 0
