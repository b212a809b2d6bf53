"""A board's own Wi-Fi radio: the ESP32's, or the CYW43 of an OpenMV board. Imported only when it is used."""

import errno
import socket
from binascii import hexlify

import machine
import network

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

# What `WLAN.status()` means. With any other number, the radio is idle or still trying.
_STATES = {
    "esp32": {
        1010: "joined",
        # The rest are ESP-IDF's reasons for a disconnection. Most routers answer a wrong password with 15.
        2: "refused",  # AUTH_EXPIRE
        15: "refused",  # 4WAY_HANDSHAKE_TIMEOUT
        200: "failed",  # BEACON_TIMEOUT
        201: "absent",  # NO_AP_FOUND
        202: "refused",  # AUTH_FAIL
        203: "failed",  # ASSOC_FAIL
        204: "refused",  # HANDSHAKE_TIMEOUT
        210: "refused",  # NO_AP_FOUND_W_COMPATIBLE_SECURITY, as when no password is given
        211: "refused",  # NO_AP_FOUND_IN_AUTHMODE_THRESHOLD, as when an open network is given one
        212: "absent",  # NO_AP_FOUND_IN_RSSI_THRESHOLD
    },
    "cyw43": {3: "joined", -1: "failed", -2: "absent", -3: "refused"},
}
# Left alone, an ESP32 tries for ever, and meanwhile gives most reasons as "connecting".
_ESP32_RECONNECTS = 2


class Radio:
    """A `spotscan.device.board.Radio`."""

    def __init__(self, chip: str) -> None:
        self._chip = chip
        self._station: Any = None  # making it already takes an ESP32's internal RAM

    def join(self, name: bytes, password: bytes) -> None:
        station = self._station = network.WLAN(network.STA_IF)
        station.active(True)
        self.leave()  # a soft reset leaves the radio joined, and joining then fails
        if self._chip == "esp32":
            station.config(reconnects=_ESP32_RECONNECTS)
        station.connect(name, password or None)

    def state(self) -> str:
        return _STATES[self._chip].get(self._station.status(), "joining")

    def leave(self) -> None:
        try:
            if self._station:
                self._station.disconnect()
        except OSError:
            pass  # it was never started

    def switch_off(self) -> None:
        self.leave()
        if self._station:
            self._station.active(False)

    def reset_board(self) -> None:
        machine.reset()

    def identity(self) -> str:
        return hexlify(self._station.config("mac")).decode()

    def look_up(self, host: str, port: int) -> object:
        for family, _, _, _, address in socket.getaddrinfo(host, port):
            if family == socket.AF_INET:
                return address
        raise OSError("it has no IPv4 address")

    def dial(self, address: "Any") -> "Any":
        stream = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        try:
            stream.setblocking(False)
            stream.connect(address)
        except Exception as error:
            if not (isinstance(error, OSError) and error.errno == errno.EINPROGRESS):
                stream.close()
                raise
        return stream
