"""Keeps a connection to the broker, and decides what is sent next."""

from ....viper import TYPE_CHECKING, const
from ...clock import Countdown
from .address import Address
from .connection import Connection, FloodError, JunkError, RefusalError, SilenceError
from .messages import RECEIVER_STARTED, Messages
from .packets import CONNACK, PINGREQ, PINGRESP, PUBACK, SUBACK
from .retries import Retries

if TYPE_CHECKING:
    from ...board import Radio
    from ...unit import Unit
    from .outbox import Card, Outbox

_QUIET_MS = const(10000)  # before a ping
_STEADY_MS = const(20000)  # a connection that ends sooner counts as a failed attempt
_MOST_BRIEF_CONNECTIONS = const(3)  # in a row, before that is a fault
_SETTING_UP_MS = const(60000)  # for the user to name a broker after the network
_LOGIN_CODES = (4, 5)  # a bad user name or password; not authorised

_NO_HOST = "no broker is named; set mqtt_host"
_UNKNOWN_HOST = "the broker's name was not found; set mqtt_host to its IP address, with nothing else"
_UNREACHABLE = "the broker cannot be reached; check that it runs, and mqtt_host and mqtt_port"
_REFUSED_LOGIN = "the broker refused the login; check mqtt_user and mqtt_password"
_REFUSED = "the broker turned the connection down; it must accept MQTT 3.1.1"
_JUNK = "what answers at mqtt_host and mqtt_port does not speak plain MQTT"
_UNSTEADY = "the broker keeps closing the connection"


class Session:
    def __init__(self, unit: "Unit", radio: "Radio", outbox: "Outbox") -> None:
        self._unit, self._radio, self._outbox = unit, radio, outbox
        self._retries = Retries(unit.faults, "mqtt")
        self._connection: Connection | None = None
        self._address: Address | None = None
        self._quiet = Countdown()
        self._trial = Countdown()  # from the moment of coming online
        self._brief_connections = 0
        self._was_flooded = False
        self.is_online = False

    def follow_settings(self) -> None:
        host, port = self._unit.settings["mqtt_host"].strip(), self._unit.settings["mqtt_port"]
        self._address = Address(self._radio, host, port) if host else None
        self._brief_connections = 0
        self._retries.start_afresh()
        self._retries.pause.start(0 if host else _SETTING_UP_MS)

    def poll(self) -> None:
        """Call it only while the network can be used."""
        try:
            if self._connection:
                self._converse(self._connection)
            elif not self._retries.pause.is_running():
                self._connect()
        except RefusalError as refusal:
            self._fail(_REFUSED_LOGIN if refusal.args[0] in _LOGIN_CODES else _REFUSED)
        except JunkError:
            self._brief_connections = _MOST_BRIEF_CONNECTIONS  # a good start to the next will prove nothing
            self._fail(_JUNK)
        except SilenceError:
            self._fail(_UNREACHABLE)
        except FloodError:
            self._fail(self._cause_of_loss() if self.is_online else _JUNK)
            self._was_flooded = True
        except (OSError, EOFError):
            self._fail(self._cause_of_loss() if self.is_online else _UNREACHABLE)

    def hang_up(self) -> None:
        """With no DISCONNECT, so that the broker publishes the will."""
        connection, self._connection = self._connection, None
        self.is_online = False
        if connection:
            try:
                connection.stream.close()
            except OSError:
                pass

    def _connect(self) -> None:
        address = self._address and self._address.get()
        if not address:
            self._fail(_UNKNOWN_HOST if self._address else _NO_HOST)
            return
        self._messages = Messages(self._radio.identity(), self._unit.board.name)
        login = self._messages.login(self._unit.settings["mqtt_user"], self._unit.settings["mqtt_password"])
        self._must_announce = self._must_tell_view = True
        # A huge message that is retained on the receiver's topic would choke every connection.
        self._must_subscribe, self._was_flooded = not self._was_flooded, False
        self._connection = Connection(self._radio.dial(address), RECEIVER_STARTED)
        self._ask(self._connection, login, CONNACK)

    def _converse(self, connection: Connection) -> None:
        is_answered = connection.poll()
        if connection.has_heard:
            connection.has_heard = False
            self._must_announce = self._must_tell_view = True
        # Nothing is sent but on the heels of an answer: a frozen broker would pass a read on when it thaws.
        if is_answered:
            self._note_answer()
            self._send_next(connection)
        elif not connection.awaited and (self._has_news() or not self._quiet.is_running()):
            self._ask(connection, PINGREQ, PINGRESP)

    def _note_answer(self) -> None:
        self._outbox.note_answer()
        self._quiet.start(_QUIET_MS)
        if not self.is_online:
            if self._must_announce:
                return  # it has only let us in so far
            self.is_online = True
            self._trial.start(_STEADY_MS)
        if not (self._brief_connections and self._trial.is_running()):
            self._brief_connections = 0
            self._retries.start_afresh()
        if self._brief_connections < _MOST_BRIEF_CONNECTIONS:
            self._retries.clear_fault()

    def _has_news(self) -> bool:
        if self._must_announce or self._must_subscribe or self._outbox.next_card():
            return True
        return self._must_tell_view and self._outbox.is_settled()

    def _send_next(self, connection: Connection) -> None:
        messages, outbox = self._messages, self._outbox
        card = outbox.next_card()
        if self._must_announce:
            self._ask(connection, messages.announcement(), PUBACK)
            self._must_announce = False
        elif card and not card.is_probed:
            self._ask(connection, PINGREQ, PINGRESP)
        elif card and card.is_due:
            self._ask(connection, messages.read(card.report, outbox.current()), PUBACK, card)
        elif card:
            request = messages.removal(card.report, outbox.current(), card.is_replaced)
            self._ask(connection, request, PUBACK, card)
        elif self._must_subscribe:
            self._ask(connection, messages.subscription(), SUBACK)
            self._must_subscribe = False
        elif self._must_tell_view and outbox.is_settled():
            self._ask(connection, messages.view(outbox.current()), PUBACK)
            self._must_tell_view = False

    def _ask(self, connection: Connection, request: bytes, answer: int, card: "Card | None" = None) -> None:
        self._outbox.note_sent(card)
        connection.ask(request, answer)

    def _cause_of_loss(self) -> str:
        """One lost connection is no fault: the next attempt shows whether there is one."""
        return _UNSTEADY if self._brief_connections >= _MOST_BRIEF_CONNECTIONS else ""

    def _fail(self, cause: str) -> None:
        if self.is_online:
            self._brief_connections += 1
        else:
            self._brief_connections = 0
            if self._address and cause == _UNREACHABLE:
                self._address.doubt()
        self.hang_up()
        self._retries.back_off()
        if cause:
            self._retries.report(cause)
