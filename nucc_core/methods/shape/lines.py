"""One level of corner cutting, on many short lines at once.

Arrays are ``(channels, points, ..., lines)``. The lines come last, so that every slice of points
is contiguous. A line's first and last points only lend context to those between, unless they are
*ends*. An end stays put, and the edge beside it is half as long as its knot step says::

    no end   0-------1-------2         an end   0---1-------2
    cut        0   1   2   3           cut      0 1   2   3
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .rule import Edges
from .scheme import Scheme


class Ends(NamedTuple):
    """The indices of the lines whose first point is an end, and of those whose last is."""

    first: Ints
    last: Ints

    @classmethod
    def none(cls) -> "Ends":
        """No line has an end."""
        return cls(np.empty(0, np.intp), np.empty(0, np.intp))

    def sides(self, *arrays: Floats) -> Iterator[tuple[Ints, list[Floats]]]:
        """For each side with ends: the lines, and views of the arrays that start at that side."""
        for lines, direction in ((self.first, 1), (self.last, -1)):
            if len(lines):
                yield lines, [array[:, ::direction] for array in arrays]


def chaikin(values: Floats, ends: Ends, out: Floats | None = None) -> Floats:
    """The values at 1/4 and 3/4 of each edge: ``n`` points give ``2n - 2``."""
    quarter = np.diff(values, axis=1)
    quarter *= 0.25
    cut = _two_for_each(quarter) if out is None else out
    np.add(values[:, :-1], quarter, out=cut[:, 0::2])
    np.subtract(values[:, 1:], quarter, out=cut[:, 1::2])
    for lines, (old, new) in ends.sides(values, cut):
        end, inner = old[:, 0][..., lines], old[:, 1][..., lines]
        new[:, 0][..., lines] = end
        new[:, 1][..., lines] = (end + inner) / 2
    return cut


def midpoints(values: Floats, ends: Ends) -> Floats:
    """The value at the middle of each edge; an end stands in for its half edge."""
    middle = values[:, :-1] + values[:, 1:]
    middle *= 0.5
    for lines, (old, new) in ends.sides(values, middle):
        new[:, 0][..., lines] = old[:, 0][..., lines]
    return middle


class Lines:
    """One level of a batch of lines."""

    def __init__(self, points: Floats, dh: Floats, ends: Ends) -> None:
        """``dh`` holds each point's second derivative ``d`` and, as a last channel, its span ``h``.

        That is the knot step of the edge that the point was cut from.
        """
        self.points, self.dh, self.ends = points, dh, ends
        self._edges = _edges(points, dh)

    def cut(self, scheme: Scheme) -> tuple[Floats, Floats]:
        """The next level's points and ``dh``."""
        points, d = _two_for_each(self._edges.vector), self.dh[:-1]
        for at, out in ((0.25, points[:, 0::2]), (0.75, points[:, 1::2])):
            scheme.point(self._edges, d[:, :-1], d[:, 1:], at, out)
        for lines, (old, dh, new) in self.ends.sides(self.points, self.dh, points):
            old, dh = old[:, :2][..., lines], dh[:, :2][..., lines]
            half = _edges(old, dh / 2)
            new[:, 0][..., lines] = old[:, 0]
            new[:, 1][..., lines] = scheme.point(half, dh[:-1, :1], dh[:-1, 1:], 0.5)[:, 0]

        # d is never measured again from the refined points.
        dh = _two_for_each(self.dh[:, 1:])
        chaikin(d, self.ends, out=dh[:-1])
        dh[-1, 0::2] = dh[-1, 1::2] = self._edges.step
        return points, dh

    def finish(self, scheme: Scheme) -> Floats:
        """The output points, which lie as those of Blender's own subdivision do."""
        d = self.dh[:-1]
        points = scheme.point(self._edges, d[:, :-1], d[:, 1:], 0.5)
        for lines, (old, new) in self.ends.sides(self.points, points):
            new[:, 0][..., lines] = old[:, 0][..., lines]
        return points


def _edges(points: Floats, dh: Floats) -> Edges:
    # Each end was cut from an edge twice as long, so the step is half the mean of their spans.
    steps = dh[-1, :-1] + dh[-1, 1:]
    steps *= 0.25
    return Edges(points[:, :-1], points[:, 1:] - points[:, :-1], steps)


def _two_for_each(edges: Floats) -> Floats:
    channels, count, *lines = edges.shape
    return np.empty((channels, 2 * count, *lines), edges.dtype)
