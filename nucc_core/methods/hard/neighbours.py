"""Finding the triangles that lie near to and face one another, without trying all pairs.

The search goes down a tree whose nodes each hold two that follow one another. A node's triangles
lie in a box, and in the hull of two balls. That *taper* fits slivers, whose boxes all overlap::

    triangle   <=========|       taper   o=========(O)
                                         tip       base

Corners are ``(3, 3, n)``: a triangle's first, second and third, each with its coordinates.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm
from ...cage.normals import unit

# So many pairs of nodes are tried at once.
_PAIRS = 100_000
_CHILDREN = np.array([[[0, 0, 1, 1]], [[0, 1, 0, 1]]])
_TINY = 1e-300


def normals_of(corners: Floats) -> Floats:
    """``(3, n)`` unit vectors."""
    return unit(np.cross(corners[1] - corners[0], corners[2] - corners[0], axis=0))


def facing_pairs(corners: Floats, reaches: Floats, facing: float) -> Iterator[Ints]:
    """Batches of ``(2, n)`` triangles whose cosine is below ``facing``, and that may be in reach.

    Pairs with no reach are left out.
    """
    if not reaches.any():
        return
    normals, corners = normals_of(corners), corners - corners[0, :, :1]
    order = _near_ones_together(corners.mean(axis=0), normals)
    # The boxes bound the normals and the reaches too.
    lows = np.vstack([corners.min(axis=0) - reaches, normals, reaches])[:, order]
    highs = np.vstack([corners.max(axis=0) + reaches, normals, reaches])[:, order]
    tree = [(lows, highs, tapers := _Tapers.of(corners[..., order]))]
    while lows.shape[1] > 1:
        firsts = np.arange(0, lows.shape[1], 2)
        lows, highs = np.minimum.reduceat(lows, firsts, 1), np.maximum.reduceat(highs, firsts, 1)
        tapers = tapers.take(firsts).joined(tapers.take(firsts + 1))
        tree.append((lows, highs, tapers))

    waiting = [(len(tree) - 1, np.zeros((2, 1), dtype=np.intp))]
    while waiting:
        depth, (one, other) = waiting.pop()
        lows, highs, tapers = tree[depth]
        for low, high in zip(lows[:3], highs[:3], strict=True):
            overlap = (low[one] <= high[other]) & (low[other] <= high[one])
            one, other = one[overlap], other[overlap]
        left, right = ([each[3:6].take(own, 1) for each in (lows, highs)] for own in (one, other))
        least = np.minimum.reduce([a * b for a in left for b in right]).sum(axis=0)
        pairs = np.stack([one, other])[:, (least < facing) & (highs[6, one] + highs[6, other] > 0)]
        gaps = highs[6, pairs].sum(axis=0)
        pairs = pairs[:, ~tapers.take(pairs[0]).are_clear_of(tapers.take(pairs[1]), gaps)]
        if depth == 0:
            yield order[pairs]
        elif pairs.size:
            pairs = (2 * pairs[..., None] + _CHILDREN).reshape(2, -1)
            pairs = pairs[:, (pairs[0] <= pairs[1]) & (pairs[1] < tree[depth - 1][0].shape[1])]
            batches = np.array_split(pairs, 1 + pairs.shape[1] // _PAIRS, axis=1)
            waiting += [(depth - 1, batch) for batch in batches]


class _Tapers(NamedTuple):
    ends: Floats
    """``(3, 2, n)``: the middles of the balls at the tip and at the base."""
    radii: Floats
    """``(2, n)``."""

    @classmethod
    def of(cls, corners: Floats) -> "_Tapers":
        """The base is a triangle's shortest side."""
        by_axis = corners.swapaxes(0, 1)
        facing_sides = norm(np.roll(by_axis, 1, axis=1) - np.roll(by_axis, 2, axis=1))
        tips = np.take_along_axis(by_axis, facing_sides.argmin(axis=0)[None, None], axis=1)[:, 0]
        radii = facing_sides.min(axis=0) / 2
        bases = (by_axis.sum(axis=1) - tips) / 2
        return cls(np.stack([tips, bases], axis=1), np.stack([0 * radii, radii]))

    def take(self, which: Ints) -> "_Tapers":
        """Some of them. One past the last is the last."""
        return _Tapers(*(each.take(which, axis=-1, mode="clip") for each in self))

    def joined(self, other: "_Tapers") -> "_Tapers":
        """Those that hold one of each. The slivers of a cylinder point up and down in turns."""
        straight, turned = (norm(self.ends - ends) for ends in (other.ends, other.ends[:, ::-1]))
        turns = turned.sum(axis=0) < straight.sum(axis=0)
        ends, radii = (np.where(turns, each[..., ::-1, :], each) for each in other)
        radii = np.maximum(self.radii, radii) + np.where(turns, turned, straight) / 2
        return _Tapers((self.ends + ends) / 2, radii)

    def are_clear_of(self, other: "_Tapers", gaps: Floats) -> Flags:
        """Whether a slab this thick fits between. They may share their tips, as in a cone."""
        own, others = (each.ends[:, 1] - each.ends[:, 0] for each in (self, other))
        offsets = self.ends[:, 0] - other.ends[:, 0]
        share_tip = ~offsets.any(axis=0) & (self.radii[0] + other.radii[0] == 0)
        across = unit(np.where(share_tip, unit(own) - unit(others), _between(offsets, own, others)))
        lows = dot(self.ends, across[:, None]) - self.radii
        highs = dot(other.ends, across[:, None]) + other.radii
        is_clear = lows[:, None] - highs > gaps
        is_clear[0, 0] |= share_tip
        return np.asarray(is_clear.all(axis=(0, 1)))


def _between(offsets: Floats, own: Floats, others: Floats) -> Floats:
    """The shortest vectors to ``offsets + s own`` from ``t others``, for s and t from 0 to 1."""
    aa, ab, bb = dot(own, own) + _TINY, dot(own, others), dot(others, others) + _TINY
    on_own, on_others = dot(offsets, own), dot(offsets, others)
    spread = abs(aa * bb - ab * ab) + _TINY
    s = (ab * on_others - bb * on_own).clip(0, spread) / spread
    t = (ab * s + on_others).clip(0, bb) / bb
    s = (ab * t - on_own).clip(0, aa) / aa
    between: Floats = offsets + s * own - t * others
    return between


def _near_ones_together(middles: Floats, normals: Floats) -> Ints:
    """An order by rough direction first, and then along Morton's curve."""
    middles = middles - middles.min(axis=1, keepdims=True)
    cells = (middles * (1023 / (middles.max() or 1))).astype(np.int64)
    keys = np.array([9, 3, 1]) @ np.rint(normals + 1).astype(np.int64)
    for bit in reversed(range(10)):
        keys = 8 * keys + np.array([4, 2, 1]) @ (cells >> bit & 1)
    return np.argsort(keys, kind="stable")
