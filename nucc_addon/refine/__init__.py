"""Refine: changing objects in the file, wholly or not at all. `jobs` does the arithmetic."""
