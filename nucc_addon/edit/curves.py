"""Relax on curves, hair and Grease Pencil. Handles and shape keys go with their points."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...nucc_core.arrays import Floats
from ...nucc_core.edit import Relaxing, carried_handles, relax_lines
from ...nucc_core.topology import Polylines
from ..geometry import VECTOR_HANDLE, CurveType, Geometry, ShapeKey
from ..kinds import grease_pencil, kind_of
from ..refine.mirrors import mirrors_of
from .operators import Change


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
        if (moved := relax_lines(part.topology, points, selected, how, mirrors)) is not None:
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


def _shifted(part: Geometry[Polylines], pose: ShapeKey, moves: Floats) -> ShapeKey:
    moved, attributes = (pose.points + moves).astype(np.float32), dict(pose.attributes)
    for side in ("left", "right") if _has_handles(part) else ():
        handles = attributes[f"handle_{side}"]
        is_vector = part.column(f"handle_type_{side}", len(moved)) == VECTOR_HANDLE
        values = carried_handles(part.topology, pose.points, moved, handles.values, is_vector, side)
        attributes[f"handle_{side}"] = replace(handles, values=values.astype(np.float32))
    return replace(pose, points=moved, attributes=attributes)
