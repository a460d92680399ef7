"""Cutting all faces of a mesh into triangles, by clipping many ears at a time."""

import numpy as np

from ...arrays import Flags, Floats, Ints, cyclic_shift, dot, flags_at, norm, run_of, starts_of
from ...cage.normals import face_vectors, unit
from ...topology.mesh import Mesh

# So many pairs of an ear and a corner are tried at once.
_PAIRS = 500_000


def triangulated(mesh: Mesh, points: Floats, rounding: float) -> Ints:
    """The mesh's corners that make up each triangle, three by three and face by face.

    Corners that are in line but for ``rounding`` make a triangle only where nothing else will do.
    """
    if (mesh.face_sizes == 3).all():
        return np.arange(len(mesh.corner_verts))
    normals = unit(face_vectors(mesh, points))
    # Two faces that both cut off the vertex between them would make the same edge.
    is_shared = (mesh.vertex_face_counts[mesh.corner_verts] == 2) & (mesh.twin >= 0)
    corners, triangles = np.arange(len(mesh.corner_verts)), []
    # A corner that is no ear stays none until a neighbour is clipped, so it is not tried again.
    may_be_ear = np.ones(len(corners), dtype=bool)
    while len(corners):
        faces = mesh.corner_faces[corners]
        sizes = np.unique(faces, return_counts=True)[1]
        outlines = _Outlines(points[:, mesh.corner_verts[corners]], normals[:, faces], sizes)
        may_be_ear[corners] = is_ear = outlines.are_ears(may_be_ear[corners], rounding)
        ears = outlines.to_clip(is_ear, is_shared[corners])
        triangles.append(corners[np.stack([outlines.previous[ears], ears, outlines.next[ears]])])
        may_be_ear[triangles[-1]] = True
        corners = corners[~flags_at(ears, len(corners)) & (sizes > 3)[outlines.faces]]
    found = np.hstack(triangles).T
    return np.sort(found[np.argsort(mesh.corner_faces[found[:, 0]], kind="stable")]).ravel()


class _Outlines:
    """What is left of the faces."""

    def __init__(self, points: Floats, normals: Floats, sizes: Ints) -> None:
        self.points, self.normals, self.sizes = points, normals, sizes
        self.faces, self.starts = run_of(sizes), starts_of(sizes)
        self.next, self.previous = (cyclic_shift(self.starts, step) for step in (1, -1))

    def are_ears(self, tried: Flags, rounding: float) -> Flags:
        """Which of the tried corners are convex, with no other corner in their triangle."""
        is_convex = self._left_of(self.next, self.previous, np.arange(len(tried))) > rounding
        tried = tried & is_convex
        return tried & ~self._blocked(np.flatnonzero(tried), np.flatnonzero(~is_convex), rounding)

    def to_clip(self, is_ear: Flags, is_last: Flags) -> Ints:
        """Corners that can be clipped together: at least one in each face."""
        corners = np.arange(len(self.faces))
        # Short cuts come first. The jitter keeps a steadily growing row from going one at a time.
        cuts = norm(self.points[:, self.next] - self.points[:, self.previous])
        order = np.lexsort((cuts * (1 + corners * 0.618 % 1 / 5), is_last, ~is_ear, self.faces))
        ranks = np.empty_like(corners)
        ranks[order] = corners - self.starts[self.faces]
        is_ear = is_ear & ~is_last & (ranks < ranks[self.next]) & (ranks < ranks[self.previous])
        return np.flatnonzero((ranks == 0) | is_ear & (self.sizes > 4)[self.faces])

    def _blocked(self, convex: Ints, others: Ints, rounding: float) -> Flags:
        """Those of the convex corners whose triangle holds one of the others."""
        # Only those are tried that lie level with the triangle, along some slanted direction.
        levels = np.array([0.36, 0.48, 0.8]) @ self.points
        span = np.ptp(levels) + 4 * rounding
        levels += span * self.faces - levels.min()
        others = others[np.argsort(levels[others])]
        reach = levels[np.stack([self.previous, np.arange(len(levels)), self.next])]
        firsts = np.searchsorted(levels[others], reach.min(axis=0) - rounding)
        counts = np.searchsorted(levels[others], reach.max(axis=0) + rounding) - firsts
        blocked = np.zeros(len(self.faces), dtype=bool)
        for block in np.array_split(convex, 1 + counts[convex].sum() // _PAIRS):
            sizes = counts[block]
            tips, skips = block.repeat(sizes), firsts[block] - starts_of(sizes)[:-1]
            tried = others[np.arange(len(tips)) + skips.repeat(sizes)]
            for side in range(3):
                ends = self.next[tips], self.previous[tips], tips
                inside = self._left_of(ends[side], ends[side - 2], tried) >= -rounding
                inside &= norm(self.points[:, tried] - self.points[:, ends[side]]) > rounding
                tips, tried = tips[inside], tried[inside]
            blocked[tips] = True
        return blocked

    def _left_of(self, tails: Ints, heads: Ints, corners: Ints) -> Floats:
        """How far each corner lies to the left of a line, seen from outside."""
        start = self.points[:, tails]
        left = np.cross(self.normals[:, tails], self.points[:, heads] - start, axis=0)
        return dot(unit(left), self.points[:, corners] - start)
