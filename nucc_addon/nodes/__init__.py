"""A builder of Geometry Nodes trees from Python formulas, the same on every Blender version."""
