"""Which points of the rings go to which places of a sheet. `sheets` has the whole figure.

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

from ..arrays import Flags, Ints
from ..curves.lines import Ends
from ..topology.mesh import Mesh
from .net import Net
from .rings import Rings
from .sheets import Cells, Sheets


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
