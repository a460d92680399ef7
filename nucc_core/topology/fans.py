"""The corners round each vertex, in order, and cut apart at sharp edges."""

import numpy as np

from ..arrays import Flags, Ints, starts_of
from .graphs import walk
from .mesh import Mesh


class Fans:
    """Runs of corners that meet at one vertex across smooth edges.

    Each corner is followed by the one across its own edge. A *closed* fan goes all the way round::

         closed               two open fans
        1  |  0                 0  |  1
       ----v----               ====v====       = sharp edge
        2  |  3                 1  |  0        The numbers are ranks.
    """

    def __init__(self, mesh: Mesh, sharp_edges: Flags) -> None:
        previous = np.where(sharp_edges[mesh.corner_edges], -1, mesh.twin)[mesh.previous]
        first_corner, self.rank = walk(previous)
        """Each corner's place in its fan."""
        is_first = self.rank == 0
        self.corner_fans = (np.cumsum(is_first) - 1)[first_corner]
        self.first = np.flatnonzero(is_first)
        self.sizes = np.bincount(self.corner_fans, minlength=len(self.first))
        self.last = np.empty_like(self.first)
        is_last = self.rank == self.sizes[self.corner_fans] - 1
        self.last[self.corner_fans[is_last]] = np.flatnonzero(is_last)
        self.closed = previous[self.first] >= 0
        self.vertices = mesh.corner_verts[self.first]

    def corners_of(self, fans: Flags) -> Ints:
        """The corners of these fans: fan after fan, and each in its order."""
        in_order = np.empty_like(self.rank)
        places = starts_of(self.sizes)[self.corner_fans] + self.rank
        in_order[places] = np.arange(len(places))
        return in_order[np.repeat(fans, self.sizes)]
