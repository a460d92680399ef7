"""A polygon mesh as flat index tables, laid out as Blender's are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Ints, cyclic_shift, flags_at, run_of, starts_of
from ..errors import InputError
from .chains import far_side
from .graphs import components


@dataclass(frozen=True, eq=False)
class Mesh:
    """Topology without positions.

    A *corner* is a vertex in a face. Its edge leads to the face's next corner. The walks from the
    corner ``c`` are tables, such as ``mesh.twin[c]``::

        o---------------o---------------o
        |          next | twin          |
        |               ^               |       ^ is the edge of c
        | previous    c | across        |
        o---------------o---------------o
    """

    vertex_count: int
    edges: Ints
    """``(edges, 2)`` vertices."""
    face_sizes: Ints
    corner_verts: Ints
    corner_edges: Ints

    @classmethod
    def from_faces(cls, vertex_count: int, face_sizes: Ints, corner_verts: Ints) -> "Mesh":
        """The mesh with just the edges that these faces need, sorted by their vertices."""
        next_verts = corner_verts[cyclic_shift(starts_of(face_sizes), 1)]
        low, high = np.minimum(corner_verts, next_verts), np.maximum(corner_verts, next_verts)
        keys, corner_edges = np.unique(low * vertex_count + high, return_inverse=True)
        edges = np.stack(np.divmod(keys, max(vertex_count, 1)), axis=1)
        return cls(vertex_count, edges, face_sizes, corner_verts, corner_edges)

    def check_faces(self) -> None:
        """Refuse the faces that have no split: too small, or through one vertex twice."""
        if (is_small := self.face_sizes < 3).any():
            face = is_small.argmax()
            raise InputError(f"faces[{face}] has fewer than 3 vertices; remove that face")
        keys = np.sort(self.corner_faces * self.vertex_count + self.corner_verts)
        if (is_repeat := keys[1:] == keys[:-1]).any():
            face, vertex = divmod(keys[is_repeat.argmax()], self.vertex_count)
            raise InputError(f"faces[{face}] has vertex {vertex} twice; list each vertex once")

    def with_faces(self, faces: Flags) -> "Mesh":
        """Only these faces. Vertices and edges keep their numbers."""
        if faces.all():
            return self
        corners = faces[self.corner_faces]
        kept = self.face_sizes[faces], self.corner_verts[corners], self.corner_edges[corners]
        return Mesh(self.vertex_count, self.edges, *kept)

    @cached_property
    def face_starts(self) -> Ints:
        """Each face's first corner, followed by the number of corners."""
        return starts_of(self.face_sizes)

    @cached_property
    def corner_faces(self) -> Ints:
        """Each corner's face."""
        return run_of(self.face_sizes)

    @cached_property
    def next(self) -> Ints:
        """The next corner in the same face."""
        return cyclic_shift(self.face_starts, 1)

    @cached_property
    def previous(self) -> Ints:
        """The previous corner in the same face."""
        return cyclic_shift(self.face_starts, -1)

    @cached_property
    def corner_sides(self) -> Ints:
        """The side (see `chains`) of each corner's edge that lies at the corner's vertex."""
        backward: Flags = self.edges[self.corner_edges, 0] != self.corner_verts
        return np.where(backward, 2 * self.corner_edges + 1, 2 * self.corner_edges)

    @cached_property
    def back_sides(self) -> Ints:
        """The same for the corner's other edge, which comes from the previous corner."""
        return far_side(self.corner_sides[self.previous])

    @cached_property
    def twin(self) -> Ints:
        """The corner that runs back along the same edge.

        It is -1 unless the edge has exactly two faces, which agree on their outside.
        """
        sides = self.corner_sides
        once = np.bincount(sides, minlength=self.edges.size) == 1
        corner_at = np.zeros(self.edges.size, dtype=np.intp)
        corner_at[sides] = np.arange(len(sides))
        return np.where(once[sides] & once[far_side(sides)], corner_at[far_side(sides)], -1)

    @property
    def across(self) -> Ints:
        """The corner at the same vertex in the twin's face; meaningless where there is no twin."""
        return self.next[self.twin]

    @cached_property
    def loose_edges(self) -> Flags:
        """The edges with no face."""
        return ~flags_at(self.corner_edges, len(self.edges))

    @cached_property
    def unpaired_edges(self) -> Flags:
        """The edges with no twins: loose, on a boundary, non-manifold or between flipped faces."""
        return ~flags_at(self.corner_edges[self.twin >= 0], len(self.edges))

    @cached_property
    def unpaired_vertices(self) -> Flags:
        """The ends of the `unpaired_edges`."""
        return flags_at(self.edges[self.unpaired_edges], self.vertex_count)

    @cached_property
    def flipped_edges(self) -> Flags:
        """The edges between two faces that disagree on their outside."""
        flipped: Flags = self.unpaired_edges & (self.edge_face_counts == 2)
        return flipped

    @cached_property
    def edge_face_counts(self) -> Ints:
        """How many faces each edge has."""
        return np.bincount(self.corner_edges, minlength=len(self.edges))

    @cached_property
    def valences(self) -> Ints:
        """How many edges each vertex has."""
        return np.bincount(self.edges.ravel(), minlength=self.vertex_count)

    @cached_property
    def vertex_face_counts(self) -> Ints:
        """How many faces each vertex has."""
        return np.bincount(self.corner_verts, minlength=self.vertex_count)

    @cached_property
    def vertex_islands(self) -> Ints:
        """For each vertex, the lowest vertex that faces join it to."""
        return components(self.vertex_count, *self.edges[~self.loose_edges].T)

    def count_at_vertices(self, edges: Flags) -> Ints:
        """How many of these edges each vertex has."""
        return np.bincount(self.edges[edges].ravel(), minlength=self.vertex_count)

    def faces_with(self, vertices: Flags) -> Flags:
        """The faces that have one of these vertices."""
        return flags_at(self.corner_faces[vertices[self.corner_verts]], len(self.face_sizes))

    def grown(self, vertices: Flags, steps: int = 1) -> Flags:
        """These vertices, and all that lie up to this many faces from one."""
        for _ in range(0 if vertices.all() else steps):
            corners = self.faces_with(vertices)[self.corner_faces]
            vertices = vertices | flags_at(self.corner_verts[corners], self.vertex_count)
        return vertices

    def whole_islands(self, vertices: Flags) -> Flags:
        """These vertices, and all that lie on an island of faces with one."""
        return flags_at(self.vertex_islands[vertices], self.vertex_count)[self.vertex_islands]
