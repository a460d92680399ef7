"""Heights on curves and grids: cubics through every point, which never overshoot.

On each edge the heights only rise or only fall, and in each quad they stay between its corners'.
"""

import numpy as np

from ...arrays import Flags, Floats, dot, max_by, min_by, norm, scatter
from ...blocks import map_blocks
from ...settings import Settings
from ..shape.curve_limiter import at_far_side, side_vectors
from ..through.rows import Quads, Rows, fractions
from .cubics import TINY, gradients, hermite, limited_slopes, nearest_to_zero, place_patches


class Charts:
    """Curves. Each is a function of the distance along it, as seen from above."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        vectors = side_vectors(cage, self._rows.edges)
        _trace(out, cage, self._rows, _tangents(vectors, self._rows))


class Terrain:
    """Grids. Each quad is a bicubic patch that joins its neighbours without a kink."""

    def __init__(self, quads: Quads) -> None:
        self._quads, mesh = quads, quads.mesh
        self._sides = np.stack([mesh.corner_sides, mesh.back_sides])
        # From one corner at a vertex to the next, one of the two sides gives way to its opposite.
        is_forward = quads.rows.opposite[self._sides] >= self._sides
        self._signs = np.where(is_forward[0] == is_forward[1], 1, -1)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        mesh, rows, inside = self._quads
        vectors, vertices = side_vectors(cage, rows.edges), rows.edges.ravel()
        tilts = gradients(vectors, vertices, mesh.vertex_count)
        tangents = _tangents(vectors, rows, tilts.take(vertices, axis=1))
        _trace(out, cage, rows, tangents)
        twists = self._twists(vectors, tilts.take(mesh.corner_verts, axis=1))
        shapes = np.vstack([tangents[self._sides], twists]).reshape(3, -1, 4).swapaxes(1, 2)
        corners = cage.take(mesh.corner_verts.reshape(-1, 4).T, axis=1)
        place_patches(out, inside, fractions(len(inside)), corners, shapes, corners[-1])

    def _twists(self, vectors: Floats, tilts: Floats) -> Floats:
        """At each corner: the least of the twists of the quads round it, or 0 if they disagree."""
        (own, back), previous = self._sides, self._quads.mesh.previous
        # The edge that faces the corner's own runs the other way.
        warps = -vectors.take(own, axis=1) - vectors.take(own[previous[previous]], axis=1)
        # A quad that is no parallelogram has some twist even on a plane.
        on_plane, runs = dot(tilts, warps[:-1]), _runs(vectors)
        areas = self._signs * (runs[own] * runs[back] + TINY)
        twists = np.where(runs[own] * runs[back] > 0, warps[-1] - on_plane, 0) / areas
        vertices, count = self._quads.mesh.corner_verts, self._quads.mesh.vertex_count
        lowest, highest = min_by(vertices, twists, count), max_by(vertices, twists, count)
        shared: Floats = on_plane + areas * nearest_to_zero(lowest[vertices], highest[vertices])
        return shared


def _runs(vectors: Floats) -> Floats:
    """The edges' lengths as seen from above. Heights with no other coordinate are evenly spaced."""
    return norm(vectors[:-1]) if len(vectors) > 1 else np.ones(vectors.shape[1])


def _tangents(vectors: Floats, rows: Rows, tilts: Floats | None = None) -> Floats:
    """For each side, how far its tangent rises over the length of its edge."""
    opposite, rises, runs = rows.opposite, vectors[-1], _runs(vectors)
    # A step straight up, or a doubled point, is a corner.
    ends = rows.ends | (runs == 0) | (runs[opposite] == 0)
    runs[runs == 0] = 1
    slopes = rises / runs
    behind = -slopes[opposite]
    if tilts is not None:
        # Where a row bends as seen from above, it would change its slope even on a plane.
        directions = vectors[:-1] / runs
        behind += dot(tilts, directions + directions.take(opposite, axis=1))
    lean = runs[opposite] / (runs + runs[opposite])
    bows = np.where(ends, 0, limited_slopes(behind, slopes, lean) * runs - rises)
    # An end makes its edge a parabola.
    tangents: Floats = rises + np.where(ends, at_far_side(bows), bows)
    return tangents


def _trace(out: Floats, cage: Floats, rows: Rows, tangents: Floats) -> None:
    """Write the points along the edges."""
    a = fractions(len(rows.along) - 2)[:, None]
    level, slope = hermite(a)

    def refine(block: slice) -> Floats:
        start, end = (cage.take(ends, axis=1)[:, None] for ends in rows.edges[block].T)
        leaving, returning = tangents.reshape(-1, 2)[block].T
        points = start + a * (end - start)
        rise = level[::-1] * (end - start)[-1] + slope * leaving + slope[::-1] * returning
        points[-1] = start[-1] + rise
        return np.concatenate([start, points, end], axis=1)

    for block, refined in map_blocks(refine, len(rows.edges), cage[:, :1].nbytes * len(rows.along)):
        scatter(out, rows.along[:, block], refined)
