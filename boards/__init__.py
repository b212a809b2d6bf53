"""Camera drivers and pin tables."""
