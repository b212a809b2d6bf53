"""Runs on MicroPython: feeds the MQTT connection what a broker might send, with the heap locked."""

import json
import random

import micropython

WATCHED = b"\x00\x01tonline"
ANSWER = b"\xd0\x00"


class Stream:
    """Gives its data in pieces of any size, and needs no memory for that."""

    def __init__(self, data):
        self.data, self.at = data, 0

    def write(self, data):
        return len(data)

    def readinto(self, buffer):
        count = min(random.choice((1, 2, 7, 256, 256, 256)), len(buffer), len(self.data) - self.at)
        for index in range(count):
            buffer[index] = self.data[self.at + index]
        self.at += count
        return count or None


def feed(cases):
    """Prints for each whether the answer came and the watched message was heard, or else the error."""
    from spotscan.device.outputs.mqtt.connection import Connection

    random.seed(1)
    with open(cases) as file:
        for line in file:
            stream = Stream(bytes.fromhex(line.strip()))
            connection = Connection(stream, WATCHED)
            connection.ask(b"\xc0\x00", ANSWER[0])
            micropython.heap_lock()
            try:
                while stream.at < len(stream.data):
                    connection.poll()
                micropython.heap_unlock()
                outcome = [not connection.awaited, connection.has_heard]
            except Exception:
                micropython.heap_unlock()
                outcome = "refused"
            print(json.dumps(outcome))
