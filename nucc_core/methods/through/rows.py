"""The rows of a cage's grids, and where they end."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at
from ...cage.prepared import PreparedCage
from ...settings import Settings
from ...topology.chains import opposite_sides
from ...topology.lattice import row_opposites
from ...topology.mesh import Mesh
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner


def fractions(count: int) -> Floats:
    """How far along its edge each of this many new points lies."""
    return np.arange(1, count + 1) / (count + 1)


class Rows(NamedTuple):
    """Edges that follow one another, as curves or as the rows and columns of grids."""

    edges: Ints
    opposite: Ints
    """For each side, the one that continues it; itself if there is none."""
    ends: Flags
    """For each side, whether its curve ends there: also where the row goes on, after a corner."""
    along: Ints
    """``(2^levels + 1, edges)``: the points of the result along each edge."""

    @classmethod
    def of(cls, curves: Curves) -> "Rows":
        """These curves."""
        opposite = opposite_sides(curves.edges, curves.pinned)
        return cls(curves.edges, opposite, opposite == np.arange(len(opposite)), curves.rows)


class Quads(NamedTuple):
    """Some whole islands of a split mesh that are grids, with only their own edges."""

    mesh: Mesh
    rows: Rows
    inside: Ints
    """``(2^levels - 1, 2^levels - 1, quads)``: the points of the result inside each quad, along
    the edge of its first corner and then across."""

    @classmethod
    def of(cls, split: MeshSplit, faces: Flags, prepared: PreparedCage) -> "Quads":
        """``faces`` flags them among those that are split."""
        whole = split.surface.with_faces(faces)
        used = flags_at(whole.corner_edges, len(whole.edges))
        corners = whole.corner_verts, (np.cumsum(used) - 1)[whole.corner_edges]
        mesh = Mesh(whole.vertex_count, whole.edges[used], whole.face_sizes, *corners)
        opposite, sharp = row_opposites(mesh), prepared.sharp[used]

        # A row ends at a vertex that stays, and where it meets a crease.
        on_crease = flags_at(mesh.edges[sharp & ~mesh.unpaired_edges], mesh.vertex_count)
        # Nor can it follow one round a corner.
        turns = sharp[mesh.corner_edges] & sharp[mesh.corner_edges[mesh.previous]]
        stays = prepared.pinned | flags_at(mesh.corner_verts[turns], mesh.vertex_count)
        ends = (stays[mesh.edges] | (on_crease[mesh.edges] & ~sharp[:, None])).ravel()
        ends |= opposite == np.arange(len(opposite))

        rows = Rows(mesh.edges, opposite, ends, split.edge_rows.compress(used, axis=1))
        first_corners = split.surface.face_starts[:-1][faces]
        return cls(mesh, rows, split.rectangle_rows(first_corners[None, None])[1:-1, 1:-1])


class WithLooseEdges:
    """A whole mesh: what refines its faces, with its loose edges as curves, and its lone points."""

    def __init__(
        self,
        split: MeshSplit,
        prepared: PreparedCage,
        surfaces: Sequence[Refiner],
        for_curves: Callable[[Curves], Refiner],
    ) -> None:
        edges, loose = split.mesh.edges, split.mesh.loose_edges & split.split_edges
        curves = Curves(edges[loose], prepared.pinned, split.edge_rows[:, loose], split.levels)
        self._parts = [*surfaces, for_curves(curves)]

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        out[: len(moved)] = cage.T
        for part in self._parts:
            part.place(out, cage, settings, moved)
