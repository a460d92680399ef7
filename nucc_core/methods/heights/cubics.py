"""What all heights are made of: limited slopes, fitted planes, and bicubic patches."""

import numpy as np

from ...arrays import Floats, Ints, norm, scatter
from ...blocks import map_blocks

# Edges that all lie in one upright plane say nothing of the slope across it: this takes that as 0.
_RIDGE = 1e-12
TINY = 1e-300


def limited_slopes(behind: Floats, ahead: Floats, lean: Floats | float = 0.5) -> Floats:
    """The slopes between edges of these slopes: the parabola's, but at most twice the lesser.

    So they are 0 at a peak, and beside a flat. ``lean`` is the share of the edge ahead.
    """
    limit = 2 * nearest_to_zero(np.minimum(behind, ahead), np.maximum(behind, ahead))
    slopes = behind + lean * (ahead - behind)
    return np.where(abs(slopes) < abs(limit), slopes, limit)


def nearest_to_zero(lowest: Floats, highest: Floats) -> Floats:
    """In each range."""
    nearest: Floats = np.minimum(np.maximum(lowest, 0), highest)
    return nearest


def hermite(a: Floats) -> tuple[Floats, Floats]:
    """The weights of an end's height and of its tangent, this far from it."""
    return (1 + 2 * a) * (1 - a) ** 2, a * (1 - a) ** 2


def gradients(vectors: Floats, groups: Ints, count: int) -> Floats:
    """``(dim - 1, count)``: that of the plane which best fits each group of ``(dim, n)`` edges."""
    flat = len(vectors) - 1
    directions = vectors[:-1] / (norm(vectors[:-1]) + TINY)
    products = (directions[:, None] * vectors).reshape(-1, len(groups))
    system = np.array([np.bincount(groups, row, count) for row in products]).T
    matrices, rises = np.split(system.reshape(count, flat, flat + 1), [flat], axis=2)
    ridges = _RIDGE * np.trace(matrices, axis1=1, axis2=2) + TINY
    solved = np.linalg.solve(matrices + ridges[:, None, None] * np.eye(flat), rises)
    return np.ascontiguousarray(solved[..., 0].T)


def place_patches(
    out: Floats, rows: Ints, a: Floats, corners: Floats, shapes: Floats, bounds: Floats
) -> None:
    """Write ``(i, j, patches)`` rows, which lie at the fractions ``a`` of their patches each way.

    ``corners`` is ``(dim, 4, patches)``, in turn from i = j = 0 on along i. So is ``shapes``, with
    three heights: of the tangents toward the next and the previous corner, and of the twist.
    Each patch stays between the lowest and the highest of its ``(n, patches)`` bounds.
    """
    level, slope = hermite(a)
    own = np.stack([np.outer(i, j) for j in (level, slope) for i in (level, slope)])
    weights = np.stack([np.rot90(own, turns, (1, 2)) for turns in range(4)], axis=1)

    def refine(block: slice) -> Floats:
        p, heights = corners[:, :, None, block], corners[-1, :, block]
        near, far = (p[:, i] + a[:, None] * (p[:, j] - p[:, i]) for i, j in ((0, 1), (3, 2)))
        points: Floats = near[:, :, None] + a[:, None] * (far - near)[:, :, None]
        known = np.concatenate([[heights - heights[0]], shapes[..., block]])
        points[-1] = heights[0] + np.einsum("kcij,kcq->ijq", weights, known)
        points[-1].clip(bounds[:, block].min(axis=0), bounds[:, block].max(axis=0), out=points[-1])
        return points

    for block, refined in map_blocks(refine, rows.shape[-1], len(corners) * a.nbytes * len(a)):
        scatter(out, rows[..., block], refined)
