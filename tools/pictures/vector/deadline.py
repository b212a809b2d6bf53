"""Ends the worker process if a drawing takes too long."""

import faulthandler

_seconds: float | None = None


def start(seconds: float) -> None:
    global _seconds
    _seconds = seconds
    renew()


def renew() -> None:
    """For a page that is drawn several times. Outside a worker it does nothing."""
    if _seconds is not None:
        # This timer has a thread of its own, so it also ends a library that never returns.
        faulthandler.dump_traceback_later(_seconds, exit=True)


def stop() -> None:
    faulthandler.cancel_dump_traceback_later()
