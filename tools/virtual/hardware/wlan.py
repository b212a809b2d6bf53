"""`network`, for a station on an ESP32 or a CYW43.

From MicroPython's ports/esp32/network_wlan.c and extmod/network_cyw43.c, and cyw43-driver's cyw43_ctrl.c.
"""

import errno
import hashlib

from .system import Module
from .world import ANY_NETWORK, World

_JOIN_MS = 300
_SEARCH_MS = 2400  # for a network that is not there
_HANDSHAKE_MS = 4000  # until a wrong password shows
_LONGEST_NAME, _LONGEST_PASSWORD = 32, 64

_IDLE, _CONNECTING, _GOT_IP = 1000, 1001, 1010
_ASSOC_LEAVE, _HANDSHAKE_TIMEOUT, _BEACON_TIMEOUT, _NO_AP_FOUND = 8, 15, 200, 201
_NO_COMPATIBLE_SECURITY, _AUTHMODE_THRESHOLD = 210, 211

_LINK_DOWN, _LINK_JOIN, _LINK_UP, _LINK_NONET, _LINK_BADAUTH = 0, 1, 3, -2, -3


class Station:
    """What both radios share. Nothing runs in the background, so each call catches up with the clock."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._is_active = self._is_joined = self._is_trying = False
        self._name = self._password = b""
        self._began = 0

    def isconnected(self) -> bool:
        self._catch_up()
        return self._is_joined

    def active(self, is_active: bool) -> None:
        self._world.record("radio", int(is_active))
        self._is_active = is_active
        if not is_active:
            self._is_joined = self._is_trying = False

    def _mac(self) -> bytes:
        """A board keeps its address for as long as it keeps its files."""
        return b"\x02" + hashlib.sha256(self._world.config["flash"].encode()).digest()[:5]

    def _start(self, name: bytes, password: bytes | None) -> None:
        self._name, self._password = name[:_LONGEST_NAME], (password or b"")[:_LONGEST_PASSWORD]
        self._world.record("join", self._name)
        self._is_joined, self._is_trying, self._began = False, True, self._world.now()

    def _obstacle(self) -> str:
        network = self._world.network
        if network == ANY_NETWORK:
            return ""
        if not network or network[0] != self._name:
            return "absent"
        return "" if network[1] == self._password else "password"

    def _catch_up(self) -> None:
        obstacle = self._obstacle()
        if self._is_joined and obstacle:
            self._is_joined = False
            self._fail("lost")
        delay = _JOIN_MS if not obstacle else _SEARCH_MS if obstacle == "absent" else _HANDSHAKE_MS
        while self._is_trying and self._world.now() - self._began >= delay:
            self._began += delay
            self._is_trying = False
            if obstacle:
                self._fail(obstacle)
            else:
                self._is_joined = True
                self._succeed()

    def _fail(self, obstacle: str) -> None:
        raise NotImplementedError

    def _succeed(self) -> None:
        raise NotImplementedError


class _Esp32Station(Station):
    _reason = 0  # of the last disconnection; a new attempt does not clear it
    _most_tries = 0  # 0 for no limit
    _tries = 0

    def config(self, query: str = "", *, reconnects: int = -1) -> bytes | None:
        if query == "mac":
            return self._mac()
        if query:
            raise ValueError("unknown config param")
        self._most_tries = reconnects + 1
        return None

    def connect(self, name: bytes, password: bytes | None = None) -> None:
        self._catch_up()
        if not self._is_active:
            raise OSError("Wifi Not Started")
        if self._is_trying or self._is_joined:
            raise OSError("Wifi Internal Error")
        self._tries = 0
        self._start(name, password)

    def disconnect(self) -> None:
        self._catch_up()
        if not self._is_active:
            raise OSError("Wifi Not Started")
        if self._is_trying or self._is_joined:
            self._reason = _ASSOC_LEAVE
        self._is_joined = self._is_trying = False

    def status(self) -> int:
        if self.isconnected():
            return _GOT_IP
        if self._reason in (_NO_AP_FOUND, _NO_COMPATIBLE_SECURITY, _AUTHMODE_THRESHOLD):
            return self._reason
        if self._reason == _ASSOC_LEAVE:
            return _IDLE
        return _CONNECTING if self._is_trying else self._reason or _IDLE

    def _fail(self, obstacle: str) -> None:
        if obstacle == "lost":
            self._reason, self._began = _BEACON_TIMEOUT, self._world.now()
        elif obstacle == "absent":
            self._reason = _NO_AP_FOUND
        elif not self._password:
            self._reason = _NO_COMPATIBLE_SECURITY
        else:
            self._reason = _HANDSHAKE_TIMEOUT if self._world.network[1] else _AUTHMODE_THRESHOLD
        self._tries += 1
        self._is_trying = not self._most_tries or self._tries < self._most_tries

    def _succeed(self) -> None:
        self._reason = 0


class _Cyw43Station(Station):
    _link = _LINK_DOWN

    def config(self, query: str = "", **_: object) -> bytes:
        if query != "mac":
            raise ValueError("unknown config param")
        return self._mac()

    def connect(self, name: bytes, password: bytes | None = None) -> None:
        if not self._is_active:
            raise OSError(errno.EPERM)
        self._link = _LINK_JOIN
        self._start(name, password)

    def disconnect(self) -> None:
        self._is_joined = self._is_trying = False
        self._link = _LINK_DOWN

    def status(self) -> int:
        return _LINK_UP if self.isconnected() else self._link

    def _fail(self, obstacle: str) -> None:
        # A link that goes down leaves the state of the join as it was.
        self._link = {"lost": _LINK_JOIN, "absent": _LINK_NONET, "password": _LINK_BADAUTH}[obstacle]

    def _succeed(self) -> None:
        self._link = _LINK_JOIN


def make_station(world: World) -> Station:
    return _Esp32Station(world) if world.config["radio"] == "esp32" else _Cyw43Station(world)


def network_module(world: World, station: Station) -> Module:
    def open_interface(interface: int = 0) -> Station:
        if interface:
            raise ValueError("the virtual radio is no access point")
        if world.strikes("radio"):
            raise OSError("WiFi Out of Memory")
        return station

    return Module(WLAN=open_interface, STA_IF=0)
