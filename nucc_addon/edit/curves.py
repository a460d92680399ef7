"""Relax on curves, hair and Grease Pencil. Handles and shape keys go with their points."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...nucc_core.arrays import Flags, Floats, angle_between
from ...nucc_core.edit import Relaxing, carried_handles, relax_lines
from ...nucc_core.topology import Polylines
from ..geometry import VECTOR_HANDLE, CurveType, Geometry, ShapeKey
from ..jobs.curve_types import polyline_curves
from ..kinds import grease_pencil, kind_of
from ..refine.mirrors import mirrors_of
from .operators import Change

# Handles that are less than this out of line are rough, and make no corner.
_KINK = np.radians(20)


def plan_relax(obj: Any, how: Relaxing, selected_only: bool) -> Change | None:
    """Relax an object that is not in Edit Mode, or what was selected in it there."""
    kind, mirrors = kind_of(obj), mirrors_of(obj)
    read = grease_pencil.read_drawings if obj.type == "GREASEPENCIL" else kind.read
    # Edit Mode shows the active shape key. A change to the first one goes to all.
    key = obj.active_shape_key_index if selected_only else 0
    parts = []
    for part in read(obj, selected_only):
        points = part.shape_keys[key].points if part.shape_keys else part.points
        selected = np.ones(len(points), bool) if part.selection is None else part.selection
        corners = _kinked_knots(part) | _weighted_points(part)
        moved = relax_lines(part.topology, points, selected, how, mirrors, corners)
        if moved is not None:
            own, *keys = (
                _shifted(part, pose, moved - points) if key in (0, number) else pose
                for number, pose in enumerate(part.poses, -1)
            )
            parts.append(
                replace(part, points=own.points, attributes=own.attributes, shape_keys=keys)
            )

    def change() -> str:
        has_more = any(part.shape_keys or _has_handles(part) for part in parts)
        (kind.write if has_more else kind.move)(obj, parts)
        for spline in obj.data.splines if obj.type == "CURVE" else ():
            for point in spline.bezier_points[:1]:
                point.co = point.co  # Has Blender work out the spline's automatic handles.
        return ""

    return change if parts else None


def _has_handles(part: Geometry[Polylines]) -> bool:
    types = part.column("curve_type", len(part.topology.sizes))
    return "handle_left" in part.attributes and bool((types == CurveType.BEZIER).any())


def _kinked_knots(part: Geometry[Polylines]) -> Flags:
    """The corners that a curved Bézier was drawn with. One with straight handles is all kinks."""
    lines, points = part.topology, part.points
    if not _has_handles(part):
        return np.zeros(len(points), bool)
    arms = []
    for side, neighbours in (("left", lines.previous), ("right", lines.next)):
        arm = part.attributes[f"handle_{side}"].values - points
        arms.append(np.where(arm.any(axis=1), arm.T, (points[neighbours] - points).T))
    is_bezier = part.column("curve_type", len(lines.sizes)) == CurveType.BEZIER
    is_drawn = (is_bezier & ~polyline_curves(part))[lines.point_curves]
    kinked: Flags = is_drawn & (angle_between(-arms[0], arms[1]) > _KINK)
    return kinked


def _weighted_points(part: Geometry[Polylines]) -> Flags:
    """Where the weights of a NURBS vary, as on its circles, the points alone are not the shape."""
    lines, weights = part.topology, part.column("nurbs_weight", len(part.points), 1)
    is_nurbs = part.column("curve_type", len(lines.sizes)) == CurveType.NURBS
    varies = (weights != weights[lines.previous]) | (weights != weights[lines.next])
    weighted: Flags = is_nurbs[lines.point_curves] & varies
    return weighted


def _shifted(part: Geometry[Polylines], pose: ShapeKey, moves: Floats) -> ShapeKey:
    moved, attributes = (pose.points + moves).astype(np.float32), dict(pose.attributes)
    for side in ("left", "right") if _has_handles(part) else ():
        handles = attributes[f"handle_{side}"]
        is_vector = part.column(f"handle_type_{side}", len(moved)) == VECTOR_HANDLE
        values = carried_handles(part.topology, pose.points, moved, handles.values, is_vector, side)
        attributes[f"handle_{side}"] = replace(handles, values=values.astype(np.float32))
    return replace(pose, points=moved, attributes=attributes)
