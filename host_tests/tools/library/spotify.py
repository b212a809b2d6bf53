"""A stand-in for Spotify's code and oEmbed services, which knows every track."""

import json
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs, urlsplit

from host_tests.tools.stand_ins import WebServer, as_lines
from spotscan.tools.cards.drawing import BLACK, WHITE, Width, to_png
from spotscan.tools.cards.layouts import card

_CODE_PATH = "/uri/plain/png/000000/white/640/"


def track(number):
    return f"spotify:track:{number:022}"


def ref_of(uri):
    return 26560102031 + 1234567891 * int(uri[-22:])


def title_of(uri):
    return f"Café {int(uri[-22:])}"


class Spotify(WebServer):
    """`requests` holds ("code" or "title", URI). `faults` maps such a pair to the replies to give first."""

    def __init__(self):
        super().__init__()
        self.RequestHandlerClass = _Handler
        self.faults = {}

    def fail(self, service, uri, status, body=b"", *headers):
        self.faults.setdefault((service, uri), []).append((status, body, *headers))


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        if address.path == "/oembed":
            [link] = parse_qs(address.query)["url"]
            uri = link.replace("https://open.spotify.com/track/", "spotify:track:")
            request, body = ("title", uri), json.dumps({"title": title_of(uri), "type": "rich"}).encode()
        else:
            uri = address.path.removeprefix(_CODE_PATH)
            request, body = ("code", uri), to_png(card(ref_of(uri), WHITE, BLACK), Width(240))
        self.server.requests.append(request)
        status, body, *headers = (self.server.faults.get(request) or [(200, body)]).pop(0)
        self.wfile.write(as_lines(f"HTTP/1.0 {status} Status", *headers, "") + body)
