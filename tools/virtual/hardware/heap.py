"""Makes a heap as short of long free runs as a small board's is after a while."""

import gc

_PIECES_IN_A_RUN = 16

_fences: list[bytearray] = []


def limit_free_runs(longest: int) -> None:
    """Leaves a piece in use after every `longest` bytes, so that no larger object can be made."""
    size = longest // _PIECES_IN_A_RUN
    gc.collect()
    pieces: list[bytearray | None] = [None] * (gc.mem_free() // size)  # type: ignore[attr-defined]
    try:
        for index in range(len(pieces)):
            pieces[index] = bytearray(size)  # each lies after the one before
    except MemoryError:
        pass
    for index in range(len(pieces)):
        piece, pieces[index] = pieces[index], None
        if piece and index % _PIECES_IN_A_RUN == 0:
            _fences.append(piece)
    gc.collect()
