"""Spotify's unofficial look-up from ref to URI, with a token that the user supplies."""

import json
import os
import re
import time
from collections.abc import Callable
from http import HTTPStatus

from ..errors import UserError
from . import web
from .uris import parse_uri

TOKEN_VARIABLE = "SPOTSCAN_TOKEN"
ADDRESS_VARIABLE = "SPOTSCAN_LOOKUP_URL"

_ADDRESS = "https://spclient.wg.spotify.com"
_DEFAULT_PAUSE_SECONDS = 60


class Lookup:
    """Raises UserError for each failure, with the same words for the same cause, and asks sparingly."""

    def __init__(self, token: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._token = re.sub(r"(?i)^bearer\s+", "", token.strip())
        # The HTTP library would quote a malformed header in its error.
        if not re.fullmatch(r"[!-~]+", self._token):
            raise UserError(f"{TOKEN_VARIABLE} holds spaces or other characters that no token has")
        self._address = web.service_address(ADDRESS_VARIABLE, _ADDRESS)
        self._clock = clock
        self._silent_until = float("-inf")
        self._unknown: set[int] = set()

    @classmethod
    def from_environment(cls) -> "Lookup | None":
        token = os.environ.pop(TOKEN_VARIABLE, "")  # so that no program started later inherits it
        return cls(token) if token.strip() else None

    def find(self, ref: int) -> str | None:
        """The URI, or None where an earlier failure makes it pointless to ask."""
        if ref in self._unknown or self._clock() < self._silent_until:
            return None
        try:
            reply = web.get(f"{self._address}/scannable-id/id/{ref}?format=json", self._token)
        except web.NoReply as error:
            raise UserError(f"the look-up failed: {error}") from None
        match reply.status:
            case HTTPStatus.OK:
                return _target(reply.body)
            case HTTPStatus.UNAUTHORIZED:
                self._silent_until = float("inf")
                raise UserError(
                    f"the token in {TOKEN_VARIABLE} has expired or is wrong (HTTP 401); "
                    "look-ups are off until you start again with a new one"
                )
            case HTTPStatus.FORBIDDEN:
                raise UserError(f"the token in {TOKEN_VARIABLE} is not allowed to look up codes (HTTP 403)")
            case HTTPStatus.NOT_FOUND:
                self._unknown.add(ref)
                raise UserError(f"Spotify does not know the ref {ref} (HTTP 404)")
            case status if reply.asks_for_pause:
                self._silent_until = self._clock() + reply.seconds_to_wait(_DEFAULT_PAUSE_SECONDS)
                raise UserError(
                    f"there were too many look-ups (HTTP {status}); they pause for as long as Spotify asks"
                )
            case status if 300 <= status < 400:
                raise UserError("the look-up was redirected, and the token is not sent anywhere else")
            case status:
                raise UserError(f"the look-up failed: the server answered HTTP {status}")


def _target(body: bytes) -> str:
    try:
        target = json.loads(body)["target"]
        if isinstance(target, str):
            return parse_uri(target)
    except (ValueError, LookupError, TypeError, RecursionError, UserError):
        pass  # not quoted below, since a reply can echo the token
    raise UserError("the look-up's reply holds no well-formed Spotify URI")
