"""One HTTP GET with a limit on time and size, whose errors never quote the request or the reply."""

import http.client
import os
import queue
import re
import threading
import urllib.error
import urllib.request
from importlib.metadata import version
from typing import NamedTuple

from ..errors import UserError, reason

TIMEOUT_SECONDS = 8.0

_MAX_BYTES = 4_000_000
_LOOPBACK = re.compile(r"https?://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?(/[!-~]*)?")
_SECURE = re.compile(r"https://[0-9A-Za-z.-]+(:[0-9]{1,5})?(/[!-~]*)?")


class Reply(NamedTuple):
    status: int
    retry_after: str
    body: bytes

    def seconds_to_wait(self, default: int) -> int:
        """How long the Retry-After header asks a client to stay away."""
        asked = re.fullmatch(r"[0-9]{1,5}", self.retry_after.strip())
        return int(asked[0]) if asked else default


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
            return Reply(response.status, response.headers.get("Retry-After", ""), body)
    except (http.client.HTTPException, ValueError):
        return NoReply("the reply is cut off, or is not HTTP")
    except OSError as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        return NoReply(reason(cause) if isinstance(cause, OSError) else str(cause))
