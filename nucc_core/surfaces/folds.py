"""Measuring how sharply a result folds, patch by patch. See `mesh_split` for a patch's figure."""

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, norm, wedge
from ..blocks import map_blocks
from ..topology.mesh import Mesh

# A quad with this share of its neighbour's area is half-way to a fold. So one that turns over
# passes through every angle on the way, and nothing pops.
_SLIVER = 0.03


def least_cosines(
    result: Floats, mesh: Mesh, rows: Ints, faces: Flags, is_sharp: Flags, size: float
) -> Floats:
    """For each patch, the cosine of the largest angle at one of its quads; 1 outside these faces.

    Angles over sharp edges do not count. ``size`` is the cage's, and keeps areas within range.
    """
    corners, least = np.flatnonzero(faces[mesh.corner_faces]), np.ones(len(mesh.next))
    if not len(corners):
        return least

    def measure(block: slice) -> tuple[Floats, Floats]:
        points = np.moveaxis(result.take(rows[..., corners[block]], axis=0), -1, 0).copy()
        rising = (points[:, 1:, 1:] - points[:, :-1, :-1]) / size
        falling = (points[:, :-1, 1:] - points[:, 1:, :-1]) / size
        normals = wedge(rising, falling)
        quads = np.concatenate([normals, norm(normals)[None]])
        along_i = _cosines(quads[:, 1:], quads[:, :-1]).min(axis=(0, 1))
        along_j = _cosines(quads[:, :, 1:], quads[:, :, :-1]).min(axis=(0, 1))
        rims = np.stack([quads[:, 0], quads[:, :, 0], quads[:, -1], quads[:, :, -1]])
        return np.minimum(along_i, along_j), rims

    patch_bytes = 2 * result[0].nbytes * len(rows) ** 2
    parts = [part for _, part in map_blocks(measure, len(corners), patch_bytes)]
    inside, rims = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    first_i, first_j, last_i, last_j = rims
    place = np.full(len(mesh.next), -1)
    place[corners] = np.arange(len(corners))
    # A patch's j = 0 is the i = 0 of the patch over its edge, and its i = m the next one's j = m.
    over_edge = place[mesh.next[mesh.twin[corners]]]
    over_edge[is_sharp[mesh.corner_edges[corners]]] = -1
    for own, other, neighbours in (
        (first_j, first_i, over_edge),
        (last_i, last_j, place[mesh.next[corners]]),
    ):
        paired = neighbours >= 0
        between = _cosines(own, other.take(neighbours, axis=-1)).min(axis=0)[paired]
        for side in (paired, neighbours[paired]):
            inside[side] = np.minimum(inside[side], between)
    least[corners] = inside
    return least


def _cosines(left: Floats, right: Floats) -> Floats:
    """Between quads, each given by its normal and then its area. 1 if neither has an area."""
    a, b, tiny = left[-1], right[-1], np.finfo(left.dtype).tiny
    cosines: Floats = (dot(left[:-1], right[:-1]) + tiny) / (a * b + _SLIVER * (a - b) ** 2 + tiny)
    return cosines
