"""What overlaps, crosses or encloses what, among many segments in a plane."""

from collections.abc import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints, run_of, starts_of
from ...blocks import map_blocks
from ...errors import InputError
from .spans import Spans

# Edges lie in parallel planes if they leave them by less than this part of their lengths.
_FLATNESS = 1e-3
_BYTES_FOR_A_BOX = 32
_TRIED_AT_ONCE = 250_000
# In a tangle the pairs grow with the square of the edges, and Weld needs about 200 bytes for each.
_MOST_PAIRS, _PAIRS_FOR_A_BOX = 20_000_000, 10


def plane_of(points: Floats, edges: Ints) -> Callable[[Floats], Floats]:
    """What takes ``(dim, n)`` points to the plane in which these edges count as crossing.

    That is the one they are drawn in, or parallel to. If there is none, they are seen from above.
    """
    if len(points) == 1:
        return lambda points: np.vstack([points, np.zeros_like(points)])
    vectors = points.take(edges[:, 1], axis=1) - points.take(edges[:, 0], axis=1)
    spreads, axes = np.linalg.eigh(np.einsum("in,jn->ij", vectors, vectors))
    if not vectors[2:].any() or spreads[-3] > _FLATNESS**2 * spreads[-1]:
        return lambda points: points[:2]
    origin = points[:, :1]
    return lambda points: np.einsum("ia,in->an", axes[:, -2:], points - origin)


def box_pairs(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Each pair of the boxes between these ``(2, n)`` corners that overlap or touch, once.

    The plane is cut into strips, and a box is entered in each that it reaches. Along a strip the
    entries are sorted by their left sides, so those that a box overlaps follow it directly.
    """
    if not low.size:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    origin = low.min(axis=1, keepdims=True)
    (left, bottom), (right, top) = low - origin, high - origin
    height = 2 * (top - bottom + right - left).mean() or 1.0
    lowest, highest = (bottom / height).astype(np.intp), (top / height).astype(np.intp)
    width, strip_count = right.max() + height, int(highest.max()) + 1
    counts: list[int] = []  # Of the pairs found so far, on all threads.

    def in_band(strips: slice) -> list[Ints]:
        own = np.flatnonzero((lowest < strips.stop) & (highest >= strips.start))
        reached = Spans(lowest[own].clip(strips.start), (highest[own] + 1).clip(0, strips.stop))
        box, strip = own.repeat(reached.sizes), reached.samples()
        # The strips are laid end to end.
        order = np.argsort(lefts := left[box] + strip * width)
        box, strip, lefts = box[order], strip[order], lefts[order]
        last = lefts.searchsorted(right[box] + strip * width, "right")
        starts_here, bottoms, tops = lowest[box] == strip, bottom[box], top[box]
        followers, pairs = Spans(np.arange(1, len(box) + 1), last), []
        for block in followers.blocks(_TRIED_AT_ONCE):
            some = followers.only(block)
            one, other = block.start + run_of(some.sizes), some.samples()
            overlap = (bottoms[one] <= tops[other]) & (bottoms[other] <= tops[one])
            overlap &= starts_here[one] | starts_here[other]
            pairs.append(np.stack([box[one[overlap]], box[other[overlap]]]))
            counts.append(pairs[-1].shape[1])
            _check_pair_count(sum(counts), len(left))
        return pairs

    # A band of strips at a time stays in the cache.
    bands = map_blocks(in_band, strip_count, _BYTES_FOR_A_BOX * len(left) / strip_count)
    one, other = np.hstack([pairs for _, band in bands for pairs in band])
    return one, other


def _check_pair_count(pairs: int, boxes: int) -> None:
    if pairs > (limit := _MOST_PAIRS + _PAIRS_FOR_A_BOX * boxes):
        raise InputError(
            f"the lines are too tangled for `weld`: over {limit:,} pairs of edges overlap, as in "
            "dense hair or where a track rests in one place; turn it off, or thin the lines out"
        )


def meeting(points: Floats, nodes: Ints, segments: Spans) -> tuple[Ints, Ints]:
    """The pairs of segments between ``(2, n)`` points that cross, touch or coincide.

    Points with the same number in ``nodes`` are one, and segments may meet in one such end.
    """
    tails, heads = (points.take(ends, axis=1) for ends in segments)
    one, other = box_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
    first, last = nodes[segments.starts], nodes[segments.ends]
    a, b, c, d = first[one], last[one], first[other], last[other]
    apart = ((a == c) | (a == d)) == ((b == c) | (b == d))
    one, other = one[apart], other[apart]
    for _ in range(2):
        tail = tails.take(one, axis=1)
        along = heads.take(one, axis=1) - tail
        sides = [np.sign(_cross(along, ends.take(other, axis=1) - tail)) for ends in (tails, heads)]
        straddles = sides[0] * sides[1] <= 0
        one, other = other[straddles], one[straddles]
    return one, other


def sweeps_over(before: Floats, after: Floats, spans: Spans, marks: Spans) -> Flags:
    """Whether each span passes over the middle of its mark, as ``(2, n)`` points move.

    As seen from the mark, the span before and after the move makes a loop, which then encloses it.
    """
    old, new = ((each[:, marks.starts] + each[:, marks.ends]) / 2 for each in (before, after))
    steps, sizes, count = spans.steps(), spans.sizes, len(spans.starts)
    passes = np.zeros(count, np.intp)
    for points, mark in ((before, old), (after, new)):
        tails, heads = (points.take(ends, axis=1) - mark.repeat(sizes, axis=1) for ends in steps)
        passes += np.add.reduceat(_cuts_ray(tails, heads), starts_of(sizes)[:-1], dtype=np.intp)
    for ends in spans:
        passes += _cuts_ray(before[:, ends] - old, after[:, ends] - new)
    is_odd: Flags = passes % 2 == 1
    return is_odd


def _cuts_ray(tails: Floats, heads: Floats) -> Flags:
    """Which segments cross the positive x axis."""
    rises = heads[1] > 0
    cuts: Flags = ((tails[1] > 0) != rises) & ((_cross(tails, heads) > 0) == rises)
    return cuts


def _cross(left: Floats, right: Floats) -> Floats:
    cross: Floats = left[0] * right[1] - left[1] * right[0]
    return cross
