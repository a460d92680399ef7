"""The lines that a mesh's edges make, and the arcs that a line of points implies between them."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, norm, ramp
from ..cage.normals import unit
from ..cage.prepared import PreparedCage
from ..topology.chains import opposite_sides
from ..topology.polylines import Polylines
from .averaging import ratio

# At a pole, a line goes on if it turns by less than 75°, and by clearly less than any other way.
_MOST_EDGES, _LEAST_COSINE, _CLEAR_LEAD = 8, 0.26, 0.1
# An edge goes on straight where one of its ends has less than this share of the other's curvature.
_ONE_SIDED = (0.1, 0.03)
_NO_TURN = 1e-3
# So does the side of a bevelled box: an edge that is this many times as long as its neighbours.
_LONG = (2.6, 3.6)
# And the back of a D, which its arc would leave at 75° to 85° or more. These are the cosines.
_HALF_CIRCLE = (0.26, 0.09)


def continuations(cage: PreparedCage, points: Floats) -> Ints:
    """For each side in a mesh, the one that goes on from it; at an end, the side itself.

    These lines are a modeller's edge loops. They follow sharp edges, and never cross them.
    """
    mesh, sharp, valences = cage.mesh, cage.sharp, cage.mesh.valences
    vertices, opposite = mesh.edges.ravel(), np.arange(mesh.edges.size)
    is_smooth = ~(cage.pinned | flags_at(mesh.edges[sharp], mesh.vertex_count))

    on_sharp = np.flatnonzero(np.repeat(sharp, 2))
    opposite[on_sharp] = on_sharp[opposite_sides(mesh.edges[sharp], cage.pinned)]
    # Of four edges, the opposite one lies two faces further round the vertex.
    corners = np.flatnonzero((is_smooth & (valences == 4))[mesh.corner_verts])
    across = mesh.next[mesh.twin[mesh.next[mesh.twin[corners]]]]
    opposite[mesh.corner_sides[corners]] = mesh.corner_sides[across]

    # Elsewhere, two edges make a line if each is clearly the other's straightest way on.
    for valence in (2, 3, *range(5, _MOST_EDGES + 1)):
        sides = np.flatnonzero((is_smooth & (valences == valence))[vertices])
        sides = sides[np.argsort(vertices[sides], kind="stable")].reshape(-1, valence)
        spokes = unit(points[:, vertices[sides ^ 1]] - points[:, vertices[sides]])
        cosines = -dot(spokes[..., None], spokes[:, :, None])
        *_, second, best = np.sort(cosines).transpose(2, 0, 1)
        is_clear = best > np.maximum(second + _CLEAR_LEAD, _LEAST_COSINE)
        opposite[sides] = np.where(is_clear, np.take_along_axis(sides, cosines.argmax(2), 1), sides)
    sides = np.arange(len(opposite))
    return np.where(opposite[opposite] == sides, opposite, sides)


@dataclass(frozen=True, eq=False)
class Arcs:
    """For each point of some lines, the arc to the next. Points on a circle give that circle."""

    starts: Floats
    chords: Floats
    leaving: Floats
    arriving: Floats
    """The unit tangents at both ends."""
    straightness: Floats
    """From 0 to 1: how sure it is that the edge is meant to be straight."""

    @classmethod
    def through(cls, lines: Polylines, points: Floats, least: Floats | float = 0) -> "Arcs":
        """For ``(dim, n)`` points, whose edges have at least this straightness."""
        before, here, after = lines.previous, np.arange(points.shape[1]), lines.next
        chords = points[:, after] - points
        lengths, ahead = norm(chords), unit(chords)
        is_inner = (before != here) & (after != here)
        tangents = unit(ahead * lengths[before] + ahead[:, before] * lengths) * is_inner
        # Where a line ends, the arc is that of the circle through the last three points.
        leaving = np.where(is_inner, tangents, _mirrored(tangents[:, after], ahead))
        arriving = np.where(is_inner[after], tangents[:, after], _mirrored(tangents, ahead))

        turns = (ahead - ahead[:, before]) * is_inner
        bends = is_inner | is_inner[after]
        is_back = ramp(np.maximum(dot(leaving, ahead), dot(arriving, ahead)), *_HALF_CIRCLE) * bends
        straightness = _straightness(turns, lengths, before, after, is_inner)
        straightness = np.maximum(straightness, np.maximum(is_back, least))
        share = np.where(bends, straightness, 1)
        leaving, arriving = (unit(t + share * (ahead - t)) for t in (leaving, arriving))
        return cls(points, chords, leaving, arriving, straightness)

    def at(self, arcs: Ints, places: Floats) -> Floats:
        """``(dim, n)`` points on these arcs, each at a place from 0 to 1."""
        chords = self.chords[:, arcs]
        # A cubic follows a circle best if the speed at its ends grows with the angle.
        leaving, arriving = (
            t * 2 * norm(chords) / (1 + np.maximum(dot(t, unit(chords)), 0)) - chords
            for t in (self.leaving[:, arcs], self.arriving[:, arcs])
        )
        bow = places * (1 - places) * ((1 - places) * leaving - places * arriving)
        points: Floats = self.starts[:, arcs] + places * chords + bow
        return points


def _mirrored(tangents: Floats, chords: Floats) -> Floats:
    return 2 * chords * dot(tangents, chords) - tangents


def _straightness(
    turns: Floats, lengths: Floats, before: Ints, after: Ints, is_inner: Flags
) -> Floats:
    """Each edge is judged from both ends, as ``near`` and as ``far``::

    outer ----- near ============ far -----
    """
    here, bends = np.arange(len(lengths)), norm(turns)
    curvatures = ratio(bends, lengths + lengths[before])
    ends = (before, here, after), (after[after], after, here)
    runs_on, bevels, flanks = np.zeros(len(here)), np.zeros(len(here)), np.zeros(len(here))
    for (outer, near, far), flank in zip(ends, (before, after), strict=True):
        # Between two opposite bends, a point with no turn is the middle of a wave.
        is_wave = dot(turns[:, outer], turns[:, far]) < -(bends[far] ** 2) / 4
        one_sided = ramp(ratio(curvatures[near], curvatures[far], 1), *_ONE_SIDED)
        flatness = np.where(is_inner[far], one_sided * ~is_wave, bends[near] < _NO_TURN)
        runs_on = np.maximum(runs_on, flatness * is_inner[near])
        # On a circle, a point between short edges turns less than one beside a long edge, and
        # has the same curvature.
        is_bevel = (bends[outer] > 0.9 * bends[near]) | (curvatures[outer] > 2 * curvatures[near])
        votes = np.where(is_bevel, 1, -1)
        bevels += votes * (is_inner[outer] & is_inner[near])
        flanks = np.maximum(flanks, lengths[flank] * is_inner[near])
    return np.maximum(runs_on, (bevels > 0) * ramp(ratio(lengths, flanks), *_LONG))
