"""The far end, for CPython or MicroPython: makes each call in the file `batch` and prints its result."""


def serve() -> None:
    with open("batch", "rb") as batch:
        module, name = eval(batch.readline())
        function = getattr(__import__(module), name)
        buffer = bytearray()
        while line := batch.readline():
            length, arguments = eval(line)
            if length is not None:
                if length != len(buffer):
                    buffer = bytearray(length)
                batch.readinto(buffer)
                arguments.insert(0, buffer)
            print("=", repr(function(*arguments)))


if __name__ == "__main__":
    serve()
