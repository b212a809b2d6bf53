"""Judges a print from its picture, for `spotscan check`. docs/check.md gives the rules.

The firmware's reader finds each row of bars (rows.py) and earns the margin (margin.py). The bars are measured
apart from it (measuring.py), but only to say what is wrong with them: no measurement becomes a read.
"""
