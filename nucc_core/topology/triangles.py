r"""Triangles whose edges can be halved and flipped, any choice of them at a time.

Triangle ``t`` has the corners ``3t``, ``3t + 1`` and ``3t + 2``. A corner also stands for the edge
that leads from it to the next. A split numbers the middles of those edges 3, 4 and 5::

        2              2              2              2
       /|\            / \            /|\            / \
      / | \          /  .4          / | 4          5---4
     /  |  \        /.' / \        /  |/ \        / \ / \
    0---3---1      0---3---1      0---3---1      0---3---1
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Flags, Floats, Ints, run_of, starts_of

# The pieces of a triangle whose first 0, 1, 2 or 3 edges are halved. Two edges leave a choice.
_PIECES = [
    [[(0, 1, 2)]] * 2,
    [[(0, 3, 2), (3, 1, 2)]] * 2,
    [[(0, 3, 4), (3, 1, 4), (0, 4, 2)], [(0, 3, 2), (3, 1, 4), (3, 4, 2)]],
    [[(0, 3, 5), (3, 1, 4), (5, 4, 2), (4, 5, 3)]] * 2,
]


def _patterns() -> tuple[Ints, Ints]:
    """For each pattern: the nodes of its pieces' corners, and the corner from node i to node j.

    A pattern has a bit for each halved edge, and a fourth for the choice.
    """
    nodes, corners = np.full((16, 12), -1, np.int8), np.full((16, 6, 6), -1, np.int8)
    for count, choice, turn in product(range(4), range(2), range(3)):
        pieces = np.array(_PIECES[count][choice])
        pieces = pieces - pieces % 3 + (pieces + turn * (0 < count < 3)) % 3
        pattern = sum(1 << (edge + turn) % 3 for edge in range(count)) + 8 * choice
        nodes[pattern, : pieces.size] = pieces.ravel()
        corners[pattern, pieces, np.roll(pieces, -1, axis=1)] = np.arange(pieces.size).reshape(
            -1, 3
        )
    return nodes, corners


_NODES, _CORNERS = _patterns()


def corners_of(triangles: Ints) -> Ints:
    """Three for each."""
    return (3 * triangles[:, None] + np.arange(3)).ravel()


def ahead(corners: Ints) -> Ints:
    """The next corner in each one's triangle."""
    return corners + np.array([1, 1, -2], corners.dtype)[corners % 3]


def behind(corners: Ints) -> Ints:
    """The previous one."""
    return corners + np.array([2, -1, -1], corners.dtype)[corners % 3]


@dataclass(eq=False)
class Triangles:
    """The tables of a mesh of triangles, and where its parts lay in the first such mesh."""

    verts: Ints
    """Each corner's vertex."""
    wedges: Ints
    """Each corner's row in a table of values, such as UVs, that may jump across edges."""
    twin: Ints
    """The corner that runs back along the same edge, or -1. Across a crack, its vertices differ."""
    origins: Ints
    """The corner of the first mesh whose edge each edge is a piece of, or -1."""
    sources: Ints
    """The triangle of the first mesh that each triangle stems from."""

    @classmethod
    def of(cls, verts: Ints, twin: Ints) -> "Triangles":
        """A first mesh. Each corner has a wedge of its own."""
        corners = np.arange(len(verts))
        return cls(verts.copy(), corners, twin.copy(), corners.copy(), corners[::3] // 3)

    def is_welded(self, corners: Ints) -> Flags:
        """Whether each of these edges has a twin on the same two vertices."""
        verts, twins = self.verts, self.twin[corners]
        is_welded: Flags = (twins >= 0) & (verts[corners] == verts[ahead(twins)])
        is_welded &= verts[twins] == verts[ahead(corners)]
        return is_welded

    def can_flip(self, corners: Ints) -> Flags:
        """Whether flipping each of these welded edges gives an edge that is not there yet."""
        starts = np.stack([behind(corners), behind(self.twin[corners])])
        tips = self.verts[starts]
        is_new: Flags = tips[0] != tips[1]
        # Go round both tips in search of the other, until one is done. A fan may be very large.
        tried, here = np.arange(len(corners)), starts
        while len(tried):
            is_new[tried] &= (self.verts[ahead(here)] != tips[::-1, tried]).all(axis=0)
            here = self.twin[behind(here)]
            on = ((here >= 0) & (here != starts[:, tried])).all(axis=0)
            tried, here = tried[on], here[:, on]
        return is_new

    def split(self, corners: Ints, verts: Ints, wedges: Ints, lengths: Floats) -> "Triangles":
        """With these edges, which must include their twins, halved at new vertices and wedges.

        Of two edges in a triangle, the one of greater length is joined to the opposite corner.
        """
        count = len(self.sources)
        measures = np.full((count, 3), -1.0)
        measures.flat[corners] = lengths
        is_halved = measures >= 0
        unhalved, rows = is_halved.argmin(axis=1), np.arange(count)
        choices = measures[rows, unhalved - 2] > measures[rows, unhalved - 1]
        patterns = is_halved @ np.array([1, 2, 4]) + 8 * choices
        sizes = 3 + 3 * is_halved.sum(axis=1)

        # Each new corner runs from one of its parent's six nodes to another.
        parents, starts = run_of(sizes), starts_of(sizes)
        tails = _NODES[patterns][np.arange(12) < sizes[:, None]]
        heads = np.roll(tails.reshape(-1, 3), -1, axis=1).ravel()

        def at_nodes(old: Ints, new: Ints) -> Ints:
            middles = np.zeros_like(old)
            middles[corners] = new
            nodes: Ints = np.hstack([old.reshape(-1, 3), middles.reshape(-1, 3)])[parents, tails]
            return nodes

        back = _CORNERS[patterns[parents], heads, tails]
        twin, origins = starts[parents] + back, np.full(len(tails), -1)

        # The others lie on an old edge, and their twins on its twin, with its ends swapped.
        outer = np.flatnonzero(back < 0)
        old = 3 * parents[outer] + tails[outer] % 3
        beside, edge = np.divmod(self.twin[old], 3)
        tail = np.where(heads[outer] < 3, edge, edge + 3)
        head = np.where(tails[outer] < 3, (edge + 1) % 3, edge + 3)
        across = starts[beside] + _CORNERS[patterns[beside], tail, head]
        twin[outer], origins[outer] = np.where(beside < 0, -1, across), self.origins[old]
        nodes = at_nodes(self.verts, verts), at_nodes(self.wedges, wedges)
        return Triangles(*nodes, twin, origins, self.sources[parents[::3]])

    def flip(self, corners: Ints) -> None:
        r"""Flip these welded edges. No two may be in one triangle.

        ::

              c              c          The corner runs from a to b before,
             / \            /|\         and from d to c afterwards.
            a---b    ->    a | b
             \ /            \|/
              d              d
        """
        ab, ba = corners, self.twin[corners]
        bc, ca, ad, db = ahead(ab), behind(ab), ahead(ba), behind(ba)
        old, new = np.hstack([ca, ad, db, bc]), np.hstack([bc, ca, ad, db])
        # The outer edges first tell their twins where they are going, since those may move too.
        twins = self.twin[old]
        self.twin[twins[twins >= 0]] = new[twins >= 0]
        for table in (self.verts, self.wedges):
            table[ab], table[ba] = table[db], table[ca]
        for table in (self.verts, self.wedges, self.twin, self.origins):
            table[new] = table[old]
        self.origins[ab] = self.origins[ba] = -1
