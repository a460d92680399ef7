"""Hooks and vertex parents on a curve, which hold points by indices that refining changes."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...nucc_core.arrays import Ints, flags_at, run_of, starts_of
from ...nucc_core.carry import PolylineInterpolation
from ...nucc_core.topology import Polylines, PolylineSplit
from ..geometry import CurveType, Geometry
from .transaction import Transaction


def renumber_hooks(
    objects: Sequence[bpy.types.Object],
    cage: Geometry[Polylines],
    result: Geometry[Polylines],
    split: PolylineSplit,
    transaction: Transaction,
) -> None:
    """Give each hook the new points that are nearest to its old ones; curves have no weights.

    A hook numbers *slots*: three for a Bézier point (left handle, point, right handle), else one.

        cage, a straight Bézier    0 1 2   3 4 5   6 7 8
        result, a poly spline        0   1   2   3   4
    """
    hooks: list[Any] = [m for obj in objects for m in obj.modifiers if m.type == "HOOK"]
    if not hooks:
        return
    old_widths, new_widths = _widths(cage), _widths(result)
    point = run_of(old_widths)
    row, side = split.point_rows[point], np.arange(len(point)) - starts_of(old_widths)[point]
    new_starts = starts_of(new_widths)
    same_slot = new_starts[row] + np.minimum(side, new_widths[row] - 1)
    numbers = np.arange(len(cage.points))[:, None]
    nearest = PolylineInterpolation(split).inherit(numbers, "point")[:, 0]
    for hook in hooks:
        old = hook.vertex_indices[:]
        slots = [slot for slot in old if slot < len(point)]
        # Splines that are still Béziers gained no points, and keep just their held slots.
        region = flags_at(point[slots], len(cage.points))[nearest] & (new_widths == 1)
        transaction.on_failure(hook.vertex_indices_set, old)
        hook.vertex_indices_set(np.union1d(same_slot[slots], new_starts[:-1][region]).tolist())


def renumber_parents(
    children: Sequence[bpy.types.Object], split: PolylineSplit, transaction: Transaction
) -> None:
    """Keep vertex children on the same points."""
    rows = split.point_rows
    for child in children:
        points = [int(rows[i]) if i < len(rows) else i for i in child.parent_vertices]
        transaction.set(child, "parent_vertices", points)


def _widths(part: Geometry[Polylines]) -> Ints:
    types = part.column("curve_type", len(part.topology.sizes))
    return np.where(types == CurveType.BEZIER, 3, 1)[part.topology.point_curves]
