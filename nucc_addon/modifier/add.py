"""Putting the modifier on an object. The operator and `add_modifier` both come here."""

from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError, Settings
from ..nodes.groups import Group, Port
from . import inputs, stack
from .cage import KEEP_CORNERS, USE_CREASES, move_cage
from .curve_objects import AS_MESH, IS_FLAT, refine_curve_object
from .curves import refine_curves
from .refusals import check_curves, check_mesh, checked_settings
from .versions import is_current, stamped_name

_SUBDIVISION_NAME = "NUCC Subdivision"
# Blender stores the number in single precision. This is as good as infinite, and can multiply 0.
_SOFTEST = 1e12
# In the order of the entries of `inputs.SPACINGS`.
_SPACINGS = ("centripetal", "uniform", "chord")


class Added(NamedTuple):
    """What `add_to` did."""

    modifier: bpy.types.NodesModifier
    kept: Any
    """The artist's own Subdivision Surface that it works with, or None."""
    notes: list[str]
    """What will not look as they may expect."""


def add_to(obj: bpy.types.Object, levels: int, given: dict[str, Any]) -> Added:
    """Add the modifier with the settings given, or set them on the one that the object has."""
    if reason := stack.why_no_modifier(obj):
        raise InputError(reason)
    settings = checked_settings(obj, levels, given)
    if obj.type == "MESH":
        return _add_to_mesh(obj, settings, given)
    notes = check_curves(obj, settings)
    values = {
        inputs.LEVELS: settings.levels,
        inputs.RENDER_LEVELS: settings.levels,
        inputs.SPACING: _SPACINGS.index(settings.spacing),
        inputs.ROUNDNESS: settings.roundness,
        inputs.THROUGH_POINTS: settings.method == "through",
    }
    if obj.type != "CURVE":
        return Added(_put(obj, refine_curves, None, settings, values), None, notes)
    values[IS_FLAT] = obj.data.dimensions == "2D"
    place = stack.place_after_splines(obj)
    values[AS_MESH] = stack.needs_mesh(obj, place)
    return Added(_put(obj, refine_curve_object, place, settings, values), None, notes)


def _add_to_mesh(obj: bpy.types.Object, settings: Settings, given: dict[str, Any]) -> Added:
    subdivision = stack.subdivision_for(obj)
    is_ours = stack.nucc_modifier(obj) and subdivision and subdivision.name == _SUBDIVISION_NAME
    kept = None if is_ours else subdivision
    notes = check_mesh(obj, settings, given, kept)

    values = {
        inputs.KEEP_CAPS: settings.keep_caps,
        KEEP_CORNERS: not subdivision or subdivision.boundary_smooth == "PRESERVE_CORNERS",
        USE_CREASES: not subdivision or subdivision.use_creases,
    }
    place = obj.modifiers.find(subdivision.name) if subdivision else None
    modifier = _put(obj, move_cage, place, settings, values)
    if subdivision is None:
        place = obj.modifiers.find(modifier.name) + 1
        subdivision = stack.insert(obj, _SUBDIVISION_NAME, "SUBSURF", place)
        subdivision.boundary_smooth = "PRESERVE_CORNERS"
    if kept is None:
        subdivision.levels = subdivision.render_levels = settings.levels
        # At levels above its Quality, it only approximates the surface near poles.
        subdivision.quality = max(subdivision.quality, settings.levels)
        subdivision.uv_smooth = "PRESERVE_BOUNDARIES" if settings.smooth_uvs else "NONE"
    # The moved cage is not meant to be seen without its subdivision.
    for switch in ("show_viewport", "show_render", "show_in_editmode"):
        setattr(modifier, switch, getattr(subdivision, switch))
    obj.modifiers.active = modifier
    return Added(modifier, kept, notes)


def _put(
    obj: bpy.types.Object,
    group: Group,
    place: int | None,
    settings: Settings,
    values: dict[Port, Any],
) -> Any:
    """The object's modifier with these values. If it has none, a new one at that place."""
    modifier = stack.nucc_modifier(obj)
    if modifier is None:
        tree = group.tree()
        modifier = stack.insert(obj, "NUCC", "NODES", place)
        modifier.node_group = tree
    elif stamped_name(modifier.node_group) != group.name or not is_current(modifier.node_group):
        raise InputError(
            f"it has modifier {modifier.name!r} already, with nodes that were edited or are from "
            "another version; change the settings there, or remove it first"
        )
    common = {
        inputs.SOFTNESS: min(settings.epsilon, _SOFTEST),
        inputs.CORNER_ANGLE: settings.corner_angle,
    }
    stack.set_inputs(modifier, {port.name: value for port, value in (common | values).items()})
    return modifier
