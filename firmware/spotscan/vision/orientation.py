"""Gives each cell of a grid one vector, from a sparse sample of the frame's gradients.

A gradient votes with its angle doubled, so that the two edges of a bar add up while noise cancels.
A vector is one number: the cosine part in the high byte and the sine in the low one, each plus NO_VOTES.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros

if TYPE_CHECKING:
    from array import array

    from ..viper import object

CELL = const(8)  # pixels a side, at the finest scale

# The ways to look at a frame.
PLAIN_LOOK = const(0)
GLANCE = const(1)  # quicker, but it misses faint codes
WIDE_LOOK = const(2)  # gradients span two pixels, which suits dim or blurred bars but not fine ones
FAINT_LOOK = const(3)  # a wide look that skips strong cells, so that clutter cannot outrank a dim code
_STRONG = const(44)  # gray levels between a cell's darkest and lightest samples

_SAMPLES = const(8)
# One sample a row and a column, and in no lattice, so that no pitch slips between them.
_SAMPLE_COLUMNS = b"\1\4\5\0\2\6\3\7"
_SAMPLE_ROWS = b"\4\2\6\0\7\1\5\3"
_FIRST_SAMPLES = const(4)
# A cell gets the rest of its samples only if the first votes add up to this length.
_PROMISING = const(15)
_PROMISING_AT_A_GLANCE = const(30)
_VOTE = const(15)  # the length of the strongest vote
NO_VOTES = const(_SAMPLES * _VOTE)

# Votes level off past this many gray levels, so a dim code counts nearly as much as bright clutter.
_KNEE = const(9)

# The difference of two pixels is rounded to a grade, up to this far either side of zero.
_TOP_GRADE = const(11)
_GRADE_COUNT = const(2 * _TOP_GRADE + 1)


def _difference(grade: int) -> int:
    """What a grade stands for, in quarter gray levels: the steps are finest near zero."""
    return grade * (grade * grade + 23) // 4


def _grade_table() -> bytearray:
    """From the difference of two pixels, plus 255, to its grade, plus _TOP_GRADE."""
    grades = bytearray(511)
    grade = 0
    for difference in range(256):
        if grade < _TOP_GRADE and 8 * difference > _difference(grade) + _difference(grade + 1):
            grade += 1
        grades[255 + difference] = _TOP_GRADE + grade
        grades[255 - difference] = _TOP_GRADE - grade
    return grades


def _vote_table() -> "array[int]":
    """From the grades along a square's two diagonals to its vote, a byte a part."""
    votes = zeros("H", _GRADE_COUNT * _GRADE_COUNT)
    differences = [_difference(grade) for grade in range(-_TOP_GRADE, _TOP_GRADE + 1)]
    for row, falling in enumerate(differences):
        for column, rising in enumerate(differences):
            energy = falling * falling + rising * rising + 16 * _KNEE * _KNEE
            cosine = (4 * _VOTE * falling * rising + energy) // (2 * energy)
            sine = (2 * _VOTE * (falling * falling - rising * rising) + energy) // (2 * energy)
            votes[_GRADE_COUNT * row + column] = ((cosine + _VOTE) << 8) | (sine + _VOTE)
    return votes


_GRADES = _grade_table()
_VOTES = _vote_table()
del _grade_table, _vote_table  # their code would stay on the heap


def sample_offsets(width: int, scale: int) -> "array[int]":
    offsets = zeros("i", _SAMPLES)
    for sample in range(_SAMPLES):
        offsets[sample] = scale * (_SAMPLE_ROWS[sample] * width + _SAMPLE_COLUMNS[sample])
    return offsets


@micropython.viper
def cell_contrast(frame: ptr8, offsets: ptr32, corner: int) -> int:
    darkest = lightest = frame[corner]
    for sample in range(_SAMPLES):
        gray = frame[corner + offsets[sample]]
        if gray < darkest:
            darkest = gray
        elif gray > lightest:
            lightest = gray
    return lightest - darkest


@micropython.viper
def vote(buffer: object, pixel: int, grid: object, border: int, look: int) -> int:
    """Fills a grid's vectors, within a border, from cells that start at a pixel.

    It reads up to twice `scale` pixels beyond the cells, to the right and below.
    """
    frame = ptr8(buffer)
    grades = ptr8(_GRADES)
    votes = ptr16(_VOTES)
    offsets = ptr32(grid.offsets)
    vectors = ptr16(grid.vectors)
    scale = int(grid.scale)
    columns = int(grid.columns)
    width = int(grid.width)
    span = 2 * scale if look >= WIDE_LOOK else scale
    promising = _PROMISING_AT_A_GLANCE if look == GLANCE else _PROMISING
    down = span * width
    diagonal = down + span
    origin = pixel
    for row in range(int(grid.rows)):
        corner = origin + CELL * scale * width * row
        first = (row + border) * (columns + border) + border
        for cell in range(first, first + columns):
            total = 0
            sample = 0
            stop = _FIRST_SAMPLES
            while True:
                pixel = corner + offsets[sample]
                total += votes[
                    grades[255 + frame[pixel + diagonal] - frame[pixel]] * _GRADE_COUNT
                    + grades[255 + frame[pixel + span] - frame[pixel + down]]
                ]
                sample += 1
                if sample == stop:
                    if stop == _SAMPLES:
                        break
                    # A sequential test: most cells are blank, and the first few votes show it.
                    cosine = (total >> 8) - _FIRST_SAMPLES * _VOTE
                    sine = (total & 255) - _FIRST_SAMPLES * _VOTE
                    if cosine * cosine + sine * sine < promising * promising:
                        total += (_SAMPLES - _FIRST_SAMPLES) * ((_VOTE << 8) | _VOTE)
                        break
                    if look == FAINT_LOOK and int(cell_contrast(buffer, grid.offsets, corner)) > _STRONG:
                        total = (NO_VOTES << 8) | NO_VOTES
                        break
                    stop = _SAMPLES
            vectors[cell] = total
            corner += CELL * scale
    return 0
