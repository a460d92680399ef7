"""The tensor product, on the islands of a mesh that are plain grids."""

from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints, norm, transposed
from ...topology.mesh_split import MeshSplit
from ...topology.tiles import Tiles
from .curves import Runs, refine_runs, spread_along
from .nets import Frame
from .rule import GUARDS
from .scheme import Scheme
from .tiling import Tiling

# Rows that bend by less than this share of their edges are straight but for rounding.
_NO_BEND = 1e-3


class Grids:
    """Some whole islands of a split mesh."""

    def __init__(self, split: MeshSplit, faces: Flags) -> None:
        self._tiling, self._levels = Tiling(split, faces), split.levels

    def place(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, moved: Flags
    ) -> None:
        """Write the tiles that depend on a moved vertex. ``weights`` are the limiter's."""
        refine = partial(self._refine, points, weights, scheme)
        self._tiling.place(out, refine, moved, scheme.number_bytes)

    def _refine(
        self, points: Floats, weights: Floats, scheme: Scheme, tiles: Tiles, chosen: Ints
    ) -> Floats:
        around = points.take(tiles.around[..., chosen], axis=1)
        if scheme.single:
            frame = Frame(around.reshape(len(around), -1, len(chosen)))
            around = frame.points_in(around)
        weights_i, weights_j = weights[tiles.sides.take(chosen, axis=-1)].astype(around.dtype)
        along_i = Runs(around, tiles.is_end[0][:, chosen], weights_i[1:-1])
        along_j = Runs(
            transposed(around), tiles.is_end[1][:, chosen], weights_j.swapaxes(0, 1)[1:-1]
        )

        # The rule is not linear, so take the mean of both orders.
        refined = _one_then_other(along_j, along_i, self._levels, scheme)
        refined += _one_then_other(along_i, along_j, self._levels, scheme).swapaxes(1, 2)
        refined *= 0.5
        return frame.points_out(refined) if scheme.single else refined


def _one_then_other(first: Runs, second: Runs, levels: int, scheme: Scheme) -> Floats:
    """Both hold the same tiles, each with its own direction first. The result is as the second."""
    rows = transposed(refine_runs(first, levels, scheme))
    weights = _weights_between(second, first.is_end, levels)
    return refine_runs(Runs(rows, second.is_end, weights), levels, scheme)


def _weights_between(rows: Runs, ends_across: Flags, levels: int) -> Floats | float:
    """The limiter's weights for the new rows between these, which each count as much as they bend.

    Measured afresh, a row beside the foot of a cliff would be neither flat nor steep enough.
    """
    if np.min(rows.weights) == 1:
        return 1.0
    edges = np.diff(rows.points, axis=1)
    lengths = norm(edges) + GUARDS[edges.dtype].shortest
    bends = norm(np.diff(edges, axis=1)) / (lengths[:-1] + lengths[1:])
    shares = transposed(np.stack([bends * (1 - rows.weights), bends]))
    lost, whole = transposed(spread_along(Runs(shares, ends_across), levels))
    weights: Floats = 1 - lost / np.maximum(whole, _NO_BEND)
    return weights
