"""What the modifier cannot do. It is found out before anything is changed."""

from dataclasses import fields
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Values
from ...nucc_core.methods import resolved
from ...nucc_core.topology import Mesh
from ..geometry import Geometry
from ..jobs.curve_types import polyline_curves
from ..kinds import kind_of
from ..kinds.curve_arrays import read_curves
from ..preferences import point_limit
from ..rna import read_array
from . import control, halves


def checked_settings(obj: bpy.types.Object, given: dict[str, Any]) -> Settings:
    """The settings, if the modifier has them for this object."""
    if unknown := given.keys() - {field.name for field in fields(Settings)}:
        raise InputError(f"the modifier has no setting {min(unknown)!r}")
    defaults: dict[str, Any] = {"method": control.methods_for(obj)[0], "max_points": point_limit()}
    settings = Settings(**defaults | given)
    if reason := control.why_lacking(obj, given):
        raise InputError(reason)
    return settings


def check_size(obj: Any, settings: Settings) -> None:
    """Refuse levels that would pass the Point Limit."""
    if obj.type == "MESH":
        settings.check_size(partial(_vertex_count, obj.data))
    else:
        edges = _edge_count(_curves(obj))
        settings.check_size(lambda levels: edges << levels)


def check_mesh(obj: Any, settings: Settings, given: dict[str, Any]) -> list[str]:
    """Refuse, or return notes."""
    mesh, kept = obj.data, halves.artists_subdivision(obj)
    obj.update_from_editmode()
    _check_points(points := read_array(mesh.vertices, "co", np.float32, 3))
    pick = _auto_pick(obj, points, settings) if settings.method == "auto" else settings.method
    if reason := control.why_not_added(obj, given, pick):
        raise InputError(reason)
    if kept is None:
        check_size(obj, settings)
    notes = [] if mesh.edges or obj.modifiers else ["it has no edge to refine yet"]
    if kept and not kept.use_creases and settings.keep_sharp and "sharp_edge" in mesh.attributes:
        notes.append(f"`keep_sharp` needs Use Creases on modifier {kept.name!r}")
    return notes


def check_curves(obj: Any, settings: Settings) -> list[str]:
    """Refuse, or return notes."""
    parts = _curves(obj)
    for part in parts:
        _check_points(part.points)
    edges = _edge_count(parts)
    settings.check_size(lambda levels: edges << levels)
    if not edges:
        return [] if obj.modifiers else ["it has no edge to refine yet"]

    flags = [flag for part in parts for flag in polyline_curves(part).tolist()]
    if not any(flags):
        raise InputError(
            "its Bézier or NURBS splines are curved already; "
            "set their type to Poly, or their handles to Vector"
        )
    notes = (
        []
        if all(flags)
        else [f"{flags.count(False)} of its splines are curved, and stay as they are"]
    )
    return notes + (_check_bevel(obj.data) if obj.type == "CURVE" else [])


def _auto_pick(obj: Any, points: Values, settings: Settings) -> str:
    mesh = obj.data
    sizes = read_array(mesh.polygons, "loop_total", np.uint32)[:, 0].astype(np.intp)
    corners = read_array(mesh.loops, "vertex_index", np.uint32)[:, 0].astype(np.intp)
    return resolved(settings, Mesh.from_faces(len(points), sizes, corners), points).method


def _edge_count(parts: list[Geometry[Any]]) -> int:
    return int(sum(len(part.points) - (~part.topology.cyclic).sum() for part in parts))


def _vertex_count(mesh: Any, levels: int) -> int:
    """After a Subdivision Surface, which turns each corner into a grid of quads."""
    across = 1 << (levels - 1)
    on_edges = len(mesh.edges) * (2 * across - 1)
    in_faces = len(mesh.polygons) + len(mesh.loops) * across * (across - 1)
    return len(mesh.vertices) + on_edges + in_faces


def _check_points(points: Values) -> None:
    if len(broken := np.flatnonzero(~np.isfinite(points).all(axis=1))):
        raise InputError(f"point {broken[0]} has a coordinate that is not a number; move it")


def _curves(obj: Any) -> list[Geometry[Any]]:
    if obj.type != "GREASEPENCIL":
        return kind_of(obj).read(obj, False)
    # Refine's reader skips locked layers and refuses vertex groups. Neither hinders a modifier.
    frames = filter(None, (layer.current_frame() for layer in obj.data.layers))
    return [read_curves(f.drawing, f.drawing.curve_offsets, False) for f in frames if f.drawing]


def _check_bevel(curve: Any) -> list[str]:
    """For a curve that reaches the modifier as a mesh (see `sweeps`)."""
    profile = curve.bevel_object if curve.bevel_mode == "OBJECT" else None
    is_filled = curve.dimensions == "2D" and curve.fill_mode != "NONE"
    if not (profile or is_filled or curve.extrude or curve.bevel_depth):
        return []
    if profile and (profile.type != "CURVE" or len(profile.data.splines) != 1):
        raise InputError(
            f"its bevel object {profile.name!r} is not a single spline; use a live result"
        )
    sampled = sum(map(_is_sampled, curve.splines))
    cause = (
        "Blender cuts up straight Bézier and NURBS edges for a bevel, extrusion or fill before any "
        "modifier; set the type to Poly or the handles to Vector, or use a live result"
    )
    if sampled == len(curve.splines):
        raise InputError(cause)
    return [cause] if sampled else []


def _is_sampled(spline: Any) -> bool:
    """Whether Blender puts points on the spline's edges."""
    handles = [h for p in spline.bezier_points for h in (p.handle_left_type, p.handle_right_type)]
    on_edges = set(handles if spline.use_cyclic_u else handles[1:-1])
    return bool(spline.type != "POLY" and on_edges != {"VECTOR"} and spline.resolution_u > 1)
