"""All that knows Blender.

Modules that `registration` loads import NumPy and the core only inside the functions that need
them, so that enabling the add-on is instant.
"""
