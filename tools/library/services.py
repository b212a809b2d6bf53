"""Spotify's two services that need no account: the picture of an item's code, and its title."""

import io
import json
import re
import time
from collections.abc import Callable
from http import HTTPStatus
from urllib.parse import urlencode

from PIL import Image

from ..errors import UserError
from ..pictures.loading import read_picture
from . import web
from .uris import link_to

ADDRESS_VARIABLE = "SPOTSCAN_CODES_URL"
GAP_SECONDS = 0.25  # between two requests to one service

_CODES_ADDRESS = "https://scannables.scdn.co"
_TITLES_ADDRESS = "https://open.spotify.com"
_OFFLINE_ADVICE = "--image FILE or --ref N adds it without a download"
_TRIES = 3
_DEFAULT_WAIT_SECONDS = 5
_LONGEST_WAIT_SECONDS = 60
_LONGEST_TITLE = 500


class _Service:
    """Spaces out its requests, waits when it is told to, and gives up on a server that stays silent."""

    def __init__(self, default_address: str, report: Callable[[str], None]) -> None:
        self._address = web.service_address(ADDRESS_VARIABLE, default_address)
        self._report = report
        self._next_request = time.monotonic()
        self._silences = 0
        self.has_given_up = False

    def _get(self, path: str) -> bytes:
        for tries_left in reversed(range(_TRIES)):
            reply = self._request(path)
            if not reply.asks_for_pause:
                break
            wait = reply.seconds_to_wait(_DEFAULT_WAIT_SECONDS)
            if not tries_left or wait > _LONGEST_WAIT_SECONDS:
                self.has_given_up = True
                raise UserError(f"the server asks for a pause of {wait} s (HTTP {reply.status})")
            self._report(f"the server asks for a pause (HTTP {reply.status}); waiting {wait} s")
            self._next_request += wait
        if reply.status in (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND):
            raise UserError(f"Spotify knows no such item (HTTP {reply.status})")
        if reply.status != HTTPStatus.OK:
            raise UserError(f"the server answered HTTP {reply.status}")
        return reply.body

    def _request(self, path: str) -> web.Reply:
        time.sleep(max(0, self._next_request - time.monotonic()))
        try:
            reply = web.get(self._address + path)
        except web.NoReply:
            self._silences += 1
            self.has_given_up = self._silences >= _TRIES
            raise
        finally:
            self._next_request = time.monotonic() + GAP_SECONDS
        self._silences = 0
        return reply


class Codes(_Service):
    def __init__(self, report: Callable[[str], None]) -> None:
        super().__init__(_CODES_ADDRESS, report)

    def download(self, uri: str) -> Image.Image:
        try:
            body = self._get(f"/uri/plain/png/000000/white/640/{uri}")
            return read_picture(io.BytesIO(body), "the reply")
        except UserError as error:
            raise UserError(f"cannot download the code of {uri}: {error}; {_OFFLINE_ADVICE}") from error


class Titles(_Service):
    """Spotify's oEmbed service."""

    def __init__(self, report: Callable[[str], None]) -> None:
        super().__init__(_TITLES_ADDRESS, report)

    def find(self, uri: str) -> str:
        """A failure is only reported, and gives an empty title."""
        if self.has_given_up:
            return ""
        try:
            return _title(self._get(f"/oembed?{urlencode({'url': link_to(uri)})}"))
        except UserError as error:
            rest = "; no more titles are asked for, so run the command again later" * self.has_given_up
            self._report(f"found no title for {uri}: {error}{rest}")
            return ""


def _title(body: bytes) -> str:
    try:
        title = json.loads(body)["title"]
        # JSON can carry control characters and halves of characters, which the library cannot store.
        title = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", title).strip()
    except (ValueError, LookupError, TypeError, RecursionError):
        title = ""
    if not title:
        raise UserError("the reply holds none")
    return str(title[:_LONGEST_TITLE])
