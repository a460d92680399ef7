"""Grids through their points: the mean of rows-then-columns and columns-then-rows."""

from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints, norm, transposed
from ...cage.prepared import PreparedCage
from ...constants import KNOT_EXPONENTS
from ...settings import Settings
from ...topology.mesh_split import MeshSplit
from ...topology.tiles import Tiles
from ..shape.curve_limiter import unit_vectors
from ..tiling import Tiling
from .curves import Joints, cubics

# Rows that turn by much less than this are straight but for rounding, and count alike.
_NO_TURN = 1e-4


class ThroughGrids:
    """Some whole islands of a split mesh, which are grids. They may have creases."""

    def __init__(self, split: MeshSplit, faces: Flags, prepared: PreparedCage) -> None:
        self._tiling, self._levels = Tiling(split, faces), split.levels
        mesh, surface, sharp = split.mesh, split.surface, prepared.sharp
        # A row ends where it meets a sharp edge, and at a vertex that stays.
        on_sharp = np.bincount(mesh.edges[sharp].ravel(), minlength=mesh.vertex_count) > 0
        ends = prepared.pinned[mesh.edges] | (on_sharp[mesh.edges] & ~sharp[:, None])
        # No row can follow a sharp edge round a corner.
        turns = sharp[surface.corner_edges] & sharp[surface.corner_edges[surface.previous]]
        self._ends = (ends | np.isin(mesh.edges, surface.corner_verts[turns])).ravel()

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        refine = partial(self._refine, cage, KNOT_EXPONENTS[settings.spacing])
        self._tiling.place(out, refine, moved, cage.itemsize)

    def _refine(self, cage: Floats, exponent: float, tiles: Tiles, chosen: Ints) -> Floats:
        def one_then_other(first: Floats, joints: Joints, second: Floats, across: Joints) -> Floats:
            rows = transposed(cubics(first, joints, self._levels, exponent))
            between = _joints_between(second, across, self._levels)
            return cubics(rows, between, self._levels, exponent)

        along_i = cage.take(tiles.around[..., chosen], axis=1)
        along_j = transposed(along_i)
        ends_i, ends_j = self._ends[tiles.sides[..., chosen]].astype(np.float64)
        joints_i = Joints.of(along_i, ends_i, exponent)
        joints_j = Joints.of(along_j, ends_j.swapaxes(0, 1), exponent)
        refined = one_then_other(along_j, joints_j, along_i, joints_i)
        refined += one_then_other(along_i, joints_i, along_j, joints_j).swapaxes(1, 2)
        refined *= 0.5
        return refined


def _joints_between(rows: Floats, joints: Joints, levels: int) -> Joints:
    """The joints of the new rows between these, which each count as much as they turn.

    Measured afresh, a row beside the foot of a cliff would be neither flat nor steep enough.
    """
    directions, _ = unit_vectors(np.diff(rows[:, 1:-1], axis=1))
    turns = norm(np.diff(directions, axis=1)) + _NO_TURN
    a = np.arange(1 << levels)[:, None] / (1 << levels)
    eased = a * a * (3 - 2 * a)  # So that the surface has no kink along the rows of the cage.

    def spread(values: Floats) -> Floats:
        own, following = values[:, 2:-3, None], values[:, 3:-2, None]
        between = (own + eased * (following - own)).reshape(len(values), -1, values.shape[-1])
        return np.concatenate([between, values[:, -3:-2]], axis=1)

    whole = spread(turns)
    lean, smooth, full = (spread(turns * values) / whole for values in joints[:3])
    return Joints(lean, smooth, full, spread(joints.end))
