"""What the modifier cannot do. It is found out before anything is changed."""

from dataclasses import fields
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Values
from ..geometry import Geometry
from ..jobs.curve_types import polyline_curves
from ..kinds import kind_of
from ..kinds.curve_arrays import read_curves
from ..preferences import point_limit
from ..rna import read_array
from .inputs import MOST_LEVELS

_INSTEAD = "use Refine or a live result"
_LACKING = {"keep_size": "Keep Size", "weld": "Weld"}
_LACKING_ON_MESHES = {"spacing": "Spacing", "roundness": "Roundness"}


def checked_settings(obj: bpy.types.Object, levels: int, given: dict[str, Any]) -> Settings:
    """The settings, if the modifier has them for this object."""
    if unknown := given.keys() - {field.name for field in fields(Settings)}:
        raise InputError(f"the modifier has no setting {min(unknown)!r}")
    is_mesh = obj.type == "MESH"
    methods = ("fair",) if is_mesh else ("shape", "through")
    defaults: dict[str, Any] = {"method": methods[0], "max_points": point_limit()}
    settings = Settings(levels, **defaults | given)
    if settings.method not in methods:
        raise InputError(
            f"on {'a mesh' if is_mesh else 'curves'} the modifier has only the method "
            f"{' or '.join(map(repr, methods))}; for {settings.method!r}, {_INSTEAD}"
        )
    for name, label in (_LACKING | _LACKING_ON_MESHES if is_mesh else _LACKING).items():
        if getattr(settings, name) != (default := getattr(Settings, name)):
            raise InputError(
                f"the modifier has no {label} here; leave {name} at {default!r}, or {_INSTEAD}"
            )
    if settings.levels > MOST_LEVELS:
        raise InputError(f"levels is {levels}; the modifier goes up to {MOST_LEVELS}")
    return settings


def check_mesh(obj: Any, settings: Settings, given: dict[str, Any], kept: Any) -> list[str]:
    """Refuse, or return notes. ``kept`` is a Subdivision Surface whose settings stay, or None."""
    mesh = obj.data
    _check_points(read_array(mesh.vertices, "co", np.float32, 3))
    if kept is None:
        if settings.levels == 0:
            raise InputError("levels is 0, which would show the moved cage; use 1 or more")
        settings.check_size(partial(_vertex_count, mesh))
    elif not kept.use_creases and (given.get("keep_caps") or "corner_angle" in given):
        raise InputError(f"Keep Caps and Corner Angle need Use Creases on modifier {kept.name!r}")
    elif "smooth_uvs" in given and settings.smooth_uvs == (kept.uv_smooth == "NONE"):
        raise InputError(f"modifier {kept.name!r} keeps its settings; set UV Smooth there")
    notes = [] if mesh.edges or obj.modifiers else ["it has no edge to refine yet"]
    if kept and not (kept.levels and kept.render_levels):
        notes.append(f"where {kept.name!r} has 0 levels, the moved cage shows; raise them")
    return notes


def check_curves(obj: Any, settings: Settings) -> list[str]:
    """Refuse, or return notes."""
    parts = _curves(obj)
    for part in parts:
        _check_points(part.points)
    edges = sum(len(part.points) - (~part.topology.cyclic).sum() for part in parts)
    settings.check_size(lambda levels: int(edges) << levels)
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
