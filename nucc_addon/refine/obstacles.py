"""What is tied to an object's present points in a way that a refinement cannot carry."""

import re
from collections.abc import Iterator
from typing import Any

import bpy

from ...nucc_core.errors import InputError
from ..animation import animation_curves

_ELEMENT_PATH = re.compile(
    r"(vertices|edges|polygons|loops|points|curves)\[|.*\.(data|uv|points|bezier_points)\["
)
_BINDINGS = {
    "SURFACE_DEFORM": "is_bound",
    "MESH_DEFORM": "is_bound",
    "LAPLACIANDEFORM": "is_bind",
    "CORRECTIVE_SMOOTH": "is_bind",
}


def bound_to_others() -> dict[bpy.types.Object, str]:
    """The objects that another's modifier is bound to, each with a name for that modifier."""
    return {
        target: f"modifier {modifier.name!r} of {obj.name!r}"
        for obj in bpy.data.objects
        for modifier in obj.modifiers
        if _is_bound(modifier)
        and (target := getattr(modifier, "target", None) or getattr(modifier, "object", None))
    }


def check_obstacles(obj: bpy.types.Object, bound: dict[bpy.types.Object, str]) -> None:
    """Refuse an object that would lose something. ``bound`` comes from `bound_to_others`."""
    for obstacle in _obstacles(obj, bound):
        raise InputError(f"{obstacle}, or use a live result")


def _obstacles(obj: bpy.types.Object, bound: dict[bpy.types.Object, str]) -> Iterator[str]:
    for modifier in obj.modifiers:
        if isinstance(modifier, bpy.types.MultiresModifier) and modifier.total_levels:
            yield "its Multires data cannot be carried; apply or remove that modifier"
        if isinstance(modifier, bpy.types.MeshCacheModifier) and modifier.filepath:
            yield f"modifier {modifier.name!r} reads a position for each vertex; remove it"
        if getattr(getattr(modifier, "point_cache", None), "is_baked", False):
            yield f"modifier {modifier.name!r} has a bake of its present vertices; delete the bake"
        if _is_bound(modifier):
            yield f"modifier {modifier.name!r} is bound to its vertices; unbind it"
    if obj in bound:
        yield f"{bound[obj]} is bound to its vertices; unbind it"
    if any(system.is_edited for system in obj.particle_systems):
        yield "its combed particle hair is attached to its faces; convert that to Curves"
    for block in (obj.data, getattr(obj.data, "shape_keys", None)):
        if any(_ELEMENT_PATH.match(curve.data_path) for curve in animation_curves(block)):
            yield "some of its points are animated one by one; remove that animation"


def _is_bound(modifier: Any) -> bool:
    return modifier.type in _BINDINGS and bool(getattr(modifier, _BINDINGS[modifier.type]))
