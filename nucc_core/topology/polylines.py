"""A batch of polylines as flat index tables, and their numbering after a split.

There each point is followed by those on its edge::

    cage      0-----------1     2-----------3        At level 2, with the edge 1-2 not split.
    result    0--1--2--3--4     5--6--7--8--9        counts: 4, 1, 4, 1
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Ints, counting_from, cyclic_shift, run_of, starts_of
from .graphs import walk


@dataclass(frozen=True, eq=False)
class Polylines:
    """Topology without positions. The points of all curves follow one another."""

    sizes: Ints
    cyclic: Flags

    @cached_property
    def starts(self) -> Ints:
        """Each curve's first point, followed by the number of points."""
        return starts_of(self.sizes)

    @cached_property
    def point_curves(self) -> Ints:
        """Each point's curve."""
        return run_of(self.sizes)

    @cached_property
    def next(self) -> Ints:
        """The point that each point's edge leads to; the point itself if it has no edge."""
        following = cyclic_shift(self.starts, 1)
        open_ends = self.starts[1:][~self.cyclic & (self.sizes > 0)] - 1
        following[open_ends] = open_ends
        return following

    @cached_property
    def previous(self) -> Ints:
        """The point whose edge leads to each; the point itself if there is none."""
        before = cyclic_shift(self.starts, -1)
        return np.where(self.next[before] == before, np.arange(len(before)), before)

    @cached_property
    def has_edge(self) -> Flags:
        """The points at which an edge starts."""
        has_edge: Flags = self.next != np.arange(len(self.next))
        return has_edge

    def edges_within(self, points: Flags) -> Flags:
        """For each point, whether it has an edge that joins two of these points."""
        return self.has_edge & points & points[self.next]


def chained(edges: Ints, opposite: Ints) -> tuple[Polylines, Ints, Ints]:
    """The chains that `opposite_sides` make, as polylines; and each point's vertex and edge."""
    sides = np.arange(edges.size)
    # A side stands for its edge as walked from there. Of a chain's two directions, one is taken.
    first, distance = walk(np.where(opposite == sides, -1, opposite ^ 1))
    sides = sides[first < first[sides ^ 1]]
    sides = sides[np.lexsort((distance[sides], first[sides]))]
    starts = np.flatnonzero(distance[sides] == 0)
    sizes, is_open = np.diff(starts, append=len(sides)), opposite[sides[starts]] == sides[starts]
    ends = (starts + sizes)[is_open]
    sides = np.insert(sides, ends, sides[ends - 1] ^ 1)
    return Polylines(sizes + is_open, ~is_open), edges.ravel()[sides], sides >> 1


@dataclass(frozen=True, eq=False)
class PolylineEdges:
    """The edges of some polylines that are to be split."""

    pairs: Ints
    """``(edges, 2)`` points."""
    same_point: Ints
    """Each point, or for the repeat that closes a curve the point that it repeats."""
    dropped: Ints
    """The repeats that cyclic curves do not need."""

    @classmethod
    def of(cls, lines: Polylines, selection: Flags, seams: Flags) -> "PolylineEdges":
        """The edges between selected points. ``seams`` flags the curves that end in a repeat."""
        has_edge = lines.edges_within(selection)
        first, last = lines.starts[:-1][seams], lines.starts[1:][seams] - 1
        joined = has_edge[first] & has_edge[last - 1]
        same_point = np.arange(len(selection))
        same_point[last[joined]] = first[joined]
        dropped = last[joined & lines.cyclic[seams]]
        has_edge[dropped] = False
        tails = np.flatnonzero(has_edge)
        return cls(np.stack([tails, lines.next[tails]], axis=1), same_point, dropped)

    def point_count(self, levels: int) -> int:
        """How many points there are after the split."""
        return len(self.same_point) - len(self.dropped) + len(self.pairs) * ((1 << levels) - 1)


class PolylineSplit:
    """Where each input point, and each new point, is in the result."""

    def __init__(self, lines: Polylines, edges: PolylineEdges, levels: int) -> None:
        self.lines, self.edges, self.levels = lines, edges, levels
        self.pieces = 1 << levels if len(edges.pairs) else 1
        self.counts = np.ones(len(edges.same_point), dtype=np.intp)
        """How many points of the result each input point starts."""
        self.counts[edges.pairs[:, 0]] = self.pieces
        self.counts[edges.dropped] = 0
        self._starts = starts_of(self.counts)
        self.point_count = int(self._starts[-1])
        self.point_rows = self._starts[:-1].copy()
        """Each input point's index in the result."""
        self.point_rows[edges.dropped] = self._starts[edges.same_point[edges.dropped]]

    @cached_property
    def edge_rows(self) -> Ints:
        """``(k + 1, edges)``: the points along each split edge."""
        tails, heads = self.point_rows[self.edges.pairs.T]
        rows = counting_from(tails, self.pieces + 1)
        rows[-1] = heads
        return rows

    def result(self) -> Polylines:
        """The split polylines."""
        return Polylines(np.diff(self._starts[self.lines.starts]), self.lines.cyclic)
