"""Makes the desktop's large heap as short of long free runs as a small board's."""

import gc

_PIECE = 4096

_fences: list[bytearray] = []


def limit_free_runs(longest: int) -> None:
    """Leaves a piece in use after every `longest` bytes, so that no larger object can be made."""
    gc.collect()
    pieces: list[bytearray | None] = [None] * (gc.mem_free() // _PIECE)  # type: ignore[attr-defined]
    try:
        for index in range(len(pieces)):
            pieces[index] = bytearray(_PIECE)  # each lies after the one before
    except MemoryError:
        pass
    for index in range(len(pieces)):
        piece, pieces[index] = pieces[index], None
        if piece and index % (longest // _PIECE) == 0:
            _fences.append(piece)
    gc.collect()
