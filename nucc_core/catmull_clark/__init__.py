"""Catmull-Clark subdivision as Blender does it, and the move that keeps it from shrinking."""
