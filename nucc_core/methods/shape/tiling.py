"""The grids of a split mesh, worked through tile by tile."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints, scatter
from ...blocks import map_blocks
from ...topology.mesh_split import MeshSplit
from ...topology.tiles import Tiles, find_tiles

# Larger tiles spend less on their margins, but come in more sizes and fit the cache less well.
_TILE_QUADS, _TILE_POINTS = 8, 128
# A tile needs this share of the working memory of sheets that give as much, so a block can hold
# more of them. Only Blender's surfaces do: beside their other tables, that memory does not count.
_LEANNESS = 0.6

RefineTiles = Callable[[Tiles, Ints], Floats]
"""Gives ``(dim, a k + 1, b k + 1, chosen)`` points for the chosen ones of some tiles."""


class Tiling:
    """Some whole islands that are plain grids, as tiles and their rows of the result."""

    def __init__(self, split: MeshSplit, faces: Flags) -> None:
        largest = min(max(_TILE_POINTS >> split.levels, 1), _TILE_QUADS)
        patches = np.flatnonzero(faces[split.surface.corner_faces])
        self._batches = [
            (tiles, split.rectangle_rows(patches[tiles.quads]))
            for tiles in find_tiles(split.surface.with_faces(faces), largest)
        ]

    def place(self, out: Floats, refine: RefineTiles, moved: Flags, number_bytes: int) -> None:
        """Write the tiles that have a moved vertex, in themselves or in their margins."""
        share = _LEANNESS if out.dtype == np.float32 else 1
        for tiles, rows in self._batches:
            chosen = np.flatnonzero(moved[tiles.around].any(axis=(0, 1)))
            # Each side with ends costs a block extra calls, so tiles with the same stay together.
            chosen = chosen[np.lexsort(np.vstack(tiles.is_end)[:, chosen])]
            work = partial(_refine_block, refine, tiles, chosen)
            tile_bytes = round(share * out.shape[1] * rows[..., 0].size * number_bytes)
            for block, refined in map_blocks(work, len(chosen), tile_bytes):
                scatter(out, rows.take(chosen[block], axis=-1), refined)
                del refined  # Or it would stay while the next blocks need the most memory.


def _refine_block(refine: RefineTiles, tiles: Tiles, chosen: Ints, block: slice) -> Floats:
    return refine(tiles, chosen[block])
