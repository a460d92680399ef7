"""Curves and grids that pass exactly through their points."""
