"""Counts the machine code in an .mpy file, which is what an ESP32 must hold in executable RAM.

The layout is version 6, as MicroPython's py/persistentcode.c loads it.
"""

from ..emulators import Processor

_HAS_ARCH_FLAGS = 0x40
_BYTECODE, _NATIVE, _VIPER = range(3)
_STR, _BYTES, _INT, _FLOAT, _COMPLEX, _TUPLE = range(5, 11)
_VIPER_LINKED_FROM_C = 0x70  # scope flags that announce relocations, rodata or bss


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.position = 0

    def take(self, count: int) -> bytes:
        self.position += count
        if self.position > len(self._data):
            raise ValueError("the .mpy file is cut short")
        return self._data[self.position - count : self.position]

    def number(self) -> int:
        """Seven bits a byte, the most significant first."""
        value = 0
        while True:
            (byte,) = self.take(1)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value


def firmware_machine_code(processor: Processor) -> int:
    """Bytes over every file that the processor's board gets."""
    return sum(map(machine_code_bytes, processor.firmware().values()))


def machine_code_bytes(mpy: bytes) -> int:
    reader = _Reader(mpy)
    magic, version, features, _ = reader.take(4)
    if (magic, version) != (ord("M"), 6):
        raise ValueError("not an .mpy file of version 6")
    if features & _HAS_ARCH_FLAGS:
        reader.number()
    names, constants = reader.number(), reader.number()
    for _ in range(names):
        length, is_built_in = divmod(reader.number(), 2)
        reader.take(0 if is_built_in else length + 1)
    for _ in range(constants):
        _skip_constant(reader)
    total = _function(reader)
    if reader.position != len(mpy):
        raise ValueError("the .mpy file goes on after its last function")
    return total


def _skip_constant(reader: _Reader) -> None:
    (kind,) = reader.take(1)
    if kind == _TUPLE:
        for _ in range(reader.number()):
            _skip_constant(reader)
    elif kind in (_STR, _BYTES):
        reader.take(reader.number() + 1)
    elif kind in (_INT, _FLOAT, _COMPLEX):
        reader.take(reader.number())


def _function(reader: _Reader) -> int:
    """The machine code of a function and of those defined within it."""
    word = reader.number()
    kind, has_children, length = word & 3, word & 4, word >> 3
    reader.take(length)
    if kind == _NATIVE:
        reader.number()  # where its prelude starts
    elif kind != _BYTECODE and (kind != _VIPER or reader.number() & _VIPER_LINKED_FROM_C):
        raise ValueError("the .mpy file holds inline assembler or a C module")
    children = reader.number() if has_children else 0
    return (0 if kind == _BYTECODE else length) + sum(_function(reader) for _ in range(children))
