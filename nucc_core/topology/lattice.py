"""A grid given as rows and columns: to a mesh, and back from its split."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Ints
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

    def mesh(self) -> Mesh:
        """The quads, row after row, each starting at its lowest row and column."""
        rows, columns = self.points
        i, j = np.divmod(np.arange(self.quads[0] * self.quads[1])[:, None], self.quads[1])
        corner_verts: Ints = (i + [0, 1, 1, 0]) % rows * columns + (j + [0, 0, 1, 1]) % columns
        return Mesh.from_faces(rows * columns, np.full(len(i), 4), corner_verts.ravel())

    def rows_in(self, split: MeshSplit) -> Ints:
        """``(mu, mv)``: the vertices of the split mesh, in rows and columns."""
        rows, columns = self._shape(2 * split.m)
        return split.rectangle_rows(split.mesh.face_starts[:-1].reshape(self.quads))[
            :rows, :columns
        ]

    def _shape(self, pieces: int) -> list[int]:
        return [n + quads * (pieces - 1) for n, quads in zip(self.points, self.quads, strict=True)]
