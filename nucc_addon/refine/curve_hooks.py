"""Hooks and vertex parents on a curve, which hold points by indices that refining changes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...nucc_core.arrays import Ints, flags_at, run_of, starts_of
from ...nucc_core.topology import Polylines
from ..geometry import CurveType, Geometry
from .transaction import Transaction


def with_held_points(
    cage: Geometry[Any], objects: Sequence[bpy.types.Object], children: Sequence[bpy.types.Object]
) -> Geometry[Any]:
    """The cage, with the points marked that children follow, or where a hook's hold ends."""
    held = np.zeros(len(cage.points), dtype=bool)
    for child in children:
        points = child.parent_vertices[: 3 if child.parent_type == "VERTEX_3" else 1]
        held[[point for point in points if point < len(held)]] = True
    for hook in _hooks(objects):
        point, following = run_of(_widths(cage)), cage.topology.next
        hooked = flags_at(point[_slots(hook, len(point))], len(held))
        changes = np.flatnonzero(hooked != hooked[following])
        held[changes] = held[following[changes]] = True
    return replace(cage, held=held) if held.any() else cage


def renumber_hooks(
    objects: Sequence[bpy.types.Object],
    cage: Geometry[Polylines],
    result: Geometry[Polylines],
    point_rows: Ints,
    nearest: Ints,
    transaction: Transaction,
) -> None:
    """Give each hook the new points that are nearest to its old ones; curves have no weights.

    A hook numbers *slots*: three for a Bézier point (left handle, point, right handle), else one.

        cage, a straight Bézier    0 1 2   3 4 5   6 7 8
        result, a poly spline        0   1   2   3   4
    """
    if not (hooks := _hooks(objects)):
        return
    old_widths, new_widths = _widths(cage), _widths(result)
    point, new_point = run_of(old_widths), run_of(new_widths)
    row, side = point_rows[point], np.arange(len(point)) - starts_of(old_widths)[point]
    same_slot = starts_of(new_widths)[row] + np.minimum(side, new_widths[row] - 1)
    # Splines that are the same Béziers as before keep just their held slots.
    same_size = (cage.topology.sizes == result.topology.sizes)[result.topology.point_curves]
    is_new = ~(same_size & (new_widths == 3) & (old_widths[nearest] == 3))
    for hook in hooks:
        slots = _slots(hook, len(point))
        region = flags_at(point[slots], len(cage.points))[nearest] & is_new
        transaction.on_failure(hook.vertex_indices_set, hook.vertex_indices[:])
        hook.vertex_indices_set(
            np.union1d(same_slot[slots], np.flatnonzero(region[new_point])).tolist()
        )


def renumber_parents(
    children: Sequence[bpy.types.Object], point_rows: Ints, transaction: Transaction
) -> None:
    """Keep vertex children on the same points."""
    for child in children:
        points = [int(point_rows[i]) if i < len(point_rows) else i for i in child.parent_vertices]
        transaction.set(child, "parent_vertices", points)


def _hooks(objects: Sequence[bpy.types.Object]) -> list[Any]:
    return [m for obj in objects if obj.type == "CURVE" for m in obj.modifiers if m.type == "HOOK"]


def _slots(hook: Any, count: int) -> list[int]:
    return [slot for slot in hook.vertex_indices if slot < count]


def _widths(part: Geometry[Polylines]) -> Ints:
    types = part.column("curve_type", len(part.topology.sizes))
    return np.where(types == CurveType.BEZIER, 3, 1)[part.topology.point_curves]
