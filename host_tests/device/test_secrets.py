"""Network names and passwords as people really have them: they arrive whole, and a password never shows."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.device.network import network, published
from spotscan.device import settings, settings_file

NAME = " Café “Zoë” #2; 🎵 "
PASSWORD = 'a "b" #c ;d \\e \\n é=\' '.ljust(62, "z")
SECRET = "hunter22"


def parsed(content):
    values = settings.defaults()
    settings_file.parse_into(values, content)
    return values


def quoted(text):
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"'))


@given(
    st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=16), st.sampled_from(["utf-8", "utf-16"])
)
def test_any_password_survives_the_file_whether_the_scanner_or_an_editor_wrote_it(text, code):
    for written in (settings.format_value(text.encode()), quoted(text)):
        assert parsed(f"wifi_password = {written} ; mine\r\n".encode(code))["wifi_password"] == text.encode()


@pytest.mark.parametrize("text", ["Café", "a#b;c", "#1", 'say "hi"', "it's", "a=b c", "C:\\dos", '5" disk'])
def test_plain_text_needs_no_quotes(text):
    assert parsed(f"wifi_name = {text}".encode())["wifi_name"] == text.encode()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"wifi_password = {SECRET} #1".encode(), "double quotes"),
        (b"wifi_password = # none", "double quotes"),
        (f"wifi_password = '{SECRET}'".encode(), "double quotes"),
        (f"wifi_password = “{SECRET}”".encode(), "double quotes"),
        (f"wifi_password =\u00a0{SECRET}".encode(), "invisible character"),
        (f'wifi_password = "{SECRET}"\u200b'.encode(), "invisible character"),
        (f"wifi_password = {SECRET}é".encode("cp1252"), "UTF-8"),
        (f"wifi_password = {SECRET}\\n".encode(), "no control characters"),
        (f"wifi_password = {SECRET * 9}".encode(), "at most 64 bytes"),
        (f"wifi_password {SECRET}".encode(), "expected NAME = VALUE"),
        (f"wifi_password: {SECRET}==".encode(), "runs into"),
        (f"wifi_pasword {SECRET}==".encode(), r"no setting wifi_pasword\.\.\."),
    ],
)
def test_a_doubtful_line_is_refused_and_not_quoted(line, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        parsed(line)
    assert SECRET not in str(refusal.value)


def test_typed_on_the_serial_line_they_join_the_network_and_again_after_a_reset(play):
    values = {
        "wifi_password": PASSWORD,
        "mqtt_password": "ü" * 64,
        "mqtt_host": "127.0.0.1",
        "wifi_name": NAME,
    }
    commands = [(100, "send", f"set {name} {quoted(text)}") for name, text in values.items()]
    for events in (commands, []):
        run = play([(0, "network", network(NAME, PASSWORD)), *events], 1500)
        assert published(run, "/status")
        assert bytes.fromhex(run.events("login")[0][1]).endswith(b"\0\x80" + values["mqtt_password"].encode())


def test_an_editor_s_utf_16_loads_on_the_board(play):
    text = f"wifi_name = {quoted(NAME)}\r\nwifi_password = {quoted(PASSWORD)}\r\nmqtt_host = localhost\r\n"
    run = play([(0, "network", network(NAME, PASSWORD))], 1000, settings=text.encode("utf-16"))
    assert published(run, "/status")


def test_no_reply_or_fault_shows_a_password(play):
    commands = [
        *(f"set wifi_password {SECRET}", f"SET mqtt_password {SECRET}", "set mqtt_host 127.0.0.1"),
        *("set wifi_name home", "get", "get wifi_password", "info"),
        *(f"get wifi_password {SECRET}", f"set wifi_password={SECRET} x", f"wifi_password {SECRET}"),
        *(f"set wifi_pasword {SECRET}", f"set wifi_password {SECRET * 9}", f"set wifi_password {SECRET}\t1"),
        b"set wifi_password %s\xe9\n" % SECRET.encode(),
    ]
    events = [(0, "broker", "refusing"), *[(100, "send", command) for command in commands]]
    run = play([*events, (1900, "send", "info")], 2000)
    assert len(run.lines("# error")) == 7
    assert "# setting mqtt_password (hidden)" in run.lines()
    assert run.lines("# info fault mqtt: the broker refused the login")
    assert SECRET.encode() not in run.sent()
