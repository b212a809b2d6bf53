"""Runs on MicroPython: uses a driver and the fakes directly, with no loop."""

import json

from hardware.power import assemble
from hardware.world import World


def power_on(config):
    assemble(World(config))
    from spotscan.boards import open_board

    return open_board()


def examine(config):
    board = power_on(config)
    board.open_camera()
    frame = board.capture()
    facts = {"first": frame[0], "is writable": True}
    try:
        frame[0] = 1
    except TypeError:
        facts["is writable"] = False
    board.capture()
    facts["after the next"] = frame[0]
    print(json.dumps(facts))


def attempt(config, statement):
    board = power_on(config)
    try:
        exec(statement, {"board": board})
    except Exception as error:
        print(json.dumps(type(error).__name__))
