"""Runs on desktop MicroPython, as the top-level package `hardware`: fakes of what a board's image provides.

The fakes are strict. They lack what the real modules lack, and refuse what the real ones would.
"""
