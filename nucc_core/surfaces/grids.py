"""The tensor product, on the islands of a mesh that are plain grids."""

from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..curves.runs import refine_runs
from ..rules.scheme import Scheme
from ..topology.mesh_split import MeshSplit
from ..topology.tiles import Tiles, find_tiles
from .frames import Frame

# Larger tiles spend less on their margins, but come in more sizes and fit the cache less well.
_TILE_QUADS, _TILE_POINTS = 8, 128


class Grids:
    """Some whole islands of a split mesh."""

    def __init__(self, split: MeshSplit, faces: Flags) -> None:
        self._levels = split.levels
        largest = min(max(_TILE_POINTS >> split.levels, 1), _TILE_QUADS)
        patches = np.flatnonzero(faces[split.surface.corner_faces])
        self._batches = [
            (tiles, split.rectangle_rows(patches[tiles.quads]))
            for tiles in find_tiles(split.surface.with_faces(faces), largest)
        ]

    def place(self, out: Floats, points: Floats, scheme: Scheme, moved: Flags) -> None:
        """Write the tiles that depend on a moved vertex."""
        for tiles, rows in self._batches:
            chosen = np.flatnonzero(moved[tiles.around].any(axis=(0, 1)))
            refine = partial(self._refine, points, scheme, tiles, chosen)
            tile_bytes = len(points) * rows[..., 0].size * scheme.number_bytes
            for block, refined in map_blocks(refine, len(chosen), tile_bytes):
                scatter(out, rows[..., chosen[block]], refined)

    def _refine(
        self, points: Floats, scheme: Scheme, tiles: Tiles, chosen: Ints, block: slice
    ) -> Floats:
        around = points.take(tiles.around[..., chosen[block]], axis=1)
        ends_i, ends_j = (is_end[:, chosen[block]] for is_end in tiles.is_end)
        if not scheme.single:
            return _both_orders(around, ends_i, ends_j, self._levels, scheme)
        frame = Frame(around.reshape(len(around), -1, around.shape[-1]))
        local = frame.points_in(around)
        return frame.points_out(_both_orders(local, ends_i, ends_j, self._levels, scheme))


def _both_orders(
    around: Floats, ends_i: Flags, ends_j: Flags, levels: int, scheme: Scheme
) -> Floats:
    """Rows then columns, and columns then rows. The rule is not linear, so take their mean."""

    def along_i(points: Floats, is_end: Flags) -> Floats:
        return refine_runs(np.ascontiguousarray(points), is_end, levels, scheme)

    def along_j(points: Floats, is_end: Flags) -> Floats:
        return along_i(points.swapaxes(1, 2), is_end).swapaxes(1, 2)

    refined = along_i(along_j(around, ends_j), ends_i)
    refined += along_j(along_i(around, ends_i), ends_j)
    refined *= 0.5
    return refined
