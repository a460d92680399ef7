"""The points of a curve's shape keys, which have radii, tilts and handles of their own."""

from typing import Any

import numpy as np

from ...nucc_core.arrays import Values
from ...nucc_core.topology import Polylines
from ..geometry import Attribute, Carry, CurveType, Geometry, ShapeKey
from ..rna import read_array, write_array

_NUMBERS = ("radius", "tilt")
_HANDLES = ("handle_left", "handle_right")


def read_key(block: Any, part: Geometry[Polylines]) -> ShapeKey:
    """One key of the curve that ``part`` was read from."""
    values: dict[str, Values] = {n: read_array(block.data, n, np.float32) for n in _NUMBERS}
    # A key mixes both types of point, and only what all of them have can be read in bulk.
    knots = _bezier_points(block, part)
    for name in _HANDLES:
        values[name] = np.zeros_like(part.points)
        for index, knot in knots.items():
            values[name][index] = getattr(knot, name)
    attributes = {name: Attribute("point", each, Carry.NUMBER) for name, each in values.items()}
    return ShapeKey(block.name, read_array(block.data, "co", np.float32, 3), attributes)


def write_key(block: Any, key: ShapeKey, part: Geometry[Polylines]) -> None:
    """Fill a key of the curve that ``part`` was written to."""
    write_array(block.data, "co", key.points)
    for name in _NUMBERS:
        write_array(block.data, name, key.attributes[name].values)
    for index, knot in _bezier_points(block, part).items():
        for name in _HANDLES:
            setattr(knot, name, key.attributes[name].values[index])


def _bezier_points(block: Any, part: Geometry[Polylines]) -> dict[int, Any]:
    """Those of a key, by their indices."""
    types = part.column("curve_type", len(part.topology.sizes))[part.topology.point_curves]
    indices = np.flatnonzero(types == CurveType.BEZIER).tolist()
    # Listed first, since looking one up by its index goes over all splines.
    items = list(block.data) if indices else []
    return {index: items[index] for index in indices}
