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

    def refine_in_single(self, points: Floats, levels: int, scheme: Scheme) -> Floats:
        """The same in half the time, to single precision *of an edge*, wherever the edge lies.

        Each segment is moved to the origin and scaled to size 1, which the rule must not mind.
        """
        around = self._around(points)
        origin = around[:, 2:3]
        local = np.subtract(around, origin, out=np.empty(around.shape, np.float32))
        size = np.abs(local).max(axis=(0, 1), initial=np.finfo(np.float32).tiny)
        local /= size
        refined = self._cut(local, levels, scheme).finish(scheme)
        refined *= size
        return refined + origin

    def cut(self, points: Floats, levels: int, scheme: Scheme) -> Lines:
        """The ``2^levels`` points cut from each edge, and one more on each side."""
        return self._cut(self._around(points), levels, scheme)

    def bends(self, points: Floats, scheme: Scheme) -> Floats:
        """``(dim, 2, edges)``: the second derivatives at both sides of each edge."""
        return self._start(np.diff(self._around(points), axis=1), scheme)[0][:, 1:3]

    def _around(self, points: Floats) -> Floats:
        return np.moveaxis(points.take(self.stencil, axis=-1), -2, 1)

    def _start(self, vectors: Floats, scheme: Scheme) -> tuple[Floats, Floats]:
        """The second derivatives at rows 1 to 4, and the knot steps between those."""
        steps = scheme.knot_steps(vectors)
        bends = np.diff(vectors / steps, axis=1)
        bends *= 2 / (steps[:-1] + steps[1:])
        # An end takes its neighbour's second derivative, which is 0 if that is an end too.
        ends = [np.flatnonzero(row) for row in self.is_end]
        bends[:, 2][..., ends[2]] = 0
        for row, neighbour in ((1, 2), (2, 1), (0, 1), (3, 2)):
            bends[:, row][..., ends[row]] = bends[:, neighbour][..., ends[row]]
        return bends, steps[1:-1]

    def _cut(self, around: Floats, levels: int, scheme: Scheme) -> Lines:
        lines = self._first_level(around, scheme)
        for _ in range(levels - 1):
            lines = Lines(*lines.cut(scheme), lines.ends)
        return lines

    def _first_level(self, around: Floats, scheme: Scheme) -> Lines:
        vectors = np.diff(around, axis=1)
        bends, steps = self._start(vectors, scheme)
        around, vectors, bend_steps = around[:, 1:-1], vectors[:, 1:-1], np.diff(bends, axis=1)
        ends = Ends(np.flatnonzero(self.is_end[1]), np.flatnonzero(self.is_end[2]))
        cut = np.empty(around.shape, around.dtype)
        guide = np.empty((len(bends) + 1, *bends.shape[1:]), bends.dtype)
        # Of the six points cut from these three edges, the outer two are not needed.
        for at, edges, rows in ((0.25, np.s_[1:], np.s_[1::2]), (0.75, np.s_[:-1], np.s_[0::2])):
            start, vector = around[:, :-1][:, edges], vectors[:, edges]
            first, last = bends[:, :-1][:, edges], bends[:, 1:][:, edges]
            scheme.point(Edges(start, vector, steps[edges]), first, last, at, out=cut[:, rows])
            np.add(first, at * bend_steps[:, edges], out=guide[:-1, rows])
            guide[-1, rows] = steps[edges]
        for lines, (old, old_bends, new, new_guide) in ends.sides(around, bends, cut, guide):
            new[:, 0][..., lines] = old[:, 1][..., lines]
            new_guide[:-1, 0][..., lines] = old_bends[:, 1][..., lines]
            new_guide[-1, 0][..., lines] = steps[1][..., lines]
        return Lines(cut, guide, ends)
