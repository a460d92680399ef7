"""A part's triangles at some stage of their rounding, and how well shaped they are."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, dot, norm
from ...blocks import map_blocks
from ...cage.lift import middle_lifts
from ...cage.normals import unit
from ...topology.triangles import Triangles

# An edge lifts at most this many times as far as its flatter end asks.
_AGREEMENT = 3
# An odd power of the cosine of a lean.
_STRICTNESS = 15
# What the arithmetic for one edge or triangle keeps in the cache, roughly.
_BYTES_EACH = 120


def in_blocks(work: Callable[..., Floats], *corners: Ints) -> Floats:
    """What ``work`` gives for these lists of corners, a block of them at a time."""
    if not len(corners[0]):
        return work(*corners)
    blocks = map_blocks(
        lambda b: work(*(each[b] for each in corners)), len(corners[0]), _BYTES_EACH
    )
    return np.hstack([result for _, result in blocks])


class Skin(NamedTuple):
    """Triangles with their ``(3, n)`` points, and the surface's normals at their wedges."""

    triangles: Triangles
    points: Floats
    normals: Floats
    """The tip of a cone has one of no length."""
    rounding: float

    def at(self, *corners: Ints) -> list[Floats]:
        """The points of each list of corners."""
        return [self.points.take(self.triangles.verts[each], axis=1) for each in corners]

    def normal(self, *corners: Ints) -> Floats:
        """The mean of the normals at these lists of corners."""
        return unit(np.add.reduce(self._normals_at(*corners)))

    def sags(self, tails: Ints, heads: Ints) -> Floats:
        """How far the middle between two corners lies under the surface, by their normals."""
        (tail, head), (first, last) = self.at(tails, heads), self._normals_at(tails, heads)
        # Both ends must agree, or one normal that is wrong would bow a long edge.
        slopes = -dot(head - tail, first), dot(head - tail, last)
        most = _AGREEMENT * np.minimum(*map(abs, slopes)) / 4 * (slopes[0] * slopes[1] > 0)
        return middle_lifts(head - tail, first, last).clip(-most, most)

    def shapes(self, *corners: Ints) -> Floats:
        """The sine of the widest angle between three corners, less the more that they lean.

        A long and narrow triangle may be a good one, even if two corners coincide. One whose
        corners lie in a row is not, and one that has turned over is below 0.
        """
        a, b, c = self.at(*corners)
        vectors = np.cross(b - a, c - a, axis=0)
        areas = norm(vectors) * dot(unit(vectors), self.normal(*corners)) ** _STRICTNESS
        sides = np.array([norm(b - a), norm(c - b), norm(a - c)]).clip(self.rounding)
        sines = areas * sides.max(axis=0) / sides.prod(axis=0)
        return np.where(sides.min(axis=0) > self.rounding, sines, 1)

    def leans(self, *corners: Ints) -> Floats:
        """The cosine between a triangle's normal and its corners', or more if that is in doubt."""
        a, b, c = self.at(*corners)
        vectors = np.cross(b - a, c - a, axis=0)
        doubts = 2 * self.rounding * (norm(b - a) + norm(c - a) + self.rounding)
        facing = dot(vectors, self.normal(*corners)) + doubts
        leans: Floats = facing / np.maximum(norm(vectors), doubts)
        return leans

    def _normals_at(self, *corners: Ints) -> list[Floats]:
        return [self.normals.take(self.triangles.wedges[each], axis=1) for each in corners]
