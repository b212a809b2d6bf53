"""The `spotscan` command and the rest of the PC side."""
