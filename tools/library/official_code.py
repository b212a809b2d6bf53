"""Downloads the picture of an item's code from Spotify, which needs no account."""

import io
from http import HTTPStatus

from PIL import Image

from ..errors import UserError
from ..pictures.loading import read_picture
from . import web

ADDRESS_VARIABLE = "SPOTSCAN_CODES_URL"

_ADDRESS = "https://scannables.scdn.co"
_OFFLINE_ADVICE = "--image FILE or --ref N adds it without a download"


def download_code(uri: str) -> Image.Image:
    url = f"{web.service_address(ADDRESS_VARIABLE, _ADDRESS)}/uri/plain/png/000000/white/640/{uri}"
    try:
        reply = web.get(url)
        if reply.status in (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND):
            raise UserError(f"Spotify knows no such item (HTTP {reply.status})")
        if reply.status != HTTPStatus.OK:
            raise UserError(f"the server answered HTTP {reply.status}")
        return read_picture(io.BytesIO(reply.body), "the reply")
    except UserError as error:
        raise UserError(f"cannot download the code of {uri}: {error}; {_OFFLINE_ADVICE}") from error
