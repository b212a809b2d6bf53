"""The hand-held scanner: its loop, serial commands, settings and stored scans. No vendor modules."""

VERSION = "0.1.0"
PROTOCOL = 1
