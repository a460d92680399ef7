"""Grids through their points: the mean of rows-then-columns and columns-then-rows.

First each edge becomes its curve. Then new rows cross each quad, from the curve of one edge to
that of the edge facing it. Each of a quad's four corners starts those that leave its edge::

    +---------------+
    |   ^   ^   ^   |         c: the corner, whose edge is =====
    x0  |   |   |   x1        x0, x1: the sides of the rows that cross that edge
    c===o===o===o===+
    |   ^   ^   ^   |         The new rows arrive from the curve of the edge *behind*.
    +----behind-----+
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, scatter
from ...blocks import map_blocks
from ...settings import Settings
from ...topology.chains import far_side
from .curves import Joints, ThroughChains, arcs
from .rows import Quads, fractions

# Rows that turn by much less than this are straight but for rounding, and count alike.
_NO_TURN = 1e-4
# A block's arrays are this many times as large as its result: two ends, in two directions.
_WORKING_COPIES = 4


class ThroughGrids:
    """Grids, which may have creases and holes."""

    def __init__(self, quads: Quads) -> None:
        mesh, rows, self._inside = quads
        self._chains, self._ends, sides = ThroughChains(rows), rows.ends, mesh.corner_sides
        # For each side: the new points along its edge from there on, and the step that leads to it.
        self._along = np.dstack([rows.along[1:-1], rows.along[-2:0:-1]])
        self._along = self._along.reshape(len(self._along), -1)
        runs_on = rows.opposite != np.arange(len(rows.opposite))
        vertices = rows.edges.ravel()
        self._steps = np.stack(
            [np.where(runs_on, vertices[far_side(rows.opposite)], vertices), vertices]
        )

        # Each table is ``(2, 2, quads)``: corners 0 and 1, and then those that face them.
        corners = np.arange(len(sides)).reshape(-1, 4).T.reshape(2, 2, -1)
        twins = mesh.twin[corners]
        self._own = sides[corners]
        self._behind = np.where(twins < 0, self._own, sides[mesh.next[mesh.next[twins]]])
        self._crossing = np.stack([mesh.back_sides[corners], sides[mesh.next[corners]]])
        # The edge that faces a corner's runs the other way.
        self._own[1], self._behind[1] = far_side(self._own[1]), far_side(self._behind[1])
        self._crossing[:, 1] = self._crossing[::-1, 1]
        # At the corner of a hole only one of the two rows arrives, and the new ones follow that.
        self._guides = np.where(runs_on[self._crossing], self._crossing, self._crossing[::-1])

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        stale = self._chains.near(moved)
        quads = np.flatnonzero((stale[self._own // 2] | stale[self._behind // 2]).any(axis=(0, 1)))
        edges = np.flatnonzero(flags_at(self._own[..., quads] // 2, len(stale)))
        table = np.empty((len(Joints._fields), len(stale), 2))
        self._chains.trace(out, cage, settings, edges, table)
        by_side = table.reshape(len(table), -1)

        def refine(block: slice) -> Floats:
            return self._refine(out, cage, by_side, quads[block], settings)

        quad_bytes = _WORKING_COPIES * cage[:, :1].nbytes * len(self._inside) ** 2
        for block, refined in map_blocks(refine, len(quads), quad_bytes):
            scatter(out, self._inside.take(quads[block], axis=-1), refined)

    def _refine(
        self, out: Floats, cage: Floats, by_side: Floats, quads: Ints, settings: Settings
    ) -> Floats:
        """The ``(dim, i, j, quads)`` points inside, once ``out`` holds the curves of the edges."""
        own, behind, crossing, guides = (
            table.take(quads, axis=-1)
            for table in (self._own, self._behind, self._crossing, self._guides)
        )
        a = fractions(len(self._along))[:, None, None]

        def curves(sides: Ints) -> Floats:
            rows = self._along.take(sides, axis=1).swapaxes(0, 1).astype(np.intp, order="C")
            return np.stack([column[rows] for column in out.T], dtype=np.float64)

        ends = curves(own)
        arriving = ends - curves(behind)
        is_open = own == behind
        before, at = cage.take(self._steps[:, guides[:, is_open]], axis=1).swapaxes(0, 1)
        steps = (at - before)[:, :, None]
        between = steps[:, 0] + a[:, 0] * (steps[:, 1] - steps[:, 0])
        arriving.swapaxes(1, 2)[:, :, is_open] = between

        given = Joints(*by_side.take(guides, axis=1))._replace(end=1.0 * self._ends[crossing])
        rows = arcs(ends, arriving, _joints_between(given, a), len(a), settings)
        mean: Floats = rows[..., 0, :].swapaxes(1, 2) + rows[:, ::-1, :, 1]
        mean *= 0.5
        return mean


def _joints_between(joints: Joints, a: Floats) -> Joints:
    """The joints of the new rows between two of the cage, which each count as much as they turn.

    Measured afresh, a row beside the foot of a cliff would be neither flat nor steep enough.
    """
    eased = a * a * (3 - 2 * a)  # So that the surface has no kink along the rows of the cage.

    def spread(values: Floats) -> Floats:
        between: Floats = values[0, :, None] + eased * (values[1] - values[0])[:, None]
        return between

    lean, *shares, end, turn = joints
    turn = turn + _NO_TURN
    # At a corner the lean has no effect, so rounding decides it. It must have none here either.
    say, whole = turn * (joints.smooth + _NO_TURN**2), spread(turn)
    shares = [spread(say * lean) / spread(say), *(spread(turn * share) / whole for share in shares)]
    return Joints._make([*shares, spread(end), whole])
