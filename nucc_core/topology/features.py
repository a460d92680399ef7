"""Where a mesh stays sharp: the edges that are refined as curves, and the vertices that stay."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Flags, flags_at, wedge
from .chains import sharp_bends, sharper_than
from .fans import Fans
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Marks:
    """Flags on the edges and the vertices of a mesh."""

    edges: Flags
    vertices: Flags

    @classmethod
    def none(cls, mesh: Mesh) -> "Marks":
        """Nothing flagged."""
        return cls(np.zeros(len(mesh.edges), dtype=bool), np.zeros(mesh.vertex_count, dtype=bool))

    def same_as(self, other: "Marks") -> bool:
        """Whether both flag the same elements."""
        return np.array_equal(self.edges, other.edges) and np.array_equal(
            self.vertices, other.vertices
        )


def find_features(mesh: Mesh, points: Floats, creased: Marks, corner_angle: float) -> Marks:
    """The sharp edges and the pinned vertices of a mesh with these ``(dim, n)`` points."""
    unpaired = flags_at(mesh.corner_edges[mesh.twin < 0], len(mesh.edges))
    sharp = creased.edges | unpaired | mesh.loose_edges | _folds(mesh, points, corner_angle)

    sharp_counts = np.bincount(mesh.edges[sharp].ravel(), minlength=mesh.vertex_count)
    pinned = creased.vertices | (sharp_counts == 1) | (sharp_counts > 2)
    pinned |= sharp_bends(mesh.edges[sharp], points, corner_angle)

    face_counts = mesh.vertex_face_counts
    pinned |= flags_at(mesh.edges[mesh.loose_edges], mesh.vertex_count) & (face_counts > 0)
    # The corner of a sheet stays a corner, but the outline of an n-gon turns round.
    in_small_face = mesh.corner_verts[mesh.face_sizes[mesh.corner_faces] <= 4]
    pinned |= flags_at(in_small_face, mesh.vertex_count) & (face_counts == 1)

    # Where whole surfaces touch in one vertex, each would pull it its own way.
    fans = Fans(mesh, sharp)
    goes_round = mesh.corner_edges[fans.last] == mesh.corner_edges[mesh.previous[fans.first]]
    pinned[fans.vertices[goes_round & (fans.sizes < face_counts[fans.vertices])]] = True
    return Marks(sharp, pinned)


def _folds(mesh: Mesh, points: Floats, limit: float) -> Flags:
    """The edges whose two faces meet at more than the angle."""
    paired = np.flatnonzero(mesh.twin > np.arange(len(mesh.twin)))
    if limit >= np.pi or not len(paired):
        return np.zeros(len(mesh.edges), dtype=bool)
    first_verts = mesh.corner_verts[mesh.face_starts[mesh.corner_faces]]
    spoke = points[:, mesh.corner_verts] - points[:, first_verts]
    normals = np.add.reduceat(wedge(spoke, spoke[:, mesh.next]), mesh.face_starts[:-1], axis=1)
    normals /= np.abs(normals).max(axis=0) + np.finfo(float).tiny
    normals = normals[:, mesh.corner_faces]
    sharp = sharper_than(limit, normals[:, paired], normals[:, mesh.twin[paired]])
    return flags_at(mesh.corner_edges[paired[sharp]], len(mesh.edges))
