"""Codes as artwork: the geometry of the official card, drawing, and sheets."""
