"""The size of an object's own data, without reading its points."""

from typing import Any

import bpy


def point_count(obj: bpy.types.Object) -> int:
    """How many points it has. For Grease Pencil, those of the drawings on this frame."""
    data: Any = obj.data
    if hasattr(data, "vertices"):
        return len(data.vertices)
    if hasattr(data, "splines"):
        return sum(len(spline.points) + len(spline.bezier_points) for spline in data.splines)
    if hasattr(data, "layers"):
        frames = filter(None, (layer.current_frame() for layer in data.layers))
        return sum(f.drawing.attributes.domain_size("POINT") for f in frames if f.drawing)
    return len(data.points)
