"""A mesh with a new edge loop wherever its faces cross a plane.

::

    3-----5-----2     Vertices 4 and 5 are new, and follow the old ones. An edge that is cut keeps
    |     :     |     its number for its first piece. The second pieces follow the old edges, and
    0-----4-----1     the edges across faces follow those. A face's halves take its place.
"""

import numpy as np

from ..arrays import Floats, Ints, Values, flags_at
from ..topology.mesh import Mesh
from .interpolation import Domain


class Bisection:
    """It is also an `Interpolation` from the old mesh to the new one."""

    def __init__(self, mesh: Mesh, heights: Floats) -> None:
        """``heights`` are the vertices' signed distances: exactly 0 for those on the plane."""
        tail_heights, head_heights = heights[mesh.edges].T
        cut = np.flatnonzero(tail_heights * head_heights < 0)
        shares = tail_heights[cut] / (tail_heights[cut] - head_heights[cut])
        new_vertices = mesh.vertex_count + np.arange(len(cut))
        self._sources: dict[Domain, tuple[Ints, Ints, Floats]] = {}
        """For each new element, the two old ones that it lies between, and how far along."""
        old = np.arange(mesh.vertex_count)
        self._sources["point"] = (
            np.hstack([old, mesh.edges[cut, 0]]),
            np.hstack([old, mesh.edges[cut, 1]]),
            np.hstack([np.zeros(len(old)), shares]),
        )

        # First each cut edge gets its new vertex, and each of its faces one more corner.
        cut_number = np.full(len(mesh.edges), -1)
        cut_number[cut] = np.arange(len(cut))
        corners = np.repeat(np.arange(len(mesh.next)), 1 + (cut_number[mesh.corner_edges] >= 0))
        is_new = np.diff(corners, prepend=-1) == 0
        number, is_backward = cut_number[mesh.corner_edges[corners]], mesh.corner_sides[corners] & 1
        edges = np.vstack([mesh.edges, np.stack([new_vertices, mesh.edges[cut, 1]], axis=1)])
        edges[cut, 1] = new_vertices
        on_second_piece = (number >= 0) & (is_new != is_backward)
        notched = Mesh(
            mesh.vertex_count + len(cut),
            edges,
            np.bincount(mesh.corner_faces[corners], minlength=len(mesh.face_sizes)),
            np.where(is_new, mesh.vertex_count + number, mesh.corner_verts[corners]),
            np.where(on_second_piece, len(mesh.edges) + number, mesh.corner_edges[corners]),
        )
        along = np.zeros(len(corners))
        along[is_new] = abs(is_backward[is_new] - shares[number[is_new]])

        self.mesh, kept = _halved(notched, np.hstack([np.sign(heights), np.zeros(len(cut))]))
        self._sources["corner"] = corners[kept], mesh.next[corners[kept]], along[kept]
        self._faces = notched.corner_faces[kept[self.mesh.face_starts[:-1]]]
        self._edges = np.hstack([np.arange(len(mesh.edges)), cut])

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        result = self.inherit(values, domain)
        if domain in self._sources:
            first, second, along = self._sources[domain]
            new = np.flatnonzero(along)
            start, end = values[first[new]].astype(np.float64), values[second[new]]
            result[new] = start + along[new, None] * (end - start)
        return result

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        if domain in self._sources:
            first, second, along = self._sources[domain]
            return values.take(np.where(along > 0.5, second, first), axis=0)
        if domain == "face":
            return values[self._faces]
        across_faces = len(self.mesh.edges) - len(self._edges)
        zeros = np.zeros((across_faces, values.shape[1]), values.dtype)
        return np.concatenate([values[self._edges], zeros])


def _halved(mesh: Mesh, sides: Floats) -> tuple[Mesh, Ints]:
    """Each face that crosses the plane at two of its vertices, cut between those.

    Also returns the old corner of each new one. A face that crosses more often is left whole.
    """
    side, faces = sides[mesh.corner_verts], mesh.corner_faces
    is_cut = mesh.faces_with(sides > 0) & mesh.faces_with(sides < 0)
    is_cut &= np.bincount(faces[side == 0], minlength=len(is_cut)) == 2
    ends = np.flatnonzero(is_cut[faces] & (side == 0))

    # The corners of a half are those on its side and both ends, in the order that they had.
    corners = np.hstack([np.arange(len(side)), ends])
    is_upper = np.hstack([is_cut[faces] & (side > 0), np.ones(len(ends), dtype=bool)])
    order = np.lexsort((corners, is_upper, faces[corners]))
    corners, is_upper = corners[order], is_upper[order]
    sizes = np.unique(2 * faces[corners] + is_upper, return_counts=True)[1]

    leads_across = flags_at(ends, len(side))[corners] & ((side[mesh.next] > 0)[corners] != is_upper)
    across = len(mesh.edges) + (np.cumsum(is_cut) - 1)[faces[corners]]
    edges = np.vstack([mesh.edges, mesh.corner_verts[ends].reshape(-1, 2)])
    corner_edges = np.where(leads_across, across, mesh.corner_edges[corners])
    return Mesh(mesh.vertex_count, edges, sizes, mesh.corner_verts[corners], corner_edges), corners
