"""A network camera on the loopback interface, which streams as an ESP32-CAM's factory firmware does."""

import itertools
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_BOUNDARY = "123456789000000000000987654321"


class MjpegCamera(ThreadingHTTPServer):
    """Serves the JPEG files that it is shown, round and round. Clear `is_sending` to stall it."""

    def __init__(self, jpegs: Sequence[bytes], rate: float = 30, port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}/stream"
        self.period = 1 / rate
        self.is_sending = threading.Event()
        self.is_sending.set()
        self.is_closed = False
        self.shown_at = 0.0  # when the first of the latest pictures was sent
        self.show(jpegs)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def show(self, jpegs: Sequence[bytes]) -> None:
        self._pictures = enumerate(itertools.cycle(jpegs))

    def take_picture(self) -> bytes:
        number, jpeg = next(self._pictures)
        if not number:
            self.shown_at = time.monotonic()
        return jpeg

    def server_close(self) -> None:
        self.is_closed = True
        self.is_sending.set()
        self.shutdown()
        super().server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: MjpegCamera

    def do_GET(self) -> None:
        self.close_connection = True
        self.send_response(200)
        self.send_header("Content-Type", f"multipart/x-mixed-replace;boundary={_BOUNDARY}")
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        due = time.monotonic()
        with suppress(ConnectionError):
            while self.server.is_sending.wait() and not self.server.is_closed:
                jpeg = self.server.take_picture()
                heading = f"Content-Type: image/jpeg\r\nContent-Length: {len(jpeg)}\r\n"
                heading += f"X-Timestamp: {due:.6f}\r\n\r\n"
                for chunk in f"\r\n--{_BOUNDARY}\r\n".encode(), heading.encode(), jpeg:
                    self.wfile.write(b"%x\r\n%s\r\n" % (len(chunk), chunk))
                due = max(due + self.server.period, time.monotonic())
                time.sleep(max(0, due - time.monotonic()))

    def log_message(self, *_: object) -> None:
        pass
