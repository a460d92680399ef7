"""The split of any polygon mesh into quads, as Subdivision Surface lays them out.

Each edge becomes ``k = 2^levels`` edges, and each corner a *patch* of ``m x m`` quads, with
``m = k / 2``. In a patch, (0, 0) is the corner's vertex, ``i`` runs along the corner's edge, ``j``
back along the previous edge, and (m, m) is the middle of the face. For ``m = 3``::

    j   vertices                 edges                        quads
    3   e---2---5---F            +--2--+--5--+--8--+          +---+---+---+
        |   |   |   |            e    11    14     n          | 2 | 5 | 8 |
    2   e---1---4---n            +--1--+--4--+--7--+          +---+---+---+
        |   |   |   |            e    10    13     n          | 1 | 4 | 7 |
    1   e---0---3---n            +--0--+--3--+--6--+          +---+---+---+
        |   |   |   |            e     9    12     n          | 0 | 3 | 6 |
    0   V---e---e---e            +--e--+--e--+--e--+          +---+---+---+
        0   1   2   3  i

    0, 1, ...  the patch's own     e  on an edge of the cage     n  the next patch's own

Vertices: the cage's (V), then those inside its edges, the middles of faces (F), each patch's own.
Edges: the pieces of the cage's, then each patch's own.
Faces: those that are not split, then the quads of each patch.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Flags, Ints, counting_from, flags_at, starts_of
from ..blocks import cached_rows
from .mesh import Mesh


def split_vertex_count(vertices: int, edges: int, faces: int, corners: int, levels: int) -> int:
    """How many vertices there are once this many edges, faces and corners are split."""
    if levels == 0:
        return vertices
    m = 1 << (levels - 1)
    return vertices + edges * (2 * m - 1) + faces + corners * m * (m - 1)


@dataclass(frozen=True, eq=False)
class MeshParts:
    """The edges and the faces of a mesh that are to be split."""

    mesh: Mesh
    edges: Flags
    faces: Flags

    @classmethod
    def of(cls, mesh: Mesh, selection: Flags | None = None) -> "MeshParts":
        """All, or the islands with a selected vertex and the selected loose edges."""
        if selection is None:
            return cls(mesh, np.ones(len(mesh.edges), bool), np.ones(len(mesh.face_sizes), bool))
        faces = mesh.faces_with(mesh.whole_islands(selection))
        in_faces = flags_at(mesh.corner_edges[faces[mesh.corner_faces]], len(mesh.edges))
        return cls(mesh, in_faces | (mesh.loose_edges & selection[mesh.edges].all(axis=1)), faces)

    def point_count(self, levels: int) -> int:
        """How many vertices there are after the split."""
        totals = self.edges.sum(), self.faces.sum(), self.mesh.face_sizes[self.faces].sum()
        edges, faces, corners = map(int, totals)
        return split_vertex_count(self.mesh.vertex_count, edges, faces, corners, levels)


class MeshSplit:
    """The numbering of a split mesh. Its large tables are 32-bit and made when asked for."""

    def __init__(self, parts: MeshParts, levels: int) -> None:
        self.mesh, self.levels = parts.mesh, levels
        self.split_edges, self.split_faces = parts.edges, parts.faces
        self.surface = parts.mesh.with_faces(parts.faces)
        """The faces that are split. Patches are numbered as its corners are."""
        self.m = 2 ** (levels - 1) if parts.edges.any() else 1
        self.edge_pieces = np.where(parts.edges, 2 * self.m, 1)
        self._first_middle = parts.mesh.vertex_count + int((self.edge_pieces - 1).sum())
        self._first_inner = self._first_middle + len(self.surface.face_sizes)
        self.point_count = parts.point_count(levels)

    @cached_property
    def edge_rows(self) -> Ints:
        """``(k + 1, edges)``: the vertices along each edge. Only split edges have meaning."""
        inner_starts = self.mesh.vertex_count + starts_of(self.edge_pieces - 1)[:-1]
        rows = counting_from(inner_starts - 1, 2 * self.m + 1)
        rows[0], rows[-1] = self.mesh.edges.T
        return rows

    @cached_property
    def patch_rows(self) -> Ints:
        """``(m + 1, m + 1, patches)``: the vertices of each patch."""
        m, surface = self.m, self.surface
        rows = np.empty((m + 1, m + 1, len(surface.next)), dtype=np.int32)
        rows[:, 0], rows[0, :] = self._from_corner(self.edge_rows, m + 1)
        rows[1:m, 1:] = self._numbered(self._first_inner, m * (m - 1)).reshape(rows[1:m, 1:].shape)
        rows[m, 1:m] = rows[1:m, m].take(surface.next, axis=-1)
        rows[m, m] = self._first_middle + surface.corner_faces
        return rows

    def rectangle_rows(self, quads: Ints) -> Ints:
        """``(a k + 1, b k + 1, ...)``: the vertices of ``(a, b, ...)`` quads in rows and columns.

        Each quad is given by its corner that lies lowest in both, whose edge runs along the first.
        """
        m, (a, b, *rest) = self.m, quads.shape
        rows = np.empty((2 * m * a + 1, 2 * m * b + 1, *rest), dtype=np.int32)
        # A view with one window on each quad. They overlap where the quads share vertices.
        windows = sliding_window_view(rows, (2 * m + 1, 2 * m + 1, *rest), writeable=True)
        spaced = windows[:: 2 * m, :: 2 * m].squeeze(tuple(range(2, rows.ndim)))
        by_quad = np.moveaxis(spaced, (2, 3), (0, 1))
        for turns in range(4):
            np.rot90(by_quad, -turns)[: m + 1, : m + 1] = self.patch_rows.take(quads, axis=-1)
            quads = self.surface.next[quads]
        return rows

    @cached_property
    def quad_pattern(self) -> Ints:
        """For each corner of each quad of a patch, its place among the patch's vertices."""
        place = np.arange((self.m + 1) ** 2).reshape(self.m + 1, -1)
        return np.stack([place[:-1, :-1], place[1:, :-1], place[1:, 1:], place[:-1, 1:]], -1)

    def corner_verts(self) -> Ints:
        """The vertex of each corner. The new faces have four each."""
        return _by_patch(self._kept.corner_verts, self.patch_rows, self.quad_pattern)

    def result(self) -> Mesh:
        """The whole split mesh."""
        sizes = np.full(
            len(self._kept.face_sizes) + len(self.surface.next) * self.m**2, 4, np.int32
        )
        sizes[: len(self._kept.face_sizes)] = self._kept.face_sizes
        return Mesh(
            self.point_count, self._edges(), sizes, self.corner_verts(), self._corner_edges()
        )

    @cached_property
    def _kept(self) -> Mesh:
        return self.mesh.with_faces(~self.split_faces)

    def _edges(self) -> Ints:
        pieces = np.repeat(self.mesh.edges.astype(np.int32), self.edge_pieces, axis=0)
        along = self.edge_rows[:, self.split_edges].T
        is_new = np.repeat(self.split_edges, self.edge_pieces)
        pieces[:, 0][is_new], pieces[:, 1][is_new] = along[:, :-1].ravel(), along[:, 1:].ravel()
        # A patch owns the top edge of each quad, and the right edge of all but the last column.
        top, right = self.quad_pattern[..., [3, 2]], self.quad_pattern[:-1, :, [1, 2]]
        return _by_patch(pieces, self.patch_rows, np.concatenate([top, right])).reshape(-1, 2)

    def _corner_edges(self) -> Ints:
        m, count, piece_starts = self.m, len(self.surface.next), starts_of(self.edge_pieces)
        kept = piece_starts[self._kept.corner_edges]
        result = np.empty(len(kept) + count * m * m * 4, dtype=np.int32)
        result[: len(kept)] = kept
        # By patch, i, j and corner. A quad's edges are its bottom, right, top and left one.
        quads = result[len(kept) :].reshape(count, m, m, 4)
        top = np.arange(m * m, dtype=np.int32).reshape(m, m)
        right = m * m + top
        firsts = (piece_starts[-1] + m * (2 * m - 1) * np.arange(count)).astype(np.int32)
        np.add.outer(firsts, np.stack([top - 1, right, top, right - m], axis=-1), out=quads)
        # Those marked e and n in the figure are not the patch's own.
        along_i, along_j = self._from_corner(counting_from(piece_starts[:-1], 2 * m), m)
        quads[:, :, 0, 0], quads[:, 0, :, 3] = along_i.T, along_j.T
        quads[:, -1, :, 1] = np.add.outer(firsts[self.surface.next], top[:, -1])
        return result

    def _from_corner(self, along_edges: Ints, length: int) -> tuple[Ints, Ints]:
        """The first entries of a table along each patch's two edges, from its vertex outward."""
        both_ways = np.stack([along_edges[:length], along_edges[::-1][:length]], axis=-1)
        by_side, sides = both_ways.reshape(length, -1), self.surface.corner_sides
        return by_side.take(sides, axis=1), by_side.take(sides[self.surface.previous] ^ 1, axis=1)

    def _numbered(self, first: int, each: int) -> Ints:
        """``(each, patches)`` consecutive numbers, patch after patch."""
        return counting_from(first + each * np.arange(len(self.surface.next)), each)


def _by_patch(head: Ints, table: Ints, pattern: Ints) -> Ints:
    """``head``, followed patch by patch by these places of a ``(..., patches)`` table. All flat."""
    places, flat = table.reshape(math.prod(table.shape[:-1]), -1), pattern.ravel()
    result = np.empty(head.size + places.shape[1] * len(flat), dtype=np.int32)
    result[: head.size] = head.ravel()
    patches = result[head.size :].reshape(places.shape[1], len(flat))
    for rows in cached_rows(patches):
        patches[rows] = places[flat, rows].T
    return result
