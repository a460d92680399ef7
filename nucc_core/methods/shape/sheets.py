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

In the corner of a sheet lies the ring round that corner's vertex ``v``::

    j
    1   previous ---- own          own: the slot of the face's corner
           |     v     |
    0   opposite ---- next         Only a ring of four has an opposite slot.
           0           1    i

A ring's own directions lead to the next and the previous slot. At ``own`` and ``opposite`` those
are j and i, so these points are turned.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...topology.mesh import Mesh
from .lines import Ends, Lines, chaikin, midpoints
from .nets import Frame, Net
from .rings import Rings
from .scheme import Scheme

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


class RingLevels(NamedTuple):
    """Some rings, their points, and where the mesh's corners are in them."""

    rings: Rings
    nets: list[Net]
    """For the first level, or for all."""
    corner_slots: Ints
    """For each corner. It means nothing for one that is in none of these rings."""


def regular_sheets(round_vertices: RingLevels, levels: int, first_corners: Ints) -> Sheets:
    """Quads whose four rings are regular. They need only the first level of those."""
    rings, net = round_vertices.rings, round_vertices.nets[0]

    def whole_ring(corners: Ints) -> Cells:
        opposite = rings.next[rings.next[round_vertices.corner_slots[corners]]]
        return _at_vertex(round_vertices, net, corners) | {(0, 0): net.take(opposite).turned()}

    return Sheets(4, levels, [_round_quad(whole_ring, first_corners)], Ends.none(), Ends.none())


def quad_sheets(round_vertices: RingLevels, is_sharp: Flags, first_corners: Ints) -> Sheets:
    """Any quads. ``is_sharp`` flags each corner's edge."""
    cells = [
        _round_quad(partial(_at_vertex, round_vertices, net), first_corners)
        for net in round_vertices.nets
    ]
    low_j, high_i, high_j, low_i = (
        np.flatnonzero(is_sharp[first_corners + turns]) for turns in range(4)
    )
    return Sheets(4, len(cells), cells, Ends(low_i, high_i), Ends(low_j, high_j))


def patch_sheets(
    mesh: Mesh, round_vertices: RingLevels, in_faces: RingLevels, is_sharp: Flags, corners: Ints
) -> Sheets:
    """The patches of these corners, in faces that are no quads."""
    own = in_faces.corner_slots[corners]
    cells = [
        _at_vertex(round_vertices, at_vertices, corners)
        | {
            (-1, -2): in_face.take(in_faces.rings.next[own]).turned(),
            (-2, -1): in_face.take(in_faces.rings.previous[own]).turned(),
            (-2, -2): in_face.take(own),
        }
        for at_vertices, in_face in zip(round_vertices.nets, in_faces.nets, strict=True)
    ]
    rings, (first, *_), slots = round_vertices
    after, before = mesh.next[corners], mesh.previous[corners]
    cells[0][2, 0] = first.take(rings.previous[slots[after]]).turned()
    cells[0][0, 2] = first.take(rings.next[slots[before]]).turned()
    low_i, low_j = (np.flatnonzero(is_sharp[each]) for each in (before, corners))
    ends_i, ends_j = (Ends.none()._replace(first=low) for low in (low_i, low_j))
    return Sheets(3, len(cells), cells, ends_i, ends_j)


def _at_vertex(round_vertices: RingLevels, net: Net, corners: Ints) -> Cells:
    """The three points that each corner's patch takes from the ring round its vertex."""
    rings, own = round_vertices.rings, round_vertices.corner_slots[corners]
    return {
        (1, 0): net.take(rings.next[own]),
        (0, 1): net.take(rings.previous[own]),
        (1, 1): net.take(own).turned(),
    }


def _round_quad(cells_at: Callable[[Ints], Cells], first_corners: Ints) -> Cells:
    """The cells of a quad's four corners. Each lies a quarter turn on from the one before."""
    cells = {}
    for turns in range(4):
        for (i, j), points in cells_at(first_corners + turns).items():
            for _ in range(turns):
                i, j, points = -1 - j, i, points.turned()
            cells[i, j] = points
    return cells
