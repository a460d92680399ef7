"""What stays sharp in a mesh: its own creases, and what the settings and its borders add."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, angle_between, flags_at
from ..constants import CAP_SIDES, FIN_SHARE, RIM_ANGLE, SHARP_WEIGHT
from ..settings import Settings
from ..topology.fans import Fans
from ..topology.mesh import Mesh
from .bends import is_beyond, sharp_bends
from .caps import cap_rims, may_have_caps
from .normals import face_wedges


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


@dataclass(frozen=True, eq=False)
class PreparedCage:
    """A mesh, and all that is to stay sharp in it. Every method reads that here."""

    mesh: Mesh
    creases: Creases

    @classmethod
    def of(cls, mesh: Mesh, points: Floats, creases: Creases, settings: Settings) -> "PreparedCage":
        """Its creases gain a weight of 1 where the settings find ``(dim, n)`` points sharp."""
        keeps_caps = settings.keep_caps and may_have_caps(mesh)
        if not keeps_caps and settings.corner_angle >= np.pi:
            return cls(mesh, creases)
        angles = fold_angles(mesh, points)
        hard = is_beyond(angles, settings.corner_angle)
        if keeps_caps:
            hard |= cap_rims(mesh, points, is_beyond(angles, RIM_ANGLE))
        edges = np.maximum(creases.edges, hard)
        chains = mesh.edges[(edges >= SHARP_WEIGHT) | mesh.unpaired_edges]
        bends = sharp_bends(chains, points, settings.corner_angle)
        vertices = np.maximum(creases.vertices, bends)
        if settings.corner_angle < np.pi:
            # Smoothing would drag such an edge along a chamfer, away from the corner: a fin.
            is_bent = is_beyond(angles, FIN_SHARE * settings.corner_angle)
            edges = np.maximum(edges, is_bent & _from_corner_to_chain(mesh, chains, vertices))
        return cls(mesh, Creases(edges, vertices))

    def with_faces(self, faces: Flags) -> "PreparedCage":
        """Only these faces. What was sharp or pinned stays so, and their new boundary is sharp."""
        if faces.all():
            return self
        return PreparedCage(
            self.mesh.with_faces(faces), Creases(1.0 * self.sharp, 1.0 * self.pinned)
        )

    @cached_property
    def sharp(self) -> Flags:
        """The edges that are refined as curves: creased, or with no pair of faces that agree."""
        return (self.creases.edges >= SHARP_WEIGHT) | self.mesh.unpaired_edges

    @cached_property
    def fans(self) -> Fans:
        """The mesh's corners, cut apart at the sharp edges."""
        return Fans(self.mesh, self.sharp)

    @cached_property
    def pinned(self) -> Flags:
        """The vertices that stay."""
        mesh, creases, sharp, fans = self.mesh, self.creases, self.sharp, self.fans
        sharp_counts = mesh.count_at_vertices(sharp)
        pinned: Flags = (
            (creases.vertices >= SHARP_WEIGHT) | (sharp_counts == 1) | (sharp_counts > 2)
        )

        face_counts = mesh.vertex_face_counts
        pinned |= flags_at(mesh.edges[mesh.loose_edges], mesh.vertex_count) & (face_counts > 0)
        # The corner of a sheet stays a corner, but the outline of an n-gon turns round.
        in_small_face = mesh.corner_verts[mesh.face_sizes[mesh.corner_faces] <= 4]
        pinned |= flags_at(in_small_face, mesh.vertex_count) & (face_counts == 1)

        # So does the tip of a many-sided cone with a sharp rim, which would become a pleated dome.
        faces_rim = (mesh.face_sizes[mesh.corner_faces] == 3) & sharp[mesh.corner_edges[mesh.next]]
        rim_counts = np.bincount(mesh.corner_verts[faces_rim], minlength=mesh.vertex_count)
        pinned |= (rim_counts >= CAP_SIDES) & (rim_counts == face_counts) & (sharp_counts == 0)

        # Where whole surfaces touch in one vertex, each would pull it its own way.
        goes_round = mesh.corner_edges[fans.last] == mesh.corner_edges[mesh.previous[fans.first]]
        pinned[fans.vertices[goes_round & (fans.sizes < face_counts[fans.vertices])]] = True
        return pinned


def _from_corner_to_chain(mesh: Mesh, chains: Ints, vertex_creases: Floats) -> Flags:
    """The edges with both ends on these sharp ones, and one where those branch or are pinned."""
    counts = np.bincount(chains.ravel(), minlength=mesh.vertex_count)
    is_corner = (vertex_creases >= SHARP_WEIGHT) | (counts > 2)
    starts, ends = mesh.edges.T
    joins: Flags = (is_corner[starts] | is_corner[ends]) & (counts[starts] * counts[ends] > 0)
    return joins


def fold_angles(mesh: Mesh, points: Floats) -> Floats:
    """For each edge, the angle between its two faces; 0 if it has no such pair."""
    paired = np.flatnonzero(mesh.twin > np.arange(len(mesh.twin)))
    normals = face_wedges(mesh, points)
    normals /= np.abs(normals).max(axis=0) + np.finfo(float).tiny
    left, right = (normals.take(mesh.corner_faces[c], axis=1) for c in (paired, mesh.twin[paired]))
    angles = np.zeros(len(mesh.edges))
    angles[mesh.corner_edges[paired]] = angle_between(left, right)
    return angles
