"""What is tied to an object's present points in a way that a refinement cannot carry."""

import re
from collections.abc import Iterator

import bpy

from ...nucc_core import InputError
from ..animation import animation_curves
from .dependents import Dependents
from .modifier_ties import own_tie

_ELEMENT_PATH = re.compile(
    r"(vertices|edges|polygons|loops|points|curves)\[|.*\.(data|uv|points|bezier_points)\["
)


def check_obstacles(obj: bpy.types.Object, dependents: Dependents, may_write: bool = True) -> None:
    """Refuse an object that would lose something, or would not show its result.

    A panel may not write to the file while it draws, and so misses a bake that is packed.
    """
    if obstacle := next(_obstacles(obj, dependents, may_write), None):
        raise InputError(f"{obstacle}, or use a live result")


def _obstacles(obj: bpy.types.Object, dependents: Dependents, may_write: bool) -> Iterator[str]:
    for modifier in obj.modifiers:
        if isinstance(modifier, bpy.types.MultiresModifier) and modifier.total_levels:
            yield "its Multires data cannot be carried; apply or remove that modifier"
        if tie := own_tie(modifier, may_write):
            yield f"modifier {modifier.name!r} {tie}"
    if obj in dependents.ties:
        yield dependents.ties[obj]
    yield from element_ties(obj)


def element_ties(obj: bpy.types.Object) -> Iterator[str]:
    """What holds on to the elements of the object's own data, whatever its modifiers make."""
    if any(system.is_edited for system in obj.particle_systems):
        yield "its combed particle hair is attached to its faces; convert that to Curves"
    for block in (obj.data, getattr(obj.data, "shape_keys", None)):
        if any(_ELEMENT_PATH.match(curve.data_path) for curve in animation_curves(block)):
            yield "some of its points are animated one by one; remove that animation"
