"""How edges follow one another in chains.

Edge ``e`` has two *sides*, ``2e`` and ``2e + 1``: one at each of its points. So
``edges.ravel()[side]`` is a side's point::

    points    a-----------b-----------c
    edges           0           1
    sides      0         1 2         3       0 is the *far side* of 1, and 2 its *opposite*.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from .graphs import components


class Stencils(NamedTuple):
    """For each edge, the points of its chain that its refinement depends on.

    ::

        points   0-----1-----2=====3-----4-----5      The edge is 2=3.
        sides          0     1     2     3            One at each of the inner four points.
    """

    points: Ints
    """``(6, edges)``. An end is repeated."""
    sides: Ints
    """``(4, edges)``."""
    is_end: Flags
    """``(4, edges)``: which of the inner four points end the chain."""

    @classmethod
    def of(cls, edges: Ints, opposite: Ints) -> "Stencils":
        """For ``(n, 2)`` edges and their `opposite_sides`."""
        beyond, own = _beyond(opposite), np.arange(0, edges.size, 2)
        inner = np.stack([beyond[own], own, own + 1, beyond[own + 1]])
        outer = beyond[inner]
        return cls(edges.ravel()[np.vstack([outer[0], inner, outer[3]])], inner, outer == inner)

    def gather(self, points: Floats, edges: Ints | slice = np.s_[:]) -> tuple[Floats, Flags]:
        """For these edges: the ``(dim, 6, edges)`` of ``(dim, n)`` points, and the ends."""
        return points.take(self.points[:, edges], axis=1), self.is_end[:, edges]


def far_side(sides: Ints) -> Ints:
    """The other side of the same edge."""
    return sides ^ 1


def opposite_sides(edges: Ints, pinned: Flags) -> Ints:
    """For each side, the next edge's side at the same point; at an end, the side itself.

    A chain ends at a pinned point, and at any point that does not have exactly two edges.
    """
    point, sides = edges.ravel(), np.arange(edges.size)
    runs_on = (np.bincount(point, minlength=len(pinned)) == 2) & ~pinned
    pair_sums = np.bincount(point, sides, len(pinned)).astype(np.intp)
    return np.where(runs_on[point], pair_sums[point] - sides, sides)


def link_chains(edges: Ints, pinned: Flags) -> Ints:
    """For each side, the far side of the next edge in its chain; at an end, the side itself."""
    return _beyond(opposite_sides(edges, pinned))


def _beyond(opposite: Ints) -> Ints:
    return np.where(opposite == np.arange(len(opposite)), opposite, far_side(opposite))


def closed_curves(edges: Ints, pinned: Flags) -> tuple[Ints, Ints, int]:
    """The chains that close on themselves.

    Returns one side of each of their edges, so that a curve's edges all point the same way round
    from it; the number of the curve that each is in; and how many chains are open.
    """
    beyond, sides = link_chains(edges, pinned), np.arange(edges.size)
    # Each chain is found twice, once in each direction.
    direction = components(len(sides), sides, beyond)
    open_directions = np.unique(direction[beyond == sides])
    chosen = (direction < direction[far_side(sides)]) & ~np.isin(direction, open_directions)
    curve = np.unique(direction[chosen], return_inverse=True)[1]
    return sides[chosen], curve, len(open_directions) // 2
