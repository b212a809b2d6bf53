"""Stand-ins that let CPython run viper code.

MicroPython's compiler knows these names by their spelling and never calls what is bound here.
"""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    _Function = TypeVar("_Function", bound=Callable[..., object])
    ptr8 = ptr16 = ptr32 = Any


def const(value: int) -> int:
    return value


class micropython:
    @staticmethod
    def viper(function: "_Function") -> "_Function":
        return function


if not TYPE_CHECKING:

    def ptr8(buffer):
        return buffer

    ptr16 = ptr32 = ptr8
