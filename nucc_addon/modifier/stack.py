"""An object's modifier stack: where ours goes in it, and how its inputs are set.

It is free of NumPy, so that panels can ask.
"""

from typing import Any

import bpy

from ..eligibility import is_live
from ..kinds import why_unsupported
from ..live.links import results_of
from .versions import stamped_name

# They follow a Subdivision Surface without changing its shape.
_SHADING = ("WEIGHTED_NORMAL", "NORMAL_EDIT", "EDGE_SPLIT", "TRIANGULATE")
# On a curve object, these three act on its points even without Apply on Spline.
_ALWAYS_ON_SPLINE = ("HOOK", "SOFT_BODY", "MESH_DEFORM")


def why_no_modifier(obj: bpy.types.Object) -> str:
    """Why the object cannot get the modifier, or nothing. Its data may be linked."""
    if reason := why_unsupported(obj):
        return reason
    if obj.library or (obj.override_library and obj.override_library.is_system_override):
        return "it is linked from a library; make an editable override (Object > Library Override)"
    # The package also works without being enabled, and then has no properties.
    if is_live(obj) or (hasattr(obj, "nucc_cage") and results_of(obj)):
        return "a live result refines it already; remove that first"
    return ""


def nucc_modifier(obj: bpy.types.Object) -> Any:
    """The object's first modifier with one of our groups, even an edited one; or None."""
    with_groups = (each for each in obj.modifiers if isinstance(each, bpy.types.NodesModifier))
    return next((each for each in with_groups if stamped_name(each.node_group)), None)


def subdivision_for(obj: bpy.types.Object) -> Any:
    """The Subdivision Surface that follows our modifier, or else ends the stack; or None."""
    stack: list[Any] = list(obj.modifiers)
    if ours := nucc_modifier(obj):
        candidates = stack[stack.index(ours) + 1 :]
    else:
        candidates = [each for each in stack[::-1] if not _only_shades(each)][:1]
    smooth = (m for m in candidates if m.type == "SUBSURF" and m.subdivision_type != "SIMPLE")
    return next((each for each in smooth if each.show_viewport or each.show_render), None)


def place_after_splines(obj: bpy.types.Object) -> int:
    """The place in a curve object's stack after all that deforms its points."""
    on_splines = [
        place
        for place, modifier in enumerate(obj.modifiers, start=1)
        if modifier.type in _ALWAYS_ON_SPLINE or modifier.use_apply_on_spline
    ]
    return max(on_splines, default=0)


def needs_mesh(obj: bpy.types.Object, place: int) -> bool:
    """Whether the first other modifier from that place on would find nothing in curves."""
    ours, stack = nucc_modifier(obj), list(obj.modifiers)
    following = (each for each in stack[place:] if each != ours)
    return next((each.type != "NODES" for each in following), False)


def insert(obj: bpy.types.Object, name: str, kind: Any, place: int | None = None) -> Any:
    """A new modifier at that place, or at the end."""
    modifier = obj.modifiers.new(name, kind)
    if place is not None:
        obj.modifiers.move(obj.modifiers.find(modifier.name), place)
    return modifier


def set_inputs(modifier: Any, values: dict[str, Any]) -> None:
    """Set a Geometry Nodes modifier's inputs by their names. A menu takes its entry's number."""
    for name, value in values.items():
        identifier = modifier.node_group.interface.items_tree[name].identifier
        if not hasattr(modifier, "properties"):
            modifier[identifier] = value
            continue
        stored = getattr(modifier.properties.inputs, identifier)
        entries = getattr(stored.bl_rna.properties["value"], "enum_items", None)
        stored.value = entries[value].identifier if entries else value
    modifier.id_data.update_tag()


def _only_shades(modifier: Any) -> bool:
    # Shade Auto Smooth pins its modifier to the end.
    return bool(modifier.type in _SHADING or modifier.use_pin_to_last)
