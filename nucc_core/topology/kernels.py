"""The *kernel* of a flat polygon: the points from which all of its outline can be seen."""

import numpy as np

from ..arrays import Floats, Ints, dot, max_by, norm, sum_by

# The search softens "the nearest edge" over these lengths in turn, in radii of the polygon. A fixed
# number of smooth steps keeps the result continuous in the points.
_SOFTNESS = np.geomspace(0.5, 1e-3, 32)
# Keeps a step finite along a slot, where no edge resists it.
_DRAG = 0.05
_TINY = 1e-300


def kernel_points(
    starts: Floats, ends: Floats, polygons: Ints, normals: Floats
) -> tuple[Floats, Floats]:
    """For each polygon: a point in its kernel, and the kernel's depth in radii of the polygon.

    ``starts`` and ``ends`` are ``(3, edges)``, and each edge belongs to one of the ``polygons``.
    The point is the mean of the starts, moved until it is half as deep as the deepest point. The
    depth is negative if there is no kernel.
    """
    count, sizes = normals.shape[1], np.bincount(polygons)
    means = sum_by(polygons, starts, count) / sizes
    spokes = starts - means[:, polygons]
    radii = np.bincount(polygons, norm(spokes)) / sizes + _TINY
    inward = np.cross(normals[:, polygons], ends - starts, axis=0)
    lengths = norm(inward)
    inward /= lengths + _TINY
    # An edge of no length hides nothing.
    at_mean = np.where(lengths > 0, -dot(inward, spokes) / radii[polygons], 1.0)

    deepest, outer = np.zeros((3, count)), (inward[:, None] * inward).reshape(9, -1)
    for softness in _SOFTNESS:
        # A step of Newton's method on the sum of exp(-depth / softness) over the edges.
        depths = at_mean + dot(inward, deepest[:, polygons])
        pulls = np.exp((_least(polygons, depths, count)[polygons] - depths) / softness)
        pulls /= np.bincount(polygons, pulls)[polygons]
        stiffness = sum_by(polygons, pulls * outer, count).T.reshape(-1, 3, 3) + _DRAG * np.eye(3)
        force = sum_by(polygons, pulls * inward, count).T[..., None]
        deepest += softness * np.linalg.solve(stiffness, force)[..., 0].T

    depths = at_mean + dot(inward, deepest[:, polygons])
    depth = _least(polygons, depths, count)
    wanted = np.minimum(depth, depth / 2)[polygons]
    shortfalls = np.maximum(wanted - at_mean, 0)
    ways = max_by(polygons, shortfalls / (shortfalls + depths - wanted + _TINY), count)
    return means + ways * radii * deepest, depth


def _least(groups: Ints, values: Floats, count: int) -> Floats:
    return -max_by(groups, -values, count)
