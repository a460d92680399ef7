"""Hooks and vertex parents, which hold points by their indices.

A mesh's vertices keep their indices, so only those on curves need new ones.
"""

from collections.abc import Sequence

import bpy
import numpy as np

from ...nucc_core.arrays import Ints, run_of, starts_of
from ...nucc_core.topology.polylines import Polylines
from ..geometry import CurveType, Geometry
from .transaction import Transaction


def follow_points(
    objects: Sequence[bpy.types.Object],
    cage: Geometry[Polylines],
    result: Geometry[Polylines],
    point_rows: Ints,
    transaction: Transaction,
) -> None:
    """Renumber what holds the objects' points. ``point_rows`` are their new indices."""
    hooks = [m for obj in objects for m in obj.modifiers if isinstance(m, bpy.types.HookModifier)]
    if hooks:
        slot_rows = _hook_rows(cage, result, point_rows)
    for hook in hooks:
        old = list(hook.vertex_indices)
        transaction.on_failure(hook.vertex_indices_set, old)
        hook.vertex_indices_set(
            np.unique(slot_rows[[i for i in old if i < len(slot_rows)]]).tolist()
        )

    for child in (child for obj in objects for child in obj.children):
        if child.parent_type in ("VERTEX", "VERTEX_3"):
            rows = [int(point_rows[i]) if i < len(point_rows) else i for i in child.parent_vertices]
            transaction.set(child, "parent_vertices", rows)


def _hook_rows(cage: Geometry[Polylines], result: Geometry[Polylines], point_rows: Ints) -> Ints:
    """The new index for each old one. A hook counts a Bézier point's two handles as well."""
    old_widths, new_widths = _widths(cage), _widths(result)
    point = run_of(old_widths)
    within = np.arange(len(point)) - starts_of(old_widths)[point]
    row = point_rows[point]
    slots: Ints = starts_of(new_widths)[row] + np.minimum(within, new_widths[row] - 1)
    return slots


def _widths(part: Geometry[Polylines]) -> Ints:
    types = part.column("curve_type", len(part.topology.sizes))
    return np.where(types == CurveType.BEZIER, 3, 1)[part.topology.point_curves]
