"""What the modifier cannot do. It is found out before anything is changed."""

from dataclasses import fields
from functools import partial
from operator import lshift
from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Values
from ...nucc_core.methods import resolved
from ...nucc_core.topology import Mesh, split_vertex_count
from ..geometry import Geometry
from ..jobs.curve_types import polyline_curves
from ..kinds import kind_of
from ..kinds.curve_arrays import read_curves
from ..preferences import point_limit
from ..rna import read_array
from . import control, halves

# Subdivision Surface's time grows with more than the cube of a face's sides, or a vertex's edges.
# At this many it passes a second.
_SLOW_FAN = 100
# In Blender 4.2 and 4.5, Fill Curve takes about a second for this many outlines times their points.
_SLOW_FILL = 2_000_000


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
    data = obj.data
    if obj.type == "MESH":
        counts = map(len, (data.vertices, data.edges, data.polygons, data.loops))
        settings.check_size(partial(split_vertex_count, *counts))
    else:
        # Hair can be heavy, so it is counted from its totals, as if no strand were closed.
        is_hair = obj.type == "CURVES"
        edges = len(data.points) - len(data.curves) if is_hair else _edge_count(_curves(obj))
        settings.check_size(partial(lshift, edges))


def check_mesh(obj: Any, settings: Settings, given: dict[str, Any], pick: str) -> list[str]:
    """Refuse, or return notes. ``pick`` is the method that Auto takes. It reads no points."""
    mesh, kept = obj.data, halves.artists_subdivision(obj)
    if settings.method == "auto" and pick == "hard":
        raise InputError(
            "it is a machined part, and the modifier lacks `method='hard'`; "
            "use Refine or a live result, or `method='fair'` to round it off"
        )
    notes = [] if mesh.edges or obj.modifiers else ["it has no edge to refine yet"]
    if kept is None:
        if not settings.levels:
            raise InputError("levels is 0, which smooths nothing; set `levels` to 1 or more")
        check_size(obj, settings)
    elif not kept.use_creases and (given.get("keep_caps") or "corner_angle" in given):
        raise InputError(
            f"`keep_caps` and `corner_angle` need Use Creases on modifier {kept.name!r}"
        )
    elif given.get("smooth_uvs") == (kept.uv_smooth == "NONE"):
        raise InputError(f"modifier {kept.name!r} keeps its settings; set UV Smooth there")
    elif not kept.use_creases and settings.keep_sharp and "sharp_edge" in mesh.attributes:
        notes.append(f"`keep_sharp` needs Use Creases on modifier {kept.name!r}")
    return notes


def read_pick(obj: Any, settings: Settings) -> str:
    """The method for a mesh as it is edited. Refuses points that are not numbers."""
    mesh = obj.data
    obj.update_from_editmode()
    _check_points(points := read_array(mesh.vertices, "co", np.float32, 3))
    if settings.method != "auto":
        return settings.method
    # Not `read_topology`, as the attributes that it reads are empty in Edit Mode.
    sizes = read_array(mesh.polygons, "loop_total", np.uint32)[:, 0].astype(np.intp)
    corners = read_array(mesh.loops, "vertex_index", np.uint32)[:, 0].astype(np.intp)
    return resolved(settings, Mesh.from_faces(len(points), sizes, corners), points).method


def slow_fans(mesh: Any) -> list[str]:
    """A note if a face or a vertex will stall Subdivision Surface."""
    sides = read_array(mesh.polygons, "loop_total", np.uint32).max(initial=0)
    corners = read_array(mesh.loops, "vertex_index", np.uint32)[:, 0].astype(np.intp)
    faces = np.bincount(corners).max(initial=0)
    if max(sides, faces) < _SLOW_FAN:
        return []
    cause = f"a face of {sides} sides" if sides >= faces else f"a vertex with {faces} faces"
    return [f"Subdivision Surface is very slow on {cause}; Refine and live results are not"]


def check_curves(obj: Any, settings: Settings) -> list[str]:
    """Refuse, or return notes."""
    parts = _curves(obj)
    for part in parts:
        _check_points(part.points)
    if not (edges := _edge_count(parts)):
        return [] if obj.modifiers else ["it has no edge to refine yet"]
    settings.check_size(partial(lshift, edges))
    is_line = np.concatenate([polyline_curves(part) for part in parts])
    if not is_line.any():
        raise InputError(
            "its Bézier or NURBS splines are curved already; "
            "set their type to Poly, or their handles to Vector"
        )
    curved = (~is_line).sum()
    notes = [f"{curved} of its splines are curved, and stay as they are"] if curved else []
    if obj.type == "CURVE":
        notes += _check_bevel(obj.data) + _slow_fill(obj.data, settings.levels)
    return notes


def _edge_count(parts: list[Geometry[Any]]) -> int:
    return int(sum(len(part.points) - (~part.topology.cyclic).sum() for part in parts))


def _check_points(points: Values) -> None:
    if not np.isfinite(points).all():
        broken = np.isfinite(points).all(axis=1).argmin()
        raise InputError(f"point {broken} has a coordinate that is not a number; move it")


def _curves(obj: Any) -> list[Geometry[Any]]:
    if obj.type != "GREASEPENCIL":
        return kind_of(obj).read(obj, False)
    # Refine's reader skips locked layers and refuses vertex groups. Neither hinders a modifier.
    frames = filter(None, (layer.current_frame() for layer in obj.data.layers))
    return [read_curves(f.drawing, f.drawing.curve_offsets, False) for f in frames if f.drawing]


def _check_bevel(curve: Any) -> list[str]:
    """For a curve that reaches the modifier as a mesh (see `sweeps`)."""
    profile = curve.bevel_object if curve.bevel_mode == "OBJECT" else None
    if not (profile or _is_filled(curve) or curve.extrude or curve.bevel_depth):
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


def _slow_fill(curve: Any, levels: int) -> list[str]:
    if bpy.app.version >= (5, 2) or not _is_filled(curve):
        return []
    sizes = [spline.point_count_u for spline in curve.splines if spline.use_cyclic_u]
    if len(sizes) * (sum(sizes) << levels) <= _SLOW_FILL:
        return []
    return [f"nodes are very slow to fill {len(sizes):,} outlines; Refine and live results are not"]


def _is_filled(curve: Any) -> bool:
    return bool(curve.dimensions == "2D" and curve.fill_mode != "NONE")


def _is_sampled(spline: Any) -> bool:
    """Whether Blender puts points on the spline's edges."""
    handles = [h for p in spline.bezier_points for h in (p.handle_left_type, p.handle_right_type)]
    on_edges = set(handles if spline.use_cyclic_u else handles[1:-1])
    return bool(spline.type != "POLY" and on_edges != {"VECTOR"} and spline.resolution_u > 1)
