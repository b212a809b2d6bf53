"""Stand-ins that let CPython run viper code.

MicroPython's compiler knows these names by their spelling and never calls what is bound here.

Plain functions of the reader are kept small on purpose: MicroPython puts the frame of a call with more than
11 arguments, locals and temporaries on the heap, and finding room there can cost as much as measuring a bar.
"""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    # Viper takes no class as an annotation, so a kernel that says `object` may mean any of them.
    object: TypeAlias = Any

    class ptr8:
        def __init__(self, buffer: object) -> None: ...
        def __getitem__(self, index: int) -> int: ...
        def __setitem__(self, index: int, value: int) -> None: ...

    class ptr16(ptr8): ...

    class ptr32(ptr8): ...

else:

    def ptr8(buffer):
        return buffer

    ptr16 = ptr32 = ptr8


def const(value: int) -> int:
    return value


class micropython:
    @staticmethod
    def viper(function: "Callable[..., int]") -> "Callable[..., int]":
        return function
