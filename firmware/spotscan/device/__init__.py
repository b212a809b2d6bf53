"""The hand-held scanner: its loop, serial commands, settings and stored scans. No vendor modules."""

VERSION = "0.2.0"
PROTOCOL = 1
