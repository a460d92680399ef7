"""What a cage asks to keep sharp: its own creases, and what the settings add to them."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, angle_between
from ..settings import Settings
from .caps import RIM_ANGLE, cap_rims, may_have_caps
from .chains import is_beyond, sharp_bends
from .faces import face_normals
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
    keeps_caps = settings.keep_caps and may_have_caps(mesh)
    if not keeps_caps and settings.corner_angle >= np.pi:
        return creases
    angles = _fold_angles(mesh, points)
    hard = is_beyond(angles, settings.corner_angle)
    if keeps_caps:
        hard |= cap_rims(mesh, points, is_beyond(angles, RIM_ANGLE))
    edges = np.maximum(creases.edges, hard)
    chains = mesh.edges[(edges >= SHARP_WEIGHT) | mesh.unpaired_edges]
    bends = sharp_bends(chains, points, settings.corner_angle)
    return Creases(edges, np.maximum(creases.vertices, bends))


def _fold_angles(mesh: Mesh, points: Floats) -> Floats:
    """For each edge, the angle between its two faces; 0 if it has no such pair."""
    paired = np.flatnonzero(mesh.twin > np.arange(len(mesh.twin)))
    normals = face_normals(mesh, points)
    normals /= np.abs(normals).max(axis=0) + np.finfo(float).tiny
    left, right = (normals.take(mesh.corner_faces[c], axis=1) for c in (paired, mesh.twin[paired]))
    angles = np.zeros(len(mesh.edges))
    angles[mesh.corner_edges[paired]] = angle_between(left, right)
    return angles
