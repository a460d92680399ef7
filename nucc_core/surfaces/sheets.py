"""Taking the square nets of many quads or patches through the levels at once.

A net has a point on each quad of the split, and a margin of one point round those. Doo-Sabin's step
is Chaikin's in both directions there, except round the cage's vertices and round the middle of a
face that is no quad. Those points are copied from the rings. A quad is one *sheet*; any other face
is a sheet for each patch::

     a quad, level 1        a patch, level 1       a patch, level 2
     3   .   V   V   .                             3   +   +   F   .
     2   V   V   V   V      2   a   F   .          2   +   +   F   F
     1   V   V   V   V      1   V   F   F          1   V   V   +   +
     0   .   V   V   .      0   .   V   b          0   .   V   +   +
     j   0   1   2   3  i       0   1   2              0   1   2   3

    V  from the ring round the nearest vertex; at later levels, only the three in each corner
    F  from the ring in the face             a, b  from the rings round the next two vertices
    +  from the level before                 .  bears only on what the rings replace

Along a sharp edge the margin is that edge's curve, an *end* of `Lines`. Round a *regular* vertex,
a smooth one with four edges, the step is Chaikin's too. So a quad between four of those takes all
sixteen points of level 1 from the rings, and nothing later.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..curves.lines import Ends, Lines, chaikin, midpoints
from ..rules.scheme import Scheme
from .frames import Frame
from .net import Net

Cells = dict[tuple[int, int], Net]
"""For places ``(i, j)`` of a net, one point for each sheet. Negative places count back."""


class Sheets(NamedTuple):
    """A batch of sheets of one size."""

    size: int
    """The points along each side of the net at level 1."""
    levels: int
    cells: list[Cells]
    """What is taken from the rings: at each level, or at the first alone."""
    ends_i: Ends
    ends_j: Ends

    def refined(self, scheme: Scheme) -> Floats:
        """``(dim, i, j, sheets)`` output points. Those in the middle of a ring mean nothing."""
        given = [Net.stacked(cells.values()) for cells in self.cells]
        if not scheme.single:
            return self._through_levels(given, scheme)
        frame = Frame.of_net(given[0])
        return frame.points_out(self._through_levels([frame.net_in(net) for net in given], scheme))

    def _through_levels(self, given: list[Net], scheme: Scheme) -> Floats:
        """``given`` holds the points of `cells`, as ``(channels, cells, sheets)``."""
        shape = (self.size, self.size)
        net = Net(*(np.zeros((len(a), *shape, a.shape[-1]), a.dtype) for a in given[0]))
        for level in range(self.levels):
            if level:
                net = self._cut(net, scheme)
            if level < len(given):
                i, j = zip(*self.cells[level], strict=True)
                for array, values in zip(net, given[level], strict=True):
                    array[:, i, j] = values
        return self._finish(net, scheme)

    def _cut(self, net: Net, scheme: Scheme) -> Net:
        """The rule along i and Chaikin along j, plus the rule's offsets along j."""
        ends_i, ends_j = self.ends_i, self.ends_j
        points, dh_i = Lines(net.points, net.dh_i, ends_i).cut(scheme)
        offsets, dh_j = Lines(_flip(net.points), _flip(net.dh_j), ends_j).cut(scheme)
        offsets -= chaikin(_flip(net.points), ends_j)
        points = _flip(chaikin(_flip(points), ends_j))
        points += chaikin(_flip(offsets), ends_i)
        return Net(points, _flip(chaikin(_flip(dh_i), ends_j)), chaikin(_flip(dh_j), ends_i))

    def _finish(self, net: Net, scheme: Scheme) -> Floats:
        """The same for the output step."""
        ends_i, ends_j = self.ends_i, self.ends_j
        points = Lines(net.points, net.dh_i, ends_i).finish(scheme)
        offsets = Lines(_flip(net.points), _flip(net.dh_j), ends_j).finish(scheme)
        offsets -= midpoints(_flip(net.points), ends_j)
        return _flip(midpoints(_flip(points), ends_j)) + midpoints(_flip(offsets), ends_i)


def _flip(array: Floats) -> Floats:
    """Swap i and j."""
    return array.swapaxes(1, 2)
