"""Draws the files that hold shapes and no pixels: SVG, PDF, DXF and 3D models."""
