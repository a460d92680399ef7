"""A batch of polylines as flat index tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, cyclic_shift, dot, run_of, starts_of

# A last point this near the first, in lengths of the first edge, is the same point computed twice.
_SEAM_GAP = 1e-6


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

    def edges_within(self, points: Flags) -> Flags:
        """For each point, whether it has an edge that joins two of these points."""
        has_edge: Flags = self.next != np.arange(len(points))
        return has_edge & points & points[self.next]

    def repeat_first_point(self, points: Floats) -> Flags:
        """The curves, of ``(dim, n)`` points, that close by returning to their first point."""
        # With fewer points than these, the last is a real one, or the curve only turns back.
        repeats = self.sizes >= np.where(self.cyclic, 3, 4)
        first, last = self.starts[:-1][repeats], self.starts[1:][repeats] - 1
        gap, edge = points[:, last] - points[:, first], points[:, first + 1] - points[:, first]
        repeats[repeats] = dot(gap, gap) <= _SEAM_GAP**2 * dot(edge, edge)
        return repeats
