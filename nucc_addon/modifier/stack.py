"""An object's modifier stack: where ours goes in it, and how its inputs are read and set.

It is free of NumPy, so that panels can ask.
"""

from collections.abc import Collection
from typing import Any

import bpy

from ..eligibility import cage_of, is_live
from ..kinds import why_unsupported
from ..live.links import results_of

# Here and not in `versions`, so that enabling the add-on does not load the node builder.
NAME_STAMP = "nucc_group"

DEFORMING = (
    *("ARMATURE", "CAST", "CORRECTIVE_SMOOTH", "CURVE", "DISPLACE", "HOOK", "LAPLACIANDEFORM"),
    *("LAPLACIANSMOOTH", "LATTICE", "MESH_DEFORM", "SHRINKWRAP", "SIMPLE_DEFORM", "SMOOTH"),
    *("SURFACE_DEFORM", "WARP", "WAVE"),
)
PHYSICS = ("CLOTH", "COLLISION", "DYNAMIC_PAINT", "FLUID", "PARTICLE_SYSTEM", "SOFT_BODY")
# On a curve object, these three act on its points even without Apply on Spline.
_ALWAYS_ON_SPLINE = ("HOOK", "SOFT_BODY", "MESH_DEFORM")


def why_no_modifier(obj: bpy.types.Object) -> str:
    """Why the object cannot get the modifier, or nothing. Its data may be linked."""
    return refusals_among([obj]).get(obj, "")


def refusals_among(objects: Collection[bpy.types.Object]) -> dict[bpy.types.Object, str]:
    """The same for those that cannot, with one search of the file for live results."""
    # The package also works without being enabled, and then has no properties.
    results = results_of(*objects) if hasattr(bpy.types.Object, "nucc_cage") else []
    cages = set(map(cage_of, results))
    return {obj: reason for obj in objects if (reason := _refusal(obj, obj in cages))}


def _refusal(obj: bpy.types.Object, has_result: bool) -> str:
    if reason := why_unsupported(obj):
        return reason
    if obj.library or (obj.override_library and obj.override_library.is_system_override):
        return "it is linked from a library; make an editable override (Object > Library Override)"
    if is_live(obj) or has_result:
        return "a live result refines it already; remove that first"
    return ""


def nucc_modifier(obj: bpy.types.Object) -> Any:
    """The object's first modifier with one of our groups, even an edited one; or None."""
    with_groups = (each for each in obj.modifiers if isinstance(each, bpy.types.NodesModifier))
    return next((each for each in with_groups if stamped_name(each.node_group)), None)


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


def remove(modifier: Any) -> None:
    """Take a modifier out with its drivers, which Blender 4.2 would leave behind."""
    obj, path = modifier.id_data, modifier.path_from_id()
    animation = obj.animation_data
    driven = [d for d in animation.drivers if d.data_path.startswith(path)] if animation else []
    for curve in driven:
        animation.drivers.remove(curve)
    if driven and not (animation.drivers or animation.action or animation.nla_tracks):
        obj.animation_data_clear()
    obj.modifiers.remove(modifier)


def has_input(modifier: Any, name: str) -> bool:
    """An earlier version of a group, or an edited one, may lack any."""
    return name in modifier.node_group.interface.items_tree


def stored_input(modifier: Any, name: str) -> tuple[Any, str]:
    """What holds the value of a Geometry Nodes modifier's input, and under which property."""
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def get_input(modifier: Any, name: str) -> Any:
    """An input's value. A menu gives its entry's number."""
    owner, prop = stored_input(modifier, name)
    if owner == modifier:
        return modifier[prop[2:-2]]
    entries = _menu_entries(owner)
    return entries.index(owner.value) if entries else owner.value


def all_inputs(modifier: Any) -> str:
    """A text that differs if any input does, or the attribute that stands in for one."""
    if not hasattr(modifier, "properties"):
        return repr(sorted(modifier.items()))
    inputs, parts = modifier.properties.inputs, ("value", "type", "attribute_name")
    stored = [getattr(inputs, each.identifier) for each in inputs.bl_rna.properties]
    return repr([getattr(each, part, None) for each in stored for part in parts])


def set_inputs(modifier: Any, values: dict[str, Any]) -> None:
    """Set those of these inputs that the modifier has. A menu takes its entry's number."""
    for name, value in values.items():
        if not has_input(modifier, name):
            continue
        owner, prop = stored_input(modifier, name)
        if owner == modifier:
            modifier[prop[2:-2]] = value
        else:
            entries = _menu_entries(owner)
            owner.value = entries[value] if entries else value
    modifier.id_data.update_tag()


def _menu_entries(stored: Any) -> list[str]:
    entries = getattr(stored.bl_rna.properties["value"], "enum_items", ())
    return [entry.identifier for entry in entries]


def stamped_name(tree: Any) -> str:
    """Which of our groups this is or was, however it has been renamed; nothing if none."""
    return str(tree.get(NAME_STAMP, "")) if tree else ""
