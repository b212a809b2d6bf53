"""Measures the reader on simulated frames and the emulated Cortex-M7: `make bench`."""
