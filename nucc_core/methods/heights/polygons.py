"""Heights on any mesh: a bicubic patch for each corner, through every point of the cage.

Each of a patch's four *nodes* has a height and a gradient, which its neighbours share::

    behind ------- middle          ahead, behind: halfway along the corner's two edges
      |              |             middle: the mean of the face's corners
    vertex ------- ahead
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, max_by, norm, sum_by
from ...cage.prepared import PreparedCage
from ...settings import Settings
from ...topology.chains import far_side
from ...topology.fans import Fans
from ...topology.mesh_split import MeshSplit
from .cubics import TINY, gradients, place_patches

# More would gain on smooth ground, and lose on rough.
_ROUNDS = 3
# A level boundary with no level face is no shore. There this part of the steepest edge is allowed.
_SLACK = 0.2


class Polygons:
    """Some whole islands of a split mesh."""

    def __init__(self, split: MeshSplit, faces: Flags, prepared: PreparedCage) -> None:
        self._mesh = mesh = split.surface.with_faces(faces)
        self._fans = Fans(mesh, prepared.sharp)
        is_sharp = prepared.sharp[mesh.corner_edges]
        self._across = np.where(is_sharp, np.arange(len(is_sharp)), mesh.twin)
        self._rows = split.patch_rows.compress(faces[split.surface.corner_faces], axis=-1)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        mesh, following, previous = self._mesh, self._mesh.next, self._mesh.previous
        points = cage.take(mesh.corner_verts, axis=1)
        edges = points[:, following] - points
        faces, flat = mesh.corner_faces, edges[:-1]
        tilts = self._gradients(edges)

        # Each edge is one cubic, even where a crease gives its faces different gradients.
        tangents = np.hstack([dot(tilts, flat), -dot(tilts[:, following], flat)])
        sides = np.hstack([mesh.corner_sides, far_side(mesh.corner_sides)])
        leaving, returning = np.split(_means(sides, tangents[None])[0], 2)
        ahead, middles = points + edges / 2, _means(faces, points)
        ahead[-1] += (leaving + returning) / 8
        middles[-1:] += _means(faces, dot(tilts, (middles - points)[:-1])[None] / 2)

        # On a quadratic surface, the new nodes' gradients are the means of the old. On any other,
        # the cubics are steeper halfway, and so then is the whole face.
        ahead_tilts, halfway = (tilts + tilts[:, following]) / 2, 1.5 * edges[-1]
        halfway -= (leaving - returning) / 4
        excess = np.vstack([flat, halfway - dot(ahead_tilts, flat)])
        steeper = gradients(excess, faces, len(mesh.face_sizes))[:, faces]
        middle_tilts = _means(faces, tilts) + steeper
        # On an edge the calmer face counts more, so that a flat stays flat beside a sliver.
        sizes = norm(steeper) + TINY
        shares = steeper * (sizes[self._across] / (sizes + sizes[self._across]))
        ahead_tilts += shares + shares[:, self._across]
        ahead_tilts += (halfway - dot(ahead_tilts, flat)) * (flat / (dot(flat, flat) + TINY))

        nodes = np.stack([points, ahead, middles, ahead[:, previous]], axis=1)
        tilts = np.stack([tilts, ahead_tilts, middle_tilts, ahead_tilts[:, previous]], axis=1)
        shapes = _shapes(nodes[:-1], tilts)
        shapes[0, 0], shapes[1, 0] = leaving / 2, returning[previous] / 2
        shapes[0, 3], shapes[1, 1] = halfway[previous] / 2, -halfway / 2
        bounds = np.broadcast_to([[points[-1].min()], [points[-1].max()]], (2, len(faces)))
        place_patches(out, self._rows, np.linspace(0, 1, len(self._rows)), nodes, shapes, bounds)

    def _gradients(self, edges: Floats) -> Floats:
        """For each corner, its fan's."""
        mesh, fans, count = self._mesh, self._fans.corner_fans, len(self._fans.sizes)
        spokes, near = np.hstack([edges, -edges]), np.hstack([fans, fans[mesh.next]])
        tilts = gradients(spokes, near, count)
        # An edge's slope is that at its middle, so take off what the surface bends on the way.
        for _ in range(_ROUNDS):
            bends = dot(tilts[:, np.roll(near, len(fans))] - tilts[:, near], spokes[:-1])
            tilts = gradients(np.vstack([spokes[:-1], spokes[-1] - bends / 2]), near, count)
        # None is steeper than reaches the fan's highest or lowest point halfway along its edge.
        planned = dot(tilts[:, near], spokes[:-1])
        is_level = (edges[-1] == 0) & (edges[-1, mesh.previous] == 0)
        has_slack = ~(self._fans.closed | flags_at(fans[is_level], count))
        slack = _SLACK * has_slack * max_by(near, abs(spokes[-1]), count)
        for sign in (1, -1):
            room = 2 * max_by(near, sign * spokes[-1], count).clip(0) + slack
            needed = max_by(near, sign * planned, count)
            tilts *= np.divide(room, needed, out=np.ones(count), where=needed > room)
        return tilts[:, fans]


def _shapes(nodes: Floats, tilts: Floats) -> Floats:
    """As `place_patches` has them, from the places and gradients of ``(dim - 1, 4, n)`` nodes."""
    forth, across, back = (np.roll(nodes, -turns, axis=1) - nodes for turns in (1, 2, 3))
    tilting_forth, tilting_back = (np.roll(tilts, -turns, axis=1) - tilts for turns in (1, 3))
    twists = (dot(tilting_forth, back) + dot(tilting_back, forth)) / 2
    twists += dot(tilts, across - forth - back)
    return np.stack([dot(tilts, forth), dot(tilts, back), twists])


def _means(groups: Ints, values: Floats) -> Floats:
    """For each of ``(channels, n)`` values, the mean of its group."""
    means: Floats = sum_by(groups, values, 0)[:, groups] / np.bincount(groups)[groups]
    return means
