"""Reads Spotify Codes from grayscale frames."""
