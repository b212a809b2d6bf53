"""The MQTT 3.1.1 packets that the scanner sends. Each request gets exactly one answer from the broker."""

from ....viper import const

# The first byte of a packet, without its flags.
CONNACK = const(0x20)
PUBLISH = const(0x30)
PUBACK = const(0x40)
SUBACK = const(0x90)
PINGRESP = const(0xD0)
_CONNECT = const(0x10)
_SUBSCRIBE = const(0x82)  # this one's flags are fixed

MORE_DIGITS = const(0x80)  # a packet's length is written seven bits a byte, lowest first
PINGREQ = b"\xc0\x00"

_PROTOCOL = b"\x00\x04MQTT\x04"
_KEEP_ALIVE_S = const(30)  # the broker publishes the will after half as long again without a packet
_CLEAN_SESSION = const(0x02)
_RETAINED_WILL = const(0x24)
_HAS_PASSWORD = const(0x40)
_HAS_USER = const(0x80)
_RETAIN = const(0x01)
_AT_LEAST_ONCE = const(0x02)
_PACKET_ID = b"\x00\x01"  # only one request is ever under way


def connect_packet(client_id: bytes, user: bytes, password: bytes, will: tuple[bytes, bytes]) -> bytes:
    """`will` is a topic, and what the broker retains there once the connection has ended."""
    flags = _CLEAN_SESSION | _RETAINED_WILL
    texts = [client_id, will[0], will[1]]
    if user or password:  # the standard allows no password without a user
        flags |= _HAS_USER
        texts.append(user)
    if password:
        flags |= _HAS_PASSWORD
        texts.append(password)
    header = _PROTOCOL + bytes((flags, 0, _KEEP_ALIVE_S))
    return _packet(_CONNECT, header + b"".join([_with_length(text) for text in texts]))


def subscribe_packet(topic: bytes) -> bytes:
    return _packet(_SUBSCRIBE, _PACKET_ID + _with_length(topic) + b"\x00")


def publish_packets(messages: list[tuple[bytes, bytes]], is_retained: bool = False) -> bytes:
    """Each message is a topic and a payload. The broker acknowledges the last, which vouches for all."""
    first_byte = PUBLISH | (_RETAIN if is_retained else 0)
    packets = [_packet(first_byte, _with_length(topic) + payload) for topic, payload in messages[:-1]]
    topic, payload = messages[-1]
    packets.append(_packet(first_byte | _AT_LEAST_ONCE, _with_length(topic) + _PACKET_ID + payload))
    return b"".join(packets)


def publish_body(topic: bytes, payload: bytes) -> bytes:
    """What follows the length in such a message from the broker."""
    return _with_length(topic) + payload


def _with_length(text: bytes) -> bytes:
    return len(text).to_bytes(2, "big") + text


def _packet(first_byte: int, body: bytes) -> bytes:
    header = [first_byte]
    length = len(body)
    while length >= MORE_DIGITS:
        header.append((length % MORE_DIGITS) | MORE_DIGITS)
        length //= MORE_DIGITS
    return bytes(header + [length]) + body
