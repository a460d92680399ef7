"""The weights of `rules.limiter`, for each side of each edge of a surface.

Two rows cross at a vertex with four edges, and each is limited by itself, as a curve is. Any other
vertex is *free*, and has one weight for all its edges. A surface can be flat where its rows are
not straight, so a turn out of the surface's plane is limited too.
"""

import numpy as np

from ..arrays import Floats, Ints, dot, norm
from ..rules.limiter import Spans, side_spans, side_vectors, unit_vectors
from ..topology.chains import opposite_sides
from ..topology.features import Features
from ..topology.mesh import Mesh
from .harmonics import FirstHarmonic

# Unit vectors that cancel to within this span no plane.
_NO_TANGENT = 1e-6
# Among five or more edges one is often short by chance, as in a decimated model.
_POLE_GRACE = 2.0


class SurfaceLimiter:
    """For one mesh and its features."""

    def __init__(self, mesh: Mesh, features: Features) -> None:
        fans = features.fans
        is_smooth = fans.closed & ~features.vertices[fans.vertices]
        corners = fans.corners_of(is_smooth)
        self._edges, self._valences = mesh.edges, fans.sizes[is_smooth]
        # From here on, values round the smooth vertices lie in order, vertex after vertex.
        self._sides = mesh.corner_sides[corners]
        self._starts = np.cumsum(self._valences) - self._valences
        self._vertex = np.repeat(np.arange(len(self._valences)), self._valences)
        valence, rank = self._valences[self._vertex], fans.rank[corners]
        self._harmonic = FirstHarmonic(self._vertex, rank, self._valences)

        self._free = (valence != 4) & (valence != 2)
        self._free_sides = self._sides[self._free]
        across = self._starts[self._vertex] + (rank + valence // 2) % valence
        self._across = np.where(self._free, np.arange(len(across)), across)
        self._opposite = np.arange(mesh.edges.size)
        self._opposite[self._sides] = self._sides[self._across]
        sharp = np.flatnonzero(np.repeat(features.edges, 2))
        self._opposite[sharp] = sharp[opposite_sides(mesh.edges[features.edges], features.vertices)]

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        """The factor on each side's second derivative, and the largest turn at each vertex.

        A vertex that two rows do not run through counts as turning right round.
        """
        directions, lengths = unit_vectors(side_vectors(points, self._edges))
        rows = side_spans(directions, lengths, self._opposite)
        turns = np.zeros(points.shape[1])
        np.maximum.at(turns, self._edges.ravel(), rows.turn)
        weights = rows.flat_weights()  # Where either vertex has no rows, this is 1 or replaced.
        if len(self._sides):
            rows, out_of_plane = self._on_surface(rows, directions)
            weights[self._free_sides] = 1
            weights = np.minimum(weights, out_of_plane.flat_weights(slack=1))
        weights = np.minimum.reduce([weights, rows.long_weights(), rows.leak_weights()])
        weights[self._free_sides] = self._over_vertex(np.minimum, weights[self._sides])[self._free]
        return np.minimum(weights, weights[self._opposite]), turns

    def _on_surface(self, rows: Spans, directions: Floats) -> tuple[Spans, Spans]:
        """The spans with the free vertices filled in, and the same with turns out of the plane."""
        sides, free = self._sides, self._free
        rises = self._out_of_plane(directions.take(sides, axis=1))
        bulges = 2 * self._over_vertex(np.maximum, norm(rises))
        # At a free vertex the shortest edge continues every other.
        shortest = self._over_vertex(np.minimum, rows.length[sides])
        shortest = np.where(self._valences[self._vertex] > 4, _POLE_GRACE * shortest, shortest)[
            free
        ]
        rows = rows._replace(
            near=_with(rows.near, sides[free], shortest),
            far=_with(rows.far, sides[free] ^ 1, shortest),
            turn=_with(rows.turn, sides[free], bulges[free]),
        )
        turns = np.where(free, bulges, norm(rises + rises.take(self._across, axis=1)))
        # A sharp or pinned vertex is not limited by this, and is no proof of flatness.
        return rows, rows._replace(
            turn=_with(np.zeros_like(rows.turn), sides, turns),
            far_turn=_with(np.ones_like(rows.turn), sides ^ 1, bulges),
        )

    def _out_of_plane(self, directions: Floats) -> Floats:
        """What is left of each direction without its part in the vertex's tangent plane."""
        first, second = self._harmonic.amplitudes(directions)
        first /= np.maximum(norm(first), _NO_TANGENT)
        second -= dot(second, first) * first
        second /= np.maximum(norm(second), _NO_TANGENT)
        for tangent in (first.take(self._vertex, axis=1), second.take(self._vertex, axis=1)):
            directions = directions - dot(directions, tangent) * tangent
        return directions

    def _over_vertex(self, pick: np.ufunc, values: Floats) -> Floats:
        """For each value round a vertex, the least or the greatest there."""
        picked: Floats = pick.reduceat(values, self._starts)[self._vertex]
        return picked


def _with(values: Floats, places: Ints, new: Floats) -> Floats:
    changed = values.copy()
    changed[places] = new
    return changed
