"""Rows and columns: from an array to a mesh and back, and finding them in a mesh."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Ints, flags_at
from ..errors import InputError
from .mesh import Mesh
from .mesh_split import MeshSplit


@dataclass(frozen=True)
class Lattice:
    """The numbers of points and of quads in each of the two directions."""

    points: tuple[int, ...]
    quads: tuple[int, ...]

    @classmethod
    def of(cls, shape: tuple[int, ...], closed: Flags) -> "Lattice":
        """The lattice of this shape, which wraps round in the closed directions."""
        if (np.array(shape) < np.where(closed, 3, 2)).any():
            raise InputError(
                f"points is a grid of {shape[0]} x {shape[1]}; give it at least 2 points in an "
                "open direction and 3 in a closed one, or use refine_curve for a single row"
            )
        return cls(shape, tuple((np.array(shape) - np.where(closed, 0, 1)).tolist()))

    def point_count(self, levels: int) -> int:
        """How many points there are after a split."""
        rows, columns = self._shape(1 << levels)
        return rows * columns

    def mesh(self, known: Flags | None = None) -> Mesh:
        """The quads, row after row, each starting at its lowest row and column.

        If only some points are ``known``, only the quads between those.
        """
        rows, columns = self.points
        i, j = np.divmod(np.arange(self.quads[0] * self.quads[1])[:, None], self.quads[1])
        quads: Ints = (i + [0, 1, 1, 0]) % rows * columns + (j + [0, 0, 1, 1]) % columns
        if known is not None:
            quads = quads[known.ravel()[quads].all(axis=1)]
        return Mesh.from_faces(rows * columns, np.full(len(quads), 4), quads.ravel())

    def rows_in(self, split: MeshSplit, known: Flags | None = None) -> Ints:
        """``(mu, mv)``: the vertices of the split `mesh` in rows and columns, and -1 in holes."""
        pieces, first_corners = 1 << split.levels, split.mesh.face_starts[:-1]
        mu, mv = self._shape(pieces)
        if known is None:
            return split.rectangle_rows(first_corners.reshape(self.quads))[:mu, :mv]
        rows = np.full((mu, mv), -1)
        rows[::pieces, ::pieces][known] = np.flatnonzero(known)
        if len(first_corners):
            i, j = np.divmod(split.mesh.corner_verts[first_corners], self.points[1])
            steps = np.arange(pieces + 1)[:, None]
            places = (i * pieces + steps[:, None]) % mu, (j * pieces + steps) % mv
            rows[places] = split.rectangle_rows(first_corners[None, None])
        return rows

    def _shape(self, pieces: int) -> list[int]:
        return [n + quads * (pieces - 1) for n, quads in zip(self.points, self.quads, strict=True)]


def lattice_faces(mesh: Mesh) -> Flags:
    """The faces of the islands whose quads lie in rows and columns, whatever their outlines."""
    face_counts, is_open = mesh.vertex_face_counts, mesh.twin < 0
    on_boundary = flags_at(mesh.corner_verts[is_open], mesh.vertex_count)
    is_pole = np.where(on_boundary, face_counts > 3, face_counts != 4)
    is_shared = (mesh.edge_face_counts > 1)[mesh.corner_edges]
    is_odd = (mesh.face_sizes != 4)[mesh.corner_faces] | (is_shared & is_open)
    irregular = flags_at(mesh.corner_verts[is_odd | is_pole[mesh.corner_verts]], mesh.vertex_count)
    return ~mesh.faces_with(mesh.whole_islands(irregular) if irregular.any() else irregular)


def row_opposites(quads: Mesh) -> Ints:
    """For each side in a lattice, the one that continues its row; at an end, the side itself.

    A row runs on wherever two faces lie beside it, and so along the rim of a hole too::

              |
        own   |   other          The two corners at v meet across the own one's edge.
        --p---v---q--            Their other sides, p and q, are opposite.
    """
    opposite, own = np.arange(quads.edges.size), np.flatnonzero(quads.twin >= 0)
    p = quads.back_sides[own]
    q = quads.corner_sides[quads.across[own]]
    opposite[p], opposite[q] = q, p
    return opposite
