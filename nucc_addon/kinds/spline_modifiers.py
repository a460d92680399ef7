"""Copies of a curve cage's later modifiers, for its live result.

A curve's stack has two halves. The first moves control points, and is in what the result is
refined from. The second acts on the mesh made from the curve, so the result needs its own.
"""

from itertools import takewhile
from typing import Any

import bpy

from ..rna import copy_custom_properties, copy_properties

_PREFIX = "Cage: "
_ALWAYS_ON_POINTS = ("HOOK", "SOFT_BODY", "MESH_DEFORM")
_DEFORMING = (
    *_ALWAYS_ON_POINTS,
    *("ARMATURE", "CAST", "CURVE", "LATTICE", "MESH_CACHE", "SHRINKWRAP"),
    *("SIMPLE_DEFORM", "SMOOTH", "WARP", "WAVE"),
)
_NOT_COPIED = ("name", "is_active", "show_expanded", "use_apply_on_spline", "use_pin_to_last")


def match_modifiers(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Keep the copies at the top of the result's stack, before any that the user adds."""
    sources = _on_the_mesh(cage)
    copies = [modifier for modifier in result.modifiers if modifier.name.startswith(_PREFIX)]
    if [copy.type for copy in copies] != [source.type for source in sources]:
        for copy in copies:
            result.modifiers.remove(copy)
        copies = [result.modifiers.new(_PREFIX + source.name, source.type) for source in sources]
        for place, copy in enumerate(copies):
            result.modifiers.move(result.modifiers.find(copy.name), place)
    for source, copy in zip(sources, copies, strict=True):
        copy_properties(source, copy, skip=_NOT_COPIED)
        if source.type == "NODES":
            _copy_inputs(cage.original.modifiers[source.name], copy)


def _on_the_mesh(cage: bpy.types.Object) -> list[Any]:
    shown = [m for m in cage.modifiers if m.show_viewport or m.show_render]
    deforming = takewhile(lambda modifier: modifier.type in _DEFORMING, shown)
    on_points = [m for m in deforming if m.type in _ALWAYS_ON_POINTS or m.use_apply_on_spline]
    return shown[shown.index(on_points[-1]) + 1 :] if on_points else shown


def _copy_inputs(source: Any, copy: Any) -> None:
    if not hasattr(source, "properties"):  # Older versions store the inputs under keys.
        copy_custom_properties(source, copy)
    elif source.node_group:
        inputs = source.properties.inputs
        for name in inputs.bl_rna.properties.keys():  # noqa: SIM118
            if hasattr(getattr(inputs, name), "value"):
                copy_properties(getattr(inputs, name), getattr(copy.properties.inputs, name))
