"""The serial port, and the PC's end of the protocol in docs/serial.md."""
