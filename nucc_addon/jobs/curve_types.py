"""Which curves are polylines, whatever type Blender stores them as, and what they become."""

from dataclasses import replace

import numpy as np

from ...nucc_core.arrays import Flags, Floats, Values, dot, flags_at
from ...nucc_core.constants import STRAIGHTNESS
from ...nucc_core.topology import Polylines
from ..geometry import (
    ALIGNED_HANDLE,
    FREE_HANDLE,
    VECTOR_HANDLE,
    Attribute,
    Carry,
    CurveType,
    Geometry,
)

ANGLES = ("tilt", "rotation")
"""Blender's names for the angles on a point: about a curve, and of a stroke's texture."""
# And how far rounding may put it, as a part of its coordinates: a few steps of single precision.
_ROUNDING = 4 * np.finfo(np.float32).eps
# A NURBS of this order is its control polygon. Blender's default applies where none is stored.
_LINEAR_ORDER, _DEFAULT_ORDER = 2, 4


def polyline_curves(cage: Geometry[Polylines]) -> Flags:
    """Poly curves, order-2 NURBS and Béziers with straight handles. Also Catmull-Rom curves.

    Hair is Catmull-Rom by default, and its points lie on the curve as a polyline's do.
    """
    lines = cage.topology
    count = len(lines.sizes)
    types = cage.column("curve_type", count)
    orders = cage.column("nurbs_order", count, _DEFAULT_ORDER)
    curved: Flags = (types == CurveType.NURBS) & (orders > _LINEAR_ORDER)
    is_bezier = types == CurveType.BEZIER
    if is_bezier.any() and "handle_left" in cage.attributes and "handle_right" in cage.attributes:
        for pose in cage.poses:
            bent = _bent_edges(cage, lines, pose.points, pose.attributes)
            curved |= is_bezier & flags_at(lines.point_curves[bent], count)
    return ~curved


def as_poly(attributes: dict[str, Attribute], curves: Flags) -> dict[str, Attribute]:
    """The attributes, with these curves no longer Béziers or NURBS."""
    if (types := attributes.get("curve_type")) is None:
        return attributes
    changes = curves[:, None] & (types.values != CurveType.CATMULL_ROM)
    values = np.where(changes, CurveType.POLY, types.values).astype(types.values.dtype)
    return attributes | {"curve_type": replace(types, values=values)}


def as_type(result: Geometry[Polylines], curves: Flags, kind: CurveType) -> Geometry[Polylines]:
    """With these curves of that type."""
    blank = Attribute("curve", np.zeros((len(curves), 1), np.int8), Carry.LABEL, "INT8")
    types = _with_rows(result.attributes.get("curve_type", blank), curves, np.array(kind))
    return replace(result, attributes=result.attributes | {"curve_type": types})


def as_bezier(
    result: Geometry[Polylines], curves: Flags, handles: Floats, corners: Flags
) -> Geometry[Polylines]:
    """With these curves as Béziers, given ``(poses, 2, points, 3)`` handles."""
    result, knots = as_type(result, curves, CurveType.BEZIER), curves[result.topology.point_curves]
    poses = [dict(pose.attributes) for pose in result.poses]
    own, types = poses[0], np.where(corners, FREE_HANDLE, ALIGNED_HANDLE)[:, None]
    no_handles = Attribute("point", result.points.astype(np.float32), Carry.NUMBER, "FLOAT_VECTOR")
    no_types = Attribute("point", np.zeros(types.shape, np.int8), Carry.LABEL, "INT8")
    for side, of_side in zip(("left", "right"), handles.swapaxes(0, 1), strict=True):
        name, type_name = f"handle_{side}", f"handle_type_{side}"
        for attributes, values in zip(poses, of_side, strict=True):
            attributes[name] = _with_rows(attributes.get(name, no_handles), knots, values)
        own[type_name] = _with_rows(own.get(type_name, no_types), knots, types)
        selected, selection = own.get(f".selection_{name}"), own.get(".selection")
        if selected and selection and selected.domain == selection.domain == "point":
            own[f".selection_{name}"] = _with_rows(selected, knots, selection.values)
    keys = [replace(k, attributes=a) for k, a in zip(result.shape_keys, poses[1:], strict=True)]
    return replace(result, attributes=own, shape_keys=keys)


def _with_rows(attribute: Attribute, rows: Flags, values: Values) -> Attribute:
    mixed = np.where(rows[:, None], values, attribute.values)
    return replace(attribute, values=mixed.astype(attribute.values.dtype))


def _bent_edges(
    cage: Geometry[Polylines], lines: Polylines, points: Floats, handles: dict[str, Attribute]
) -> Flags:
    """For each point, whether a handle leaves the edge that starts there."""
    starts = points.T.astype(np.float64)
    edges = starts[:, lines.next] - starts
    squares = dot(edges, edges)
    allowed = STRAIGHTNESS * np.sqrt(squares) + _ROUNDING * abs(starts).max(axis=0)
    bent: Flags = np.zeros(len(points), dtype=bool)
    for side, owner in (("right", np.arange(len(points))), ("left", lines.next)):
        arms = handles[f"handle_{side}"].values[owner].T - starts
        along = np.divide(dot(arms, edges), squares, out=np.zeros_like(squares), where=squares > 0)
        off_edge = arms - edges * along.clip(0, 1)
        is_vector = cage.column(f"handle_type_{side}", len(points))[owner] == VECTOR_HANDLE
        bent |= ~is_vector & (dot(off_edge, off_edge) > allowed**2)
    return bent & lines.edges_within(np.ones(len(points), dtype=bool))
