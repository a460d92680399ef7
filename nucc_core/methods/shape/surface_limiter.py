"""The weights of `curve_limiter`, for each side of each edge of a surface.

Two rows cross at a smooth vertex of valence 4, and each is limited by itself, as a curve is. Any
other smooth vertex is a *pole*, and has one weight for all its edges. A surface can be flat where
its rows are not straight, so a turn out of the surface's plane is limited too.
"""

import numpy as np

from ...arrays import Floats, Ints, dot, max_by, norm, run_of, starts_of
from ...cage.prepared import PreparedCage
from ...topology.chains import far_side, opposite_sides
from .curve_limiter import Spans, side_spans, side_vectors, unit_vectors
from .derivatives import FirstHarmonic

# A weight depends on the vertices up to this many faces away: the neighbours of w, in the figure.
LIMITER_REACH = 3
# Unit vectors that cancel to within this span no plane.
_NO_TANGENT = 1e-6
# Among five or more edges one is often short by chance, as in a decimated model.
_POLE_GRACE = 2.0


class SurfaceLimiter:
    """For one cage."""

    def __init__(self, prepared: PreparedCage) -> None:
        mesh, fans = prepared.mesh, prepared.fans
        is_smooth = fans.closed & ~prepared.pinned[fans.vertices]
        # The *spokes* are the sides at the smooth vertices: vertex after vertex, and each in order.
        corners, valences = fans.corners_of(is_smooth), fans.sizes[is_smooth]
        self._edges, self._spokes = mesh.edges, mesh.corner_sides[corners]
        self._starts, self._hub = starts_of(valences)[:-1], run_of(valences)
        valence, rank = valences[self._hub], fans.rank[corners]
        self._harmonic = FirstHarmonic(self._hub, rank, valences)
        self._at_pole = (valence != 4) & (valence != 2)
        self._grace = np.where(valence > 4, _POLE_GRACE, 1.0)[self._at_pole]

        across = self._starts[self._hub] + (rank + valence // 2) % valence
        self._across = np.where(self._at_pole, np.arange(len(across)), across)
        self._opposite = np.arange(mesh.edges.size)
        self._opposite[self._spokes] = self._spokes[self._across]
        sharp = np.flatnonzero(np.repeat(prepared.sharp, 2))
        self._opposite[sharp] = sharp[opposite_sides(mesh.edges[prepared.sharp], prepared.pinned)]

        # A triangle may be all that joins a vertex to a flat stretch:    v---o
        # then the vertex w beyond it shows that, for both of v's edges.  | / |
        #                                                                 o---w
        in_triangle = mesh.face_sizes[mesh.corner_faces] == 3
        over = mesh.twin[mesh.next]
        is_inner = ~prepared.sharp[mesh.corner_edges[mesh.next]]
        tips = np.flatnonzero(in_triangle & is_inner & in_triangle[over])
        self._tip_sides = mesh.corner_sides[tips], mesh.back_sides[tips]
        self._beyond_tips = mesh.corner_sides[mesh.previous[over[tips]]]

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        """The factor on each side's second derivative, and the largest turn at each vertex.

        A vertex with an edge that no row runs on from counts as turning right round.
        """
        directions, lengths = unit_vectors(side_vectors(points, self._edges))
        rows = side_spans(directions, lengths, self._opposite)
        turns = max_by(self._edges.ravel(), rows.turn, points.shape[1])
        weights = rows.flat_weights()
        if len(self._spokes):
            rows, out_of_plane = self._on_surface(rows, directions)
            poles = self._spokes[self._at_pole]
            # A pole is no bend in a road: its long edges get no grace.
            weights[poles] = rows.long_weights()[poles]
            weights = np.minimum(weights, out_of_plane.flat_weights(slack=1))
        weights = np.minimum(weights, rows.cutting_weights())
        least = self._round_hub(np.minimum, weights[self._spokes])
        weights[self._spokes[self._at_pole]] = least[self._at_pole]
        return np.minimum(weights, weights[self._opposite]), turns

    def _on_surface(self, rows: Spans, directions: Floats) -> tuple[Spans, Spans]:
        """The spans with the poles filled in, and the same with turns out of the plane."""
        spokes, at_pole = self._spokes, self._at_pole
        poles = spokes[at_pole]
        rises = self._out_of_plane(directions.take(spokes, axis=1))
        bulges = 2 * self._round_hub(np.maximum, norm(rises))
        # At a pole the shortest edge continues every other.
        shortest = self._grace * self._round_hub(np.minimum, rows.length[spokes])[at_pole]
        rows = rows._replace(
            near=_with(rows.near, poles, shortest),
            far=_with(rows.far, far_side(poles), shortest),
            turn=_with(rows.turn, poles, bulges[at_pole]),
        )
        # A sharp or pinned vertex is not limited by this, and is no proof of flatness.
        turns = np.where(at_pole, bulges, norm(rises + rises.take(self._across, axis=1)))
        side_bulges = _with(np.ones_like(rows.turn), spokes, bulges)
        far_turns = _with(np.ones_like(rows.turn), far_side(spokes), bulges)
        # A row that runs straight into a pole, as along the edge of a box, is as good as a flat.
        far_turns[poles] = np.minimum(far_turns[poles], rows.far_turn[poles])
        for sides in self._tip_sides:
            far_turns[sides] = np.minimum(far_turns[sides], side_bulges[self._beyond_tips])
        own_turns = _with(np.zeros_like(rows.turn), spokes, turns)
        return rows, rows._replace(turn=own_turns, far_turn=far_turns)

    def _out_of_plane(self, directions: Floats) -> Floats:
        """What is left of each spoke's direction without its part in the tangent plane."""
        first, second = self._harmonic.amplitudes(directions)
        first /= np.maximum(norm(first), _NO_TANGENT)
        second -= dot(second, first) * first
        second /= np.maximum(norm(second), _NO_TANGENT)
        for tangent in (first.take(self._hub, axis=1), second.take(self._hub, axis=1)):
            directions = directions - dot(directions, tangent) * tangent
        return directions

    def _round_hub(self, pick: np.ufunc, values: Floats) -> Floats:
        """For each spoke, the least or the greatest value round its vertex."""
        picked: Floats = pick.reduceat(values, self._starts)[self._hub]
        return picked


def _with(values: Floats, places: Ints, new: Floats | float) -> Floats:
    changed = values.copy()
    changed[places] = new
    return changed
