"""Half a model, refined as part of the whole that a mirror will make of it.

The plane is then no boundary, so the halves meet without a gap and without a ridge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at, norm
from ..cage.prepared import Creases
from ..settings import Settings
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshParts, MeshSplit
from .plan import PartPlan, Refinement, rows_in
from .welds import uncracked_plan


@dataclass(frozen=True, eq=False)
class Mirror:
    """A reflection that merges a point with its image where the two lie within ``gap``."""

    matrix: Floats
    """``(4, 4)``, affine."""
    gap: float
    kept_side: Floats | None = None
    """If it first cuts away one side of the plane: the normal that points to the other."""

    def reflect(self, points: Floats) -> Floats:
        """The images of ``(n, 3)`` points."""
        images: Floats = points @ self.matrix[:3, :3].T + self.matrix[:3, 3]
        return images

    def gaps(self, points: Floats) -> Floats:
        """How far ``(n, 3)`` points are from their images."""
        return norm((self.reflect(points) - points).T)

    def merges(self, points: Floats) -> Flags:
        """Which of ``(n, 3)`` points count as lying on the plane."""
        return self.gaps(points) <= self.gap

    def heights(self, points: Floats) -> Floats:
        """How far ``(n, 3)`` points lie on the kept side; 0 on the plane, or if nothing is cut."""
        if self.kept_side is None:
            return np.zeros(len(points))
        heights: Floats = (points - self.reflect(points)) @ self.kept_side
        return np.where(self.merges(points), 0, heights)


class MirroredPlan(PartPlan):
    """The plan for the half that the first mirror doubles. The others double that in turn."""

    def __init__(
        self,
        split: MeshSplit,
        points: Floats,
        creases: Creases,
        settings: Settings,
        mirrors: Sequence[Mirror],
    ) -> None:
        self._mirror, *others = mirrors
        mesh, self._merged = split.mesh, self._mirror.merges(points)
        whole, creases = _doubled(split, creases, self._merged, self._mirror.heights(points) < 0)
        doubled = whole, self._whole_cage(points), creases, settings
        plan = MirroredPlan(*doubled, others) if others else uncracked_plan(*doubled)
        super().__init__(split, plan)
        self._rows = rows_in(whole, split, np.arange(mesh.vertex_count), np.arange(len(mesh.edges)))
        self._on_plane = _rows_between(split, self._merged)

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return np.array_equal(self._merged, self._mirror.merges(points)) and super().suits(points)

    def _whole_cage(self, points: Floats) -> Floats:
        both = np.stack([points, self._mirror.reflect(points)])
        both[:, self._merged] = both[:, self._merged].mean(axis=0)
        return both.reshape(-1, 3)

    def _part_of(self, whole: Refinement) -> Floats:
        half, rows = whole.points.take(self._rows, axis=0), self._on_plane
        half[rows] = (half[rows] + self._mirror.reflect(half[rows])) / 2
        return half


def _rows_between(split: MeshSplit, vertices: Flags) -> Ints:
    """The rows of those of these vertices that are refined, and of the edges between them."""
    edges = split.mesh.edges
    refined = np.flatnonzero(vertices & flags_at(edges[split.split_edges], len(vertices)))
    along = split.edge_rows[:, split.split_edges & vertices[edges].all(axis=1)]
    return np.concatenate([refined, along.ravel()])


def _doubled(
    split: MeshSplit, creases: Creases, merged: Flags, cut_away: Flags
) -> tuple[MeshSplit, Creases]:
    """The mesh followed by its image, where vertex ``v`` of ``n`` has the image ``v + n``.

    What is to be cut away must not bear on what is kept. So it meets its own image in the second
    number of a merged vertex ``m``, and of a merged edge, which are otherwise unused::

        the mesh       cut away ----- m ----- kept

        the whole     kept's image -- m ----- kept
                       cut away --- m + n --- cut away's image
    """
    mesh, count, edge_count = split.mesh, split.mesh.vertex_count, len(split.mesh.edges)
    tails, heads = mesh.edges.T
    is_kept, on_plane = ~(merged | cut_away), merged[tails] & merged[heads]
    new_faces = mesh.faces_with(~merged)
    gone_corners = (new_faces & ~mesh.faces_with(is_kept))[mesh.corner_faces]
    gone_edges = ~(on_plane | is_kept[tails] | is_kept[heads])[:, None]

    def both(numbers: Ints, is_merged: Flags, is_gone: Flags, total: int) -> Ints:
        """What the mesh's vertices or edges are in the whole, and what their images are."""
        shared = np.where(is_gone, numbers + total, numbers)
        return np.where(is_merged[numbers], shared, np.stack([numbers, numbers + total]))

    edges = both(mesh.edges, merged, gone_edges, count)
    edges[1, on_plane] += count
    verts = both(mesh.corner_verts, merged, gone_corners, count)
    corner_edges = both(mesh.corner_edges, on_plane, gone_corners, edge_count)
    # Reading all corners backward turns each face over, as a reflection must.
    image = np.flatnonzero(new_faces[mesh.corner_faces])[::-1]
    corner_edges = np.hstack([corner_edges[0], corner_edges[1, mesh.previous[image]]])
    is_used = np.hstack([np.ones_like(on_plane), ~on_plane]) | flags_at(
        corner_edges, 2 * edge_count
    )
    whole = Mesh(
        2 * count,
        edges.reshape(-1, 2)[is_used],
        np.hstack([mesh.face_sizes, mesh.face_sizes[new_faces][::-1]]),
        np.hstack([verts[0], verts[1, image]]),
        (np.cumsum(is_used) - 1)[corner_edges],
    )
    split_faces = np.hstack([split.split_faces, split.split_faces[new_faces][::-1]])
    parts = MeshParts(whole, np.tile(split.split_edges, 2)[is_used], split_faces)
    marks = Creases(np.tile(creases.edges, 2)[is_used], np.tile(creases.vertices, 2))
    return MeshSplit(parts, split.levels), marks
