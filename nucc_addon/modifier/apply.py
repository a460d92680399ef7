"""Making the modifier's result an object's own data, where Blender's Apply would refuse too."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError, Settings
from ..animation import animation_curves
from ..eligibility import why_not_editable
from ..kinds import kind_of, point_count
from ..kinds.shape_keys import key_blocks
from ..preferences import point_limit
from ..refine.dependents import Dependents
from ..refine.edit_mode import object_mode
from ..refine.modifier_ties import own_tie
from ..refine.objects import refine_objects
from ..refine.obstacles import element_ties
from ..refine.swap import Swaps
from ..refine.transaction import Transaction, remove
from ..rna import write_array
from . import control, halves, looks, stack
from .versions import is_current

# What two modifiers may differ in, and still make the same.
_NO_SETTINGS = ("name", "is_active", "show_expanded", "show_on_cage", "show_in_editmode")


class Applied(NamedTuple):
    """What became of one object."""

    obj: bpy.types.Object
    problem: str = ""
    """Why nothing was changed."""
    others: Sequence[str] = ()
    """The modifiers above ours that were applied with it."""
    notes: Sequence[str] = ()


def apply_to(objects: Sequence[bpy.types.Object]) -> list[Applied]:
    """Apply each object's modifier wholly or not at all. Equal twins go on sharing their data."""
    outcomes, twins = [], defaultdict(list)
    for obj in objects:
        try:
            twins[obj.data, *map(_recipe, _to_apply(obj))].append(obj)
        except InputError as error:
            outcomes.append(Applied(obj, str(error)))
    with object_mode([obj for group in twins.values() for obj in group]):
        swaps, users = Swaps(), Dependents().object_count
        try:
            for (data, *_), group in twins.items():
                try:
                    notes = _write(group, swaps, are_all_users=users[data] == len(group))
                except InputError as error:
                    outcomes += [Applied(obj, str(error)) for obj in group]
                else:
                    users[data] -= len(group)
                    outcomes += [Applied(obj, "", _take_out(obj), notes) for obj in group]
        finally:
            swaps.finish()
    return outcomes


def _to_apply(obj: Any) -> list[Any]:
    """Our modifier, and above it those that make its cage; or a refusal."""
    if reason := control.why_not_removed(obj) or why_not_editable(obj):
        raise InputError(reason)
    ours = stack.nucc_modifier(obj)
    if not control.levels_of(ours)[0]:
        raise InputError("its modifier smooths nothing at present; raise `levels`, or remove it")
    if obj.type not in ("MESH", "CURVES"):
        return [ours]
    last = halves.subdivision_for(obj) if obj.type == "MESH" else ours
    applied, is_rigged = [], False
    for modifier in obj.modifiers[: obj.modifiers.find(last.name) + 1]:
        is_rigged |= _is_rig(modifier)
        if modifier in (ours, last):
            applied.append(modifier)
            continue
        stays = (
            _is_rig(modifier)
            or (is_rigged and modifier.type in stack.DEFORMING)
            or modifier.type in (*stack.PHYSICS, "WAVE")
            or not modifier.show_viewport
        )
        if obstacle := _tie(modifier) if stays else _animation(modifier):
            raise InputError(f"modifier {modifier.name!r} {obstacle}")
        applied += [] if stays else [modifier]
    if obstacle := next(element_ties(obj), ""):
        raise InputError(obstacle)
    return applied


def _is_rig(modifier: Any) -> bool:
    """An Armature, or the nodes that hold hair on a moving skin."""
    nodes = modifier.node_group.nodes if getattr(modifier, "node_group", None) else ()
    holds_hair = any(node.bl_idname == "GeometryNodeDeformCurvesOnSurface" for node in nodes)
    return bool(modifier.type == "ARMATURE" or holds_hair)


def _tie(modifier: Any) -> str:
    """Why a modifier could not stay in place above new points."""
    if modifier.type == "HOOK" and len(modifier.vertex_indices):
        return "holds vertices by their numbers; give it a vertex group instead"
    return own_tie(modifier)


def _animation(modifier: Any) -> str:
    """Why a modifier could not be applied without freezing it."""
    paths = (curve.data_path for curve in animation_curves(modifier.id_data))
    plays = modifier.type in ("MESH_CACHE", "MESH_SEQUENCE_CACHE")
    if plays or any(path.startswith(modifier.path_from_id()) for path in paths):
        return "is animated, and would freeze; apply it first, or move it below NUCC"
    return ""


def _recipe(modifier: Any) -> object:
    """Equal for two modifiers that make the same of the same data."""
    obj = modifier.id_data
    if modifier == stack.nucc_modifier(obj):
        return modifier.node_group, stack.all_inputs(modifier)
    names = [p.identifier for p in modifier.bl_rna.properties if not p.is_readonly]
    values = [getattr(modifier, name) for name in names if name not in _NO_SETTINGS]
    if any(isinstance(value, bpy.types.ID) for value in values):
        return obj  # What it makes may depend on where the object stands.
    return modifier.type, repr([v[:] if hasattr(v, "__getitem__") else v for v in values])


def _write(twins: list[Any], swaps: Swaps, are_all_users: bool) -> list[str]:
    """Give the objects their result as data, and return notes; or raise and change nothing."""
    first = twins[0]
    if first.type == "CURVE":
        return _write_splines(twins)
    if first.type == "GREASEPENCIL":
        return _write_drawings(twins, are_all_users)
    applied = _to_apply(first)
    taken = {name for obj in twins for name in _groups_in_use(obj)}
    result = looks.evaluated(first, [modifier.name for modifier in applied], taken)
    with Transaction() as transaction:
        swaps.swap(twins, [result], are_all_users, transaction)
        for name, group in result.details["masks"].items():
            first.data.shape_keys.key_blocks[name].vertex_group = group
        slots = first.data.materials
        for index, material in enumerate(result.details["materials"]):
            if index == len(slots):
                slots.append(material)
            elif material and first.material_slots[index].link == "DATA":
                slots[index] = material
    return []


def _groups_in_use(obj: Any) -> Iterator[str]:
    """The names of the vertex groups that bones and modifiers read."""
    for modifier in obj.modifiers:
        yield getattr(modifier, "vertex_group", "")
        if modifier.type == "ARMATURE" and modifier.object:
            yield from modifier.object.data.bones.keys()


def _write_splines(twins: list[Any]) -> list[str]:
    """Refine keeps a curve's bevel, hooks and keys. The modifier then places its points."""
    first, modifier = twins[0], stack.nucc_modifier(twins[0])
    settings = Settings(**control.read_settings(modifier), max_points=point_limit())
    shown = looks.curve_looks(first, modifier.name)
    (outcome,) = refine_objects(twins, settings)
    if outcome.error:
        raise outcome.error
    # Curved splines come out of the modifier with more points than they have.
    if any(len(points) != point_count(first) for points in shown):
        is_alike = is_current(modifier.node_group)
        return [] if is_alike else ["its nodes were old or edited, and the result is Refine's"]
    kind = kind_of(first)
    kind.move(first, [replace(kind.read(first, False)[0], points=shown[0])])
    for block, points in zip(key_blocks(first.data), shown, strict=False):
        write_array(block.data, "co", points)
    return []


def _write_drawings(twins: list[Any], are_all_users: bool) -> list[str]:
    """Only Blender's own Apply reaches the drawings of all frames, and their vertex groups."""
    first, modifier, old = twins[0], stack.nucc_modifier(twins[0]), twins[0].data
    with Transaction() as transaction, looks.stand_in(first, [modifier.name]) as copy:
        copy.data = new = transaction.own(kind_of(first).copy(old))
        with bpy.context.temp_override(object=copy, active_object=copy):
            bpy.ops.object.modifier_apply(modifier=modifier.name, all_keyframes=True)
    for obj in twins:
        obj.data = new
    if are_all_users:
        name, new.use_fake_user = old.name, old.use_fake_user
        old.user_remap(new)
        remove(old)
        new.name = name
    return []


def _take_out(obj: Any) -> list[str]:
    """Remove the modifiers that were applied, and name those that were not the two halves."""
    applied = _to_apply(obj)
    own = (stack.nucc_modifier(obj), halves.subdivision_for(obj))
    others = [modifier.name for modifier in applied if modifier not in own]
    for modifier in applied:
        stack.remove(modifier)
    halves.forget(obj)
    return others
