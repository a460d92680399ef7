"""Averaging values over the edges of a curve or a mesh, and what that alone does for heights."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, starts_of, sum_by
from ..blocks import for_blocks

# An edge counts as at least this share of the mean at its point, or it would take all the weight.
_SHORTEST = 0.1
# What keeps a slope finite across a row of points, as a share of their spread along it.
_LEAST_SPREAD = 1e-4


@dataclass(frozen=True, eq=False)
class Links:
    """From each point that moves (a tail) to each of its neighbours (a head), with a weight.

    Values are ``(channels, count)``. The tails are in order, and the weights at each add up to 1.
    """

    count: int
    tails: Ints
    heads: Ints
    weights: Floats

    @classmethod
    def along(cls, edges: Ints, free: Flags) -> "Links":
        """From the free points along ``(n, 2)`` edges, with equal weights."""
        sides = np.flatnonzero(free[edges.ravel()])
        sides = sides[np.argsort(edges.ravel()[sides], kind="stable")]
        tails, heads = edges.ravel()[sides], edges.ravel()[sides ^ 1]
        return cls(len(free), tails, heads, 1 / np.bincount(tails)[tails])

    def by_nearness(self, points: Floats) -> "Links":
        """Near neighbours count for more, so that averaging leaves a straight row as it is."""
        lengths = np.sqrt(sum((self.steps(row[None])[0] ** 2 for row in points), 0.0 * self.tails))
        lengths = np.maximum(lengths, _SHORTEST * self.mean(lengths[None])[0, self.tails])
        weights = ratio(1, lengths, 1)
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
        heads, weights, rest = self._table
        pulls = np.empty_like(values)

        def work(channels: slice) -> None:
            for pull, row in zip(pulls[channels], values[channels], strict=True):
                steps = row.take(heads, mode="clip")
                steps -= row
                np.einsum("kn,kn->n", weights, steps, out=pull)
                if len(rest.tails):
                    pull += rest.mean(rest.steps(row[None]))[0] / 2

        for_blocks(work, len(values), values[0].nbytes)
        return pulls

    @cached_property
    def _table(self) -> tuple[Ints, Floats, "Links"]:
        """``(k, count)`` heads and halved weights, which are much faster than a list of links.

        ``k`` is what most points have. The links that do not fit come last.
        """
        counts = np.bincount(self.tails, minlength=self.count)
        width = math.ceil(len(self.tails) / max(len(counts[counts > 0]), 1))
        slots = np.arange(len(self.tails)) - starts_of(counts)[self.tails]
        fits, rest = slots < width, slots >= width
        heads, weights = np.tile(np.arange(self.count), (width, 1)), np.zeros((width, self.count))
        heads[slots[fits], self.tails[fits]] = self.heads[fits]
        weights[slots[fits], self.tails[fits]] = self.weights[fits] / 2
        return (
            heads,
            weights,
            Links(self.count, self.tails[rest], self.heads[rest], self.weights[rest]),
        )

    def blurred(self, values: Floats, passes: int, rates: Floats | float = 1) -> Floats:
        """The values after these passes, of which each point takes the share in ``rates``."""
        for stride in strides(passes):
            pulls = self.pull(values)
            pulls *= stride * rates
            values = np.add(values, pulls, out=pulls)
        return values


def strides(passes: int) -> list[int]:
    """Steps that add up to these passes. A double step is stable after a single one."""
    return [1, 2] * (passes // 3) + [1] * (passes % 3)


def ratio(above: Floats | float, below: Floats, otherwise: float = 0) -> Floats:
    """The quotients, where ``below`` is above 0."""
    quotients: Floats = np.divide(above, below, out=np.full_like(below, otherwise), where=below > 0)
    return quotients


def relax_heights(points: Floats, links: Links, passes: int) -> Floats:
    """``(dim, n)`` points, with the noise taken out of their last coordinate.

    What blurring takes away is noise, and some of the shape. Blurring that again finds the shape
    in it. This is linear, so the heights may be in any unit.
    """
    links = links.by_nearness(points[:-1])
    noise = points - links.blurred(points, passes)
    # Where blurring has moved a point sideways, the slope explains a part of the change.
    noise = noise[-1:] - dot(_slopes(points, links, passes), noise[:-1])
    for _ in range(2):
        noise = noise - links.blurred(noise, passes)
    return np.vstack([points[:-1], points[-1:] - noise])


def _slopes(points: Floats, links: Links, passes: int) -> Floats:
    """``(dim - 1, n)``: the gradient of the last coordinate, by least squares round each point."""
    steps = links.steps(points)
    sums = np.stack([links.blurred(links.mean(step * steps), passes) for step in steps]).T
    spreads, rises, whole = sums[:, :-1, :-1], sums[:, :-1, -1], sums[:, -1, -1]
    least = _LEAST_SPREAD * np.trace(spreads, axis1=1, axis2=2)
    spreads = spreads + np.eye(len(points) - 1) * np.where(least > 0, least, 1)[:, None, None]
    slopes = np.linalg.solve(spreads, rises[..., None])[..., 0].T
    # Noise seems to slope too, but such a slope explains little of it.
    return slopes * ratio(dot(slopes, rises.T), whole)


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
        for stride in strides(passes):
            around = sum(np.roll(smooth, step, axis) for step in (1, -1) for axis in (0, 1))
            smooth += free * (around - 4 * smooth) * (stride / 8)
        noise -= smooth
    return heights - noise
