"""Averaging values over the edges of a curve or a mesh, and what that alone does for heights."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, norm, sum_by

# An edge counts as at least this share of the mean at its point, or it would take all the weight.
_SHORTEST = 0.1
# What keeps a slope finite across a row of points, as a share of their spread along it.
_LEAST_SPREAD = 1e-4


@dataclass(frozen=True, eq=False)
class Links:
    """From each point that moves (a tail) to each of its neighbours (a head), with a weight.

    Values are ``(channels, count)``. The weights at a tail add up to 1.
    """

    count: int
    tails: Ints
    heads: Ints
    weights: Floats

    @classmethod
    def equal(cls, count: int, tails: Ints, heads: Ints) -> "Links":
        """All neighbours count alike, so that averaging also evens the spacing."""
        return cls(count, tails, heads, 1 / np.bincount(tails)[tails])

    @classmethod
    def along(cls, edges: Ints, free: Flags) -> "Links":
        """Equal links from the free points, along ``(n, 2)`` edges."""
        tails, heads = edges.ravel(), edges[:, ::-1].ravel()
        return cls.equal(len(free), tails[free[tails]], heads[free[tails]])

    def by_nearness(self, points: Floats) -> "Links":
        """Near neighbours count for more, so that averaging leaves a straight row as it is."""
        lengths = norm(self.steps(points))
        lengths = np.maximum(lengths, _SHORTEST * self.mean(lengths[None])[0, self.tails])
        weights = 1 / np.where(lengths > 0, lengths, 1)
        weights /= np.bincount(self.tails, weights)[self.tails]
        return Links(self.count, self.tails, self.heads, weights)

    def steps(self, values: Floats) -> Floats:
        """For each link, the value at its head less that at its tail."""
        return values.take(self.heads, axis=1) - values.take(self.tails, axis=1)

    def mean(self, on_links: Floats) -> Floats:
        """For each point, the weighted mean over its links; 0 if it has none."""
        return sum_by(self.tails, on_links * self.weights, self.count)

    def pull(self, values: Floats) -> Floats:
        """What one pass adds: half the way to the neighbours' mean. On a curve, it is ¼, ½, ¼."""
        pulls = np.empty_like(values)
        for pull, row in zip(pulls, values, strict=True):  # Row by row, to save memory.
            steps = row.take(self.heads)
            steps -= row.take(self.tails)
            steps *= self.weights
            pull[:] = np.bincount(self.tails, steps, self.count)
        return pulls / 2

    def blurred(self, values: Floats, passes: int, rates: Floats | float = 1) -> Floats:
        """The values after these passes, of which each point takes the share in ``rates``."""
        for _ in range(passes):
            values = values + rates * self.pull(values)
        return values


def relax_heights(points: Floats, links: Links, passes: int) -> Floats:
    """``(dim, n)`` points, with the noise taken out of their last coordinate.

    What blurring takes away is noise, and some of the shape. Blurring that again finds the shape
    in it. This is linear, so the heights may be in any unit.
    """
    links = links.by_nearness(points[:-1])
    smooth = links.blurred(points, passes)
    noise = points - smooth
    # Where blurring has moved a point sideways, the slope explains a part of the change.
    noise = noise[-1:] - dot(_slopes(smooth, links), noise[:-1])
    for _ in range(2):
        noise = noise - links.blurred(noise, passes)
    return np.vstack([points[:-1], points[-1:] - noise])


def _slopes(points: Floats, links: Links) -> Floats:
    """``(dim - 1, n)``: the gradient of the last coordinate, by least squares at each point."""
    steps, width = links.steps(points), len(points) - 1
    sums = np.reshape([links.mean(step * steps) for step in steps[:-1]], (width, *points.shape))
    spreads, rises = sums[:, :-1], sums[:, -1:]
    least = _LEAST_SPREAD * np.trace(spreads)
    spreads = spreads + np.eye(width)[..., None] * np.where(least > 0, least, 1)
    slopes: Floats = np.linalg.solve(spreads.transpose(2, 0, 1), rises.transpose(2, 0, 1))
    return slopes[..., 0].T


def relax_raster(heights: Floats, closed: Flags, passes: int) -> Floats:
    """`relax_heights` for ``(nu, nv)`` heights at equal steps, with NaN for no data."""
    free = ~np.isnan(heights)
    for axis in (0, 1):
        free = free & np.roll(free, 1, axis) & np.roll(free, -1, axis)
        if not closed[axis]:
            free.swapaxes(0, axis)[[0, -1]] = False
    noise = np.nan_to_num(heights)
    for _ in range(3):
        smooth = noise.copy()
        for _ in range(passes):
            around = sum(np.roll(smooth, step, axis) for step in (1, -1) for axis in (0, 1))
            smooth += free * (around / 8 - smooth / 2)
        noise -= smooth
    return heights - noise
