"""A mesh that came of halving chosen edges again and again, and where its parts came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, Values
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Lineage:
    """Items that follow the first ones round by round, each halfway between two earlier ones."""

    parents: list[Ints]
    """``(2, n)`` for each round."""

    def mixed(self, values: Values) -> Floats:
        """``(first items, width)`` numbers, followed by those of the others."""
        mixed = values.astype(np.float64)
        for left, right in self.parents:
            mixed = np.concatenate([mixed, (mixed.take(left, 0) + mixed.take(right, 0)) / 2])
        return mixed

    def inherited(self, values: Values) -> Values:
        """The same for labels, which come from one parent."""
        for left, _ in self.parents:
            values = np.concatenate([values, values.take(left, axis=0)])
        return values

    def only(self, firsts: Flags) -> tuple["Lineage", Flags]:
        """That of these first items, which have no offspring with others; and who is in it."""
        is_kept = self.inherited(firsts)
        numbers, start, kept = np.cumsum(is_kept) - 1, len(firsts), []
        for parents in self.parents:
            kept.append(numbers[parents[:, is_kept[start : (start := start + parents.shape[1])]]])
        return Lineage(kept), is_kept


@dataclass(frozen=True, eq=False)
class Halving:
    """The faces of the result. The cage's vertices keep their numbers.

    A *wedge* holds what may differ between the corners of one vertex, such as a UV.
    """

    cage: Mesh
    face_sizes: Ints
    corner_verts: Ints
    corner_wedges: Ints
    corner_origins: Ints
    """The cage's edge that each corner's edge is a piece of, or -1."""
    face_origins: Ints
    """The cage's face that each face stems from, in rising order."""
    wedge_origins: Ints
    """The cage's corner that each of the first wedges is."""
    points: Lineage
    wedges: Lineage

    @property
    def point_count(self) -> int:
        """How many vertices the result has."""
        return self.cage.vertex_count + sum(parents.shape[1] for parents in self.points.parents)

    @cached_property
    def mesh(self) -> Mesh:
        """The result. The cage's loose edges are its last."""
        faces = Mesh.from_faces(self.point_count, self.face_sizes, self.corner_verts)
        edges = np.vstack([faces.edges, self.cage.edges[self.cage.loose_edges]])
        return Mesh(self.point_count, edges, self.face_sizes, self.corner_verts, faces.corner_edges)

    @cached_property
    def edge_origins(self) -> Ints:
        """The cage's edge that each of the result's is a piece of, or -1."""
        origins = np.empty(len(self.mesh.edges), dtype=np.intp)
        origins[self.mesh.corner_edges] = self.corner_origins
        loose = np.flatnonzero(self.cage.loose_edges)
        origins[len(origins) - len(loose) :] = loose
        return origins

    def of_start(self, start: Mesh) -> tuple["Halving", Flags]:
        """That of a mesh which the cage starts with, and is not joined to; and its points."""
        faces = np.searchsorted(self.face_origins, len(start.face_sizes))
        corners = slice(self.face_sizes[:faces].sum())
        is_own = self.wedge_origins < len(start.corner_verts)
        points, has_point = self.points.only(np.arange(self.cage.vertex_count) < start.vertex_count)
        wedges, has_wedge = self.wedges.only(is_own)
        halving = Halving(
            start,
            self.face_sizes[:faces],
            (np.cumsum(has_point) - 1)[self.corner_verts[corners]],
            (np.cumsum(has_wedge) - 1)[self.corner_wedges[corners]],
            self.corner_origins[corners],
            self.face_origins[:faces],
            self.wedge_origins[is_own],
            points,
            wedges,
        )
        return halving, has_point
