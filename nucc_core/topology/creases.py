"""What a cage asks to keep sharp: its own creases, and what the settings add to them."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, flags_at, wedge
from ..settings import Settings
from .chains import sharp_bends, sharper_than
from .mesh import Mesh

# A method that has no fractional creases keeps those sharp from this weight on.
SHARP_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class Creases:
    """A weight from 0 (smooth) to 1 (sharp) on each edge and each vertex, as Blender has them."""

    edges: Floats
    vertices: Floats

    @classmethod
    def none(cls, mesh: Mesh) -> "Creases":
        """Nothing creased."""
        return cls(np.zeros(len(mesh.edges)), np.zeros(mesh.vertex_count))

    def same_as(self, other: "Creases") -> bool:
        """Whether both have the same weights."""
        return np.array_equal(self.edges, other.edges) and np.array_equal(
            self.vertices, other.vertices
        )


def with_hard_edges(creases: Creases, mesh: Mesh, points: Floats, settings: Settings) -> Creases:
    """The creases, with a weight of 1 where the settings find ``(dim, n)`` points sharp."""
    edges = np.maximum(creases.edges, _folds(mesh, points, settings.corner_angle))
    chains = mesh.edges[(edges >= SHARP_WEIGHT) | mesh.unpaired_edges]
    bends = sharp_bends(chains, points, settings.corner_angle)
    return Creases(edges, np.maximum(creases.vertices, bends))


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
