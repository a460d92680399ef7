"""The piece of a refined curve that belongs to one edge.

It depends on six points: the edge's two, and two more on each side. So every edge is a job of the
same size, whatever the length of its curve, and any number of curves are one batch.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..rules.edges import Edges
from ..rules.scheme import Scheme
from .lines import Ends, Lines


@dataclass(frozen=True)
class Segments:
    """A batch of edges, each with the points round it."""

    stencil: Ints
    """``(6, edges)`` point indices. The edge runs from row 2 to row 3."""
    is_end: Mask
    """``(4, edges)``: which of rows 1 to 4 end the curve. What lies beyond an end is unused."""

    @classmethod
    def between(cls, first: Ints, last: Ints, beyond: Ints, point: Ints) -> "Segments":
        """Walk outward from both sides of each edge.

        ``first`` and ``last`` are the two sides' nodes, ``beyond`` leads from a node to the next
        one out (to itself at an end), and ``point`` is each node's point.
        """
        inner = np.stack([beyond[first], first, last, beyond[last]])
        outer = beyond[inner]
        return cls(point[np.vstack([outer[0], inner, outer[3]])], outer == inner)

    def __len__(self) -> int:
        return len(self.stencil[0])

    def __getitem__(self, edges: slice | Ints | Mask) -> "Segments":
        return Segments(self.stencil[:, edges], self.is_end[:, edges])

    def refine(self, points: Floats, levels: int, scheme: Scheme) -> Floats:
        """``(dim, ..., n)`` points give ``(dim, 2^levels + 1, ..., edges)``, both sides too."""
        return self.cut(points, levels, scheme).finish(scheme)

    def cut(self, points: Floats, levels: int, scheme: Scheme) -> Lines:
        """The ``2^levels`` points cut from each edge, and one more on each side."""
        lines = self._first_level(points, scheme)
        for _ in range(levels - 1):
            lines = lines.cut(scheme)
        return lines

    def start(self, points: Floats, scheme: Scheme) -> tuple[Floats, Floats, Floats]:
        """Rows 1 to 4: their points, second derivatives, and the knot steps between them."""
        around = np.moveaxis(points.take(self.stencil, axis=-1), -2, 1)
        velocities = np.diff(around, axis=1)
        steps = scheme.knot_steps(velocities)
        velocities /= steps
        bends = np.diff(velocities, axis=1)
        bends *= 2 / (steps[:-1] + steps[1:])
        # An end takes its neighbour's second derivative, which is 0 if that is an end too.
        ends = [np.flatnonzero(row) for row in self.is_end]
        bends[:, 2][..., ends[2]] = 0
        for row, neighbour in ((1, 2), (2, 1), (0, 1), (3, 2)):
            bends[:, row][..., ends[row]] = bends[:, neighbour][..., ends[row]]
        return around[:, 1:-1], bends, steps[1:-1]

    def _first_level(self, points: Floats, scheme: Scheme) -> Lines:
        around, bends, steps = self.start(points, scheme)
        ends = Ends(np.flatnonzero(self.is_end[1]), np.flatnonzero(self.is_end[2]))
        vectors, bend_steps = np.diff(around, axis=1), np.diff(bends, axis=1)
        cut = np.empty(around.shape, around.dtype)
        guide = np.empty((len(bends) + 1, *bends.shape[1:]), bends.dtype)
        # Of the six points cut from these three edges, the outer two are not needed.
        for at, edges, rows in ((0.25, np.s_[1:], np.s_[1::2]), (0.75, np.s_[:-1], np.s_[0::2])):
            start, vector = around[:, :-1][:, edges], vectors[:, edges]
            first, last = bends[:, :-1][:, edges], bends[:, 1:][:, edges]
            offset = scheme.offset(Edges(start, vector, steps[edges]), first, last, at)
            cut[:, rows] = start + at * vector + offset
            guide[:-1, rows] = first + at * bend_steps[:, edges]
            guide[-1, rows] = steps[edges]
        for lines, (old, old_bends, new, new_guide) in ends.sides(around, bends, cut, guide):
            new[:, 0][..., lines] = old[:, 1][..., lines]
            new_guide[:-1, 0][..., lines] = old_bends[:, 1][..., lines]
            new_guide[-1, 0][..., lines] = steps[1][..., lines]
        return Lines(cut, guide, ends)
