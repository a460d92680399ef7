"""Subdivide, Set Flow and Relax: the tools that act on the data in place, as Blender's own do."""
