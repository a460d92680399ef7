"""One level of corner cutting, on many short lines at once.

Arrays are ``(channels, points, ..., lines)``. The lines come last, so that every slice of points
is contiguous. A line's first and last points only lend context to those between, unless they are
*ends*. An end stays put, and the edge beside it is half as long as its knot step says.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..rules.edges import Edges
from ..rules.scheme import Scheme


class Ends(NamedTuple):
    """The indices of the lines whose first point is an end, and of those whose last is."""

    first: Ints
    last: Ints

    def sides(self, *arrays: Floats) -> Iterator[tuple[Ints, list[Floats]]]:
        """For each side with ends: the lines, and views of the arrays that start at that side."""
        for lines, direction in ((self.first, 1), (self.last, -1)):
            if len(lines):
                yield lines, [array[:, ::direction] for array in arrays]


def chaikin(values: Floats, ends: Ends) -> Floats:
    """The values at 1/4 and 3/4 of each edge: ``n`` points give ``2n - 2``."""
    quarter = np.diff(values, axis=1)
    quarter *= 0.25
    cut = _two_for_each(quarter)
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


def knot_steps(guide: Floats) -> Floats:
    """The knot step of each edge: a quarter of the sum of its ends' spans."""
    return (guide[-1, :-1] + guide[-1, 1:]) * 0.25


@dataclass
class Lines:
    """One level of a batch of lines."""

    points: Floats
    guide: Floats
    """Each point's second derivative and, as a last channel, its *span*: the knot step of the
    edge that it was cut from."""
    ends: Ends

    def cut(self, scheme: Scheme) -> "Lines":
        """The next level."""
        points = chaikin(self.points, self.ends)
        points += self.cut_offsets(scheme)
        return Lines(points, self.cut_guide(), self.ends)

    def finish(self, scheme: Scheme) -> Floats:
        """The output points, which lie as those of Blender's own subdivision do."""
        points = midpoints(self.points, self.ends)
        points += self.finish_offsets(scheme)
        return points

    def cut_guide(self) -> Floats:
        """The next level's guide. It is never measured again from the refined points."""
        guide = chaikin(self.guide, self.ends)
        guide[-1, 0::2] = guide[-1, 1::2] = knot_steps(self.guide)
        return guide

    def cut_offsets(self, scheme: Scheme) -> Floats:
        """How far the next level's points lie from Chaikin's."""
        edges, bends = self._edges(), self.guide[:-1]
        offsets = _two_for_each(edges.vector)
        offsets[:, 0::2] = scheme.offset(edges, bends[:, :-1], bends[:, 1:], 0.25)
        offsets[:, 1::2] = scheme.offset(edges, bends[:, :-1], bends[:, 1:], 0.75)
        for lines, (points, guide, new) in self.ends.sides(self.points, self.guide, offsets):
            points, guide = points[:, :2][..., lines], guide[:, :2][..., lines]
            half = Edges(points[:, 0], points[:, 1] - points[:, 0], knot_steps(guide)[0] / 2)
            new[:, 0][..., lines] = 0
            new[:, 1][..., lines] = scheme.offset(half, guide[:-1, 0], guide[:-1, 1], 0.5)
        return offsets

    def finish_offsets(self, scheme: Scheme) -> Floats:
        """How far the output points lie from the middles of the edges."""
        bends = self.guide[:-1]
        offsets = scheme.offset(self._edges(), bends[:, :-1], bends[:, 1:], 0.5)
        for lines, (new,) in self.ends.sides(offsets):
            new[:, 0][..., lines] = 0
        return offsets

    def _edges(self) -> Edges:
        return Edges(self.points[:, :-1], np.diff(self.points, axis=1), knot_steps(self.guide))


def _two_for_each(edges: Floats) -> Floats:
    channels, count, *lines = edges.shape
    return np.empty((channels, 2 * count, *lines), edges.dtype)
