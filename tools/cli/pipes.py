"""Notices that the program which reads this one's output has gone, without writing to it."""

import os
import select
import stat
import sys


def is_output_abandoned() -> bool:
    """Always false on Windows, where only a write can tell."""
    try:
        output = sys.stdout.fileno()
        mode = os.fstat(output).st_mode
    except (OSError, ValueError):
        return False
    if sys.platform == "win32" or not (stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)):
        return False
    watch = select.poll()
    watch.register(output, select.POLLOUT)
    return any(state & (select.POLLERR | select.POLLHUP) for _, state in watch.poll(0))
