"""The benchmark and the emulated processors, for work on spotscan itself. The wheel leaves them out."""
