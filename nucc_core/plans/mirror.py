"""Half a model, refined as part of the whole that a mirror will make of it.

The seam is then no boundary, so the halves meet without a gap and without a ridge.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at
from ..settings import Settings
from ..topology.creases import Creases
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshParts, MeshSplit
from .meshes import MeshPlan
from .plan import Refinement


@dataclass(frozen=True, eq=False)
class Mirror:
    """A reflection that welds a point to its image where the two lie within ``gap``."""

    matrix: Floats
    """``(4, 4)``, affine."""
    gap: float

    def reflect(self, points: Floats) -> Floats:
        """The images of ``(n, 3)`` points."""
        images: Floats = points @ self.matrix[:3, :3].T + self.matrix[:3, 3]
        return images

    def welds(self, points: Floats) -> Flags:
        """Which of ``(n, 3)`` points lie on the plane."""
        apart = (self.reflect(points) - points).T
        return dot(apart, apart) <= self.gap**2


class MirroredPlan:
    """Stands in for a `MeshPlan` of the half."""

    def __init__(
        self,
        split: MeshSplit,
        points: Floats,
        creases: Creases,
        settings: Settings,
        mirrors: Sequence[Mirror],
    ) -> None:
        self._mirrors = mirrors
        self._seams = [_seam_rows(split, mirror.welds(points)) for mirror in mirrors]
        whole = split
        for mirror in mirrors:
            whole, creases = _doubled(whole, creases, mirror.welds(points))
            points = np.vstack([points, mirror.reflect(points)])
        self._whole = MeshPlan(whole, points, creases, settings)

        # The half's vertices, edges and patches come first in the whole.
        self._rows = np.arange(split.point_count)
        edges = np.flatnonzero(split.split_edges)
        self._rows[split.edge_rows[:, edges]] = whole.edge_rows[:, edges]
        self._rows[split.patch_rows] = whole.patch_rows[..., : len(split.surface.next)]

    def refine(
        self, points: Floats, settings: Settings, previous: Refinement | None = None
    ) -> Refinement:
        """See `Plan.refine`. All is computed anew, whatever ``previous`` holds."""
        for mirror in self._mirrors:
            points = np.vstack([points, mirror.reflect(points)])
        whole = self._whole.refine(points, settings)
        half = whole.points[self._rows]
        for mirror, seam in zip(self._mirrors, self._seams, strict=True):
            half[seam] = (half[seam] + mirror.reflect(half[seam])) / 2
        return replace(whole, points=half)

    def suits(self, points: Floats) -> bool:
        """Never: the seam depends on where the points are."""
        return False


def _seam_rows(split: MeshSplit, welded: Flags) -> Ints:
    edges = split.mesh.edges
    vertices = np.flatnonzero(welded & flags_at(edges[split.split_edges], len(welded)))
    along = split.edge_rows[:, split.split_edges & welded[edges].all(axis=1)]
    return np.concatenate([vertices, along.ravel()])


def _doubled(split: MeshSplit, creases: Creases, welded: Flags) -> tuple[MeshSplit, Creases]:
    """The mesh followed by its image. The images of welded vertices are there, but unused."""
    mesh, count = split.mesh, split.mesh.vertex_count
    vertex_images = np.arange(count) + count * ~welded
    new_edges, new_faces = ~welded[mesh.edges].all(axis=1), mesh.faces_with(~welded)
    edge_images = np.arange(len(mesh.edges))
    edge_images[new_edges] = len(mesh.edges) + np.arange(new_edges.sum())
    # Reading all corners backward turns each face over, as a reflection must.
    image = mesh.with_faces(new_faces)
    whole = Mesh(
        2 * count,
        np.vstack([mesh.edges, vertex_images[mesh.edges[new_edges]]]),
        np.hstack([mesh.face_sizes, image.face_sizes[::-1]]),
        np.hstack([mesh.corner_verts, vertex_images[image.corner_verts[::-1]]]),
        np.hstack([mesh.corner_edges, edge_images[image.corner_edges[image.previous][::-1]]]),
    )
    split_edges = np.hstack([split.split_edges, split.split_edges[new_edges]])
    split_faces = np.hstack([split.split_faces, split.split_faces[new_faces][::-1]])
    marks = Creases(
        np.hstack([creases.edges, creases.edges[new_edges]]), np.tile(creases.vertices, 2)
    )
    return MeshSplit(MeshParts(whole, split_edges, split_faces), split.levels), marks
