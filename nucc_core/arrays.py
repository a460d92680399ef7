"""Array types and the few operations that every layer uses.

Inside the core, coordinates come first: points are ``(dim, ...)``, so that each coordinate is
one contiguous run for NumPy. The public functions take and return ``(..., dim)``.
"""

from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = NDArray[Any]


def coordinates_first(points: Floats) -> Floats:
    """A ``(dim, n)`` copy of ``(n, dim)`` points, in double precision."""
    return np.array(points.T, dtype=np.float64, order="C")


def dot(left: Floats, right: Floats) -> Floats:
    """Inner products of two ``(dim, ...)`` arrays."""
    product: Floats = np.einsum("i...,i...->...", left, right)
    return product


def norm(vectors: Floats) -> Floats:
    """The lengths of ``(dim, ...)`` vectors."""
    return np.sqrt(dot(vectors, vectors))


def wedge(left: Floats, right: Floats) -> Floats:
    """The area that two ``(dim, ...)`` arrays span in each plane of two axes.

    In space these are the parts of their cross product; unlike it, they exist in any dimension.
    """
    planes = list(combinations(range(len(left)), 2)) or [(0, 0)]
    return np.stack([left[i] * right[j] - left[j] * right[i] for i, j in planes])


def angle_between(left: Floats, right: Floats) -> Floats:
    """Angles in radians between two ``(dim, ...)`` arrays; 0 where either has no length."""
    # Half-angle form: unlike arccos, it keeps its digits near 0 and near pi.
    left, right = left * norm(right), right * norm(left)
    apart, together = left - right, left + right
    angles: Floats = 2 * np.arctan2(norm(apart), norm(together))
    return angles


def ramp(values: Floats, start: float, end: float) -> Floats:
    """0 up to ``start``, 1 from ``end`` on, and linear between. It falls if ``end`` is lower."""
    return np.clip((values - start) / (end - start), 0, 1)


def transposed(tiles: Floats) -> Floats:
    """``(channels, i, j, ...)`` as ``(channels, j, i, ...)``, and contiguous."""
    return np.ascontiguousarray(tiles.swapaxes(1, 2))


def starts_of(sizes: Ints) -> Ints:
    """Where consecutive runs of these sizes start, followed by the total."""
    starts = np.zeros(len(sizes) + 1, dtype=sizes.dtype)
    np.cumsum(sizes, dtype=sizes.dtype, out=starts[1:])
    return starts


def counting_from(starts: Ints, count: int) -> Ints:
    """``(count, len(starts))`` consecutive 32-bit numbers."""
    return np.arange(count, dtype=np.int32)[:, None] + starts.astype(np.int32)


def run_of(sizes: Ints) -> Ints:
    """For each element of consecutive runs of these sizes, the run that it is in."""
    return np.repeat(np.arange(len(sizes)), sizes)


def cyclic_shift(starts: Ints, step: int) -> Ints:
    """Each element's next (``step=1``) or previous (``-1``) one, round its own run."""
    filled = starts[1:] > starts[:-1]
    first, last = starts[:-1][filled], starts[1:][filled] - 1
    shifted = np.arange(step, starts[-1] + step)
    if step > 0:
        shifted[last] = first
    else:
        shifted[first] = last
    return shifted


def flags_at(indices: Ints, size: int) -> Flags:
    """This many flags, set at the indices."""
    flags = np.zeros(size, dtype=bool)
    flags[indices] = True
    return flags


def scatter(out: Floats, rows: Ints, points: Floats) -> None:
    """Write ``(dim, ...)`` points to these rows of the ``(n, dim)`` result."""
    flat_rows = rows.astype(np.intp).ravel()
    # NumPy's one-dimensional path is several times faster than assigning whole rows.
    for column, coordinate in zip(out.T, points, strict=True):
        column[flat_rows] = coordinate.ravel()


def sum_by(groups: Ints, values: Floats, group_count: int) -> Floats:
    """``(channels, n)`` values give ``(channels, group_count)`` sums."""
    return np.stack([np.bincount(groups, row, group_count) for row in values], dtype=np.float64)


def max_by(groups: Ints, values: Floats, group_count: int) -> Floats:
    """The greatest value in each group; minus infinity in one that is empty."""
    greatest = np.full(group_count, -np.inf)
    np.maximum.at(greatest, groups, values)
    return greatest


def min_by(groups: Ints, values: Floats, group_count: int) -> Floats:
    """The least value in each group; infinity in one that is empty."""
    return -max_by(groups, -values, group_count)
