"""One HTTP GET with a limit on time and size, whose errors never quote the request or the reply."""

import http.client
import math
import os
import queue
import re
import threading
import time
import urllib.error
import urllib.request
from datetime import UTC
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from importlib.metadata import version
from typing import NamedTuple

from ..errors import UserError, reason

TIMEOUT_SECONDS = 8.0

_MAX_BYTES = 4_000_000
_LONGEST_WAIT_SECONDS = 10**12  # as good as for ever, and still a finite number
_LOOPBACK = re.compile(r"https?://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?(/[!-~]*)?")
_SECURE = re.compile(r"https://[0-9A-Za-z.-]+(:[0-9]{1,5})?(/[!-~]*)?")


class Reply(NamedTuple):
    status: int
    retry_after: str
    body: bytes
    date: str = ""

    @property
    def asks_for_pause(self) -> bool:
        is_busy = self.status == HTTPStatus.SERVICE_UNAVAILABLE and bool(self.retry_after)
        return is_busy or self.status == HTTPStatus.TOO_MANY_REQUESTS

    def seconds_to_wait(self, default: int) -> int:
        """How long the Retry-After header asks a client to stay away, in seconds or up to a date."""
        if seconds := re.fullmatch(r"[0-9]+(\.[0-9]+)?", self.retry_after.strip()):
            return math.ceil(min(float(seconds[0]), _LONGEST_WAIT_SECONDS))
        until = _timestamp(self.retry_after)
        if until is None:
            return default
        now = _timestamp(self.date) or time.time()  # the server's clock, since a Pi's may be far out
        return max(0, math.ceil(until - now))


class NoReply(UserError):
    """The server could not be reached, took too long, or did not speak HTTP."""


def service_address(variable: str, default: str) -> str:
    """Where a service is: an environment variable may move it, but not onto an unencrypted network."""
    address = os.environ.get(variable, default)
    if not (_SECURE.fullmatch(address) or _LOOPBACK.fullmatch(address)):
        raise UserError(f"{variable} must be an https:// address, or an http:// one on this machine")
    return address.rstrip("/")


def get(url: str, token: str | None = None) -> Reply:
    """A redirect is returned as it is, never followed."""
    outcome: queue.SimpleQueue[Reply | NoReply] = queue.SimpleQueue()
    # A socket's own time-out covers neither the name look-up nor a reply that trickles in.
    threading.Thread(target=lambda: outcome.put(_exchange(url, token)), daemon=True).start()
    try:
        reply = outcome.get(timeout=TIMEOUT_SECONDS)
    except queue.Empty:
        reply = NoReply("timed out")
    if isinstance(reply, NoReply):
        raise reply
    return reply


def _timestamp(http_date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(http_date)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _exchange(url: str, token: str | None) -> Reply | NoReply:
    request = urllib.request.Request(url, headers={"User-Agent": f"spotscan/{version('spotscan')}"})
    if token:
        request.add_unredirected_header("Authorization", f"Bearer {token}")
    opener = urllib.request.OpenerDirector()  # bare: no handler that acts on a status
    opener.add_handler(urllib.request.HTTPHandler())
    opener.add_handler(urllib.request.HTTPSHandler())
    if not _LOOPBACK.fullmatch(url):
        opener.add_handler(urllib.request.ProxyHandler())
    try:
        with opener.open(request, timeout=TIMEOUT_SECONDS) as response:
            body = response.read(_MAX_BYTES + 1)
            if len(body) > _MAX_BYTES:
                return NoReply("the reply is far too long")
            headers = response.headers
            return Reply(response.status, headers.get("Retry-After", ""), body, headers.get("Date", ""))
    except (http.client.HTTPException, ValueError):
        return NoReply("the reply is cut off, or is not HTTP")
    except OSError as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        return NoReply(reason(cause) if isinstance(cause, OSError) else str(cause))
