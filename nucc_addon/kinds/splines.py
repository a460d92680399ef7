"""Curve objects, with their poly, Bézier and NURBS splines.

Their properties are read into attributes with the names that hair uses for the same things.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike

from ...nucc_core.arrays import Values
from ...nucc_core.topology import Polylines
from ..geometry import VECTOR_HANDLE, Attribute, Carry, CurveType, Geometry
from ..rna import read_array, write_array
from .shape_keys import key_blocks, resize_shape_keys
from .spline_keys import read_key, write_key
from .spline_modifiers import match_modifiers

# Each attribute's dtype and width, and its property on a Bézier point and on another point.
_POINT_FIELDS: dict[str, tuple[DTypeLike, int, str | None, str | None]] = {
    "radius": (np.float32, 1, "radius", "radius"),
    "tilt": (np.float32, 1, "tilt", "tilt"),
    "weight_softbody": (np.float32, 1, "weight_softbody", "weight_softbody"),
    "nurbs_weight": (np.float32, 1, None, "weight"),
    "handle_type_left": (np.uint8, 1, "handle_left_type", None),
    "handle_type_right": (np.uint8, 1, "handle_right_type", None),
    "handle_left": (np.float32, 3, "handle_left", None),
    "handle_right": (np.float32, 3, "handle_right", None),
    ".hide": (np.int16, 1, "hide", "hide"),
    ".selection": (np.bool_, 1, "select_control_point", "select"),
    ".selection_handle_left": (np.bool_, 1, "select_left_handle", None),
    ".selection_handle_right": (np.bool_, 1, "select_right_handle", None),
}
_SPLINE_SETTINGS = (
    "use_cyclic_u",
    "use_endpoint_u",
    "use_bezier_u",
    "order_u",
    "resolution_u",
    "tilt_interpolation",
    "radius_interpolation",
    "use_smooth",
    "material_index",
)


def read(obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Polylines]]:
    """See `Kind.read`."""
    part = _read(obj.data)
    keys = [read_key(block, part) for block in key_blocks(obj.data)]
    selection = part.column(".selection", len(part.points)) if selected_only else None
    return [replace(part, shape_keys=keys, selection=selection)]


def read_evaluated(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> list[Geometry[Polylines]]:
    """See `Kind.read_evaluated`. The modifiers that act on a curve's mesh are left to `match`."""
    try:
        # In Edit Mode only the original has the points that are being dragged.
        cage = obj.original.data
        part = _read(cage if cage.is_editmode else obj.to_curve(depsgraph, apply_modifiers=True))
    finally:
        obj.to_curve_clear()
    shown = {name: values for name, values in part.attributes.items() if not name.startswith(".")}
    return [replace(part, attributes=shown)]


def point_count(data: Any) -> int:
    """See `Kind.point_count`."""
    return sum(len(_points(spline)) for spline in data.splines)


def copy(data: Any) -> Any:
    """See `Kind.copy`."""
    return data.copy()


def write(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.write`."""
    (part,), splines = parts, obj.data.splines
    _resize(splines, part)
    resize_shape_keys(obj)
    move(obj, parts)
    for spline, rows, settings in zip(splines, _rows(part), part.details["splines"], strict=True):
        for name, (_, _, *properties) in _POINT_FIELDS.items():
            if (prop := properties[spline.type != "BEZIER"]) and name in part.attributes:
                write_array(_points(spline), prop, part.attributes[name].values[rows])
        for name, value in settings.items():
            if getattr(spline, name) != value:
                setattr(spline, name, value)
    for block, key in zip(key_blocks(obj.data), part.shape_keys, strict=True):
        write_key(block, key, part)


def move(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.move`."""
    points = parts[0].points
    for spline in obj.data.splines:
        items = _points(spline)
        coordinates = _coordinates(spline)
        coordinates[:, :3], points = points[: len(items)], points[len(items) :]
        write_array(items, "co", coordinates)
    obj.data.update_tag()


def match(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """See `Kind.match`: the modifiers that act on the curve's mesh."""
    match_modifiers(result, cage)


def _resize(splines: Any, part: Geometry[Polylines]) -> None:
    sizes = part.topology.sizes.tolist()
    types = [CurveType(number).name for number in part.column("curve_type", len(sizes))]
    # Splines can only gain points. Growing them keeps even what Python cannot read.
    if len(splines) != len(sizes) or any(
        len(_points(spline)) > size or kind not in (spline.type, "POLY")
        for spline, size, kind in zip(splines, sizes, types, strict=True)
    ):
        splines.clear()
        for kind in types:
            splines.new(kind)
    for spline, size, kind in zip(splines, sizes, types, strict=True):
        if spline.type != kind:
            # Any handle but a vector handle would become a point of its own.
            for side in ("handle_left_type", "handle_right_type"):
                write_array(
                    spline.bezier_points,
                    side,
                    np.full(len(spline.bezier_points), VECTOR_HANDLE),
                    np.uint8,
                )
            spline.type = kind
        _points(spline).add(size - len(_points(spline)))


def _points(spline: Any) -> Any:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def _coordinates(spline: Any) -> Values:
    """Positions, followed by the weight for all but a Bézier spline."""
    return read_array(_points(spline), "co", np.float32, 3 if spline.type == "BEZIER" else 4)


def _rows(part: Geometry[Polylines]) -> list[slice]:
    return [slice(start, end) for start, end in pairwise(part.topology.starts.tolist())]


def _read(curve: Any) -> Geometry[Polylines]:
    splines = list(curve.splines)
    sizes = np.array([len(_points(spline)) for spline in splines], dtype=np.intp)
    lines = Polylines(sizes, np.array([spline.use_cyclic_u for spline in splines], dtype=bool))
    count = int(sizes.sum())
    # What a point's type lacks is 1, which is the neutral weight.
    attributes = {
        name: Attribute("point", np.ones((count, width), dtype), _carry(dtype))
        for name, (dtype, width, _, _) in _POINT_FIELDS.items()
    }
    attributes["curve_type"] = _per_spline([CurveType[spline.type] for spline in splines])
    attributes["nurbs_order"] = _per_spline([spline.order_u for spline in splines])
    settings = [{name: getattr(spline, name) for name in _SPLINE_SETTINGS} for spline in splines]
    # The radius is a factor on the bevel. Below 1 it is taken as it is, for what else may read it.
    details = {"splines": settings, "thickness": max(1.0, curve.bevel_depth + curve.extrude)}
    part = Geometry(lines, np.empty((count, 3), np.float32), attributes, details=details)

    for spline, rows in zip(splines, _rows(part), strict=True):
        points, is_bezier = _points(spline), spline.type == "BEZIER"
        part.points[rows] = _coordinates(spline)[:, :3]
        for name, (dtype, width, *properties) in _POINT_FIELDS.items():
            if prop := properties[not is_bezier]:
                attributes[name].values[rows] = read_array(points, prop, dtype, width)
    return part


def _carry(dtype: DTypeLike) -> Carry:
    return Carry.NUMBER if dtype is np.float32 else Carry.LABEL


def _per_spline(numbers: list[int]) -> Attribute:
    return Attribute("curve", np.array(numbers, dtype=np.int32)[:, None], Carry.LABEL)
