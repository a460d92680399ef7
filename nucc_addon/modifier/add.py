"""Putting the modifier on an object. The operator and `add_modifier` both come here."""

from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError
from ..nodes.fingerprints import each_read_once
from ..nodes.groups import Group
from . import control, halves, stack
from .cage import move_cage
from .curve_objects import AS_MESH, IS_FLAT, refine_curve_object
from .curves import refine_curves
from .refusals import check_curves, check_mesh, checked_settings, read_pick, slow_fans
from .versions import is_current, is_edited, is_older


class Added(NamedTuple):
    """The modifier, and notes on what will not look as the artist may expect."""

    modifier: bpy.types.NodesModifier
    notes: list[str]


@each_read_once()
def add_to(obj: bpy.types.Object, levels: int, given: dict[str, Any], is_stacked: bool) -> Added:
    """Add the modifier with the settings given, or set them on the one that the object has.

    ``is_stacked`` says whether Auto takes it for a part that its modifiers make.
    """
    if reason := stack.why_no_modifier(obj):
        raise InputError(reason)
    settings = checked_settings(obj, given | {"levels": levels})
    values = dict(vars(settings))
    if obj.type == "MESH":
        pick = "hard" if is_stacked else read_pick(obj, settings)
        notes = check_mesh(obj, settings, given, pick) + slow_fans(obj.data)
        if halves.artists_subdivision(obj):
            del values["levels"], values["smooth_uvs"]
        modifier = _put_on_mesh(obj)
    else:
        notes = check_curves(obj, settings)
        modifier = _put_on_curve(obj) if obj.type == "CURVE" else _put(obj, refine_curves, None)
    control.write_settings(modifier, values)
    return Added(modifier, notes + control.cautions(modifier, bpy.context.scene))


def _put_on_mesh(obj: bpy.types.Object) -> Any:
    subdivision = halves.subdivision_for(obj)
    modifier = _put(obj, move_cage, obj.modifiers.find(subdivision.name) if subdivision else None)
    halves.tie(modifier, subdivision or halves.add_subdivision(modifier))
    obj.modifiers.active = modifier
    return modifier


def _put_on_curve(obj: Any) -> Any:
    place = stack.place_after_splines(obj)
    values = {IS_FLAT.name: obj.data.dimensions == "2D", AS_MESH.name: stack.needs_mesh(obj, place)}
    modifier = _put(obj, refine_curve_object, place)
    stack.set_inputs(modifier, values)
    return modifier


def _put(obj: bpy.types.Object, group: Group, place: int | None) -> Any:
    """The object's modifier, with the current group. If it has none, a new one at that place."""
    modifier = stack.nucc_modifier(obj)
    if modifier and not _can_replace(group, modifier.node_group):
        raise InputError(
            f"it has modifier {modifier.name!r} already, with nodes that were edited or are from "
            "a later version; change the settings there, or remove it first"
        )
    tree = group.tree()
    modifier = modifier or stack.insert(obj, "NUCC", "NODES", place)
    if modifier.node_group != tree:
        modifier.node_group = tree
    return modifier


def _can_replace(group: Group, tree: Any) -> bool:
    is_as_built = not is_edited(tree) if is_older(tree) else is_current(tree)
    return is_as_built and stack.stamped_name(tree) == group.name
