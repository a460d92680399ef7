"""Weld for lines: finding the borders that they share.

Two sides of one border need not have the same points. Each is given those of the other::

    one side     a-----------------------b        both     a-------c-------d-------b
    the other    a-------c-------d-------b
"""

from typing import Any, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm, run_of, starts_of
from ...cage.contacts import first_alike
from ...topology.polylines import PolylineEdges, Polylines
from .crossings import box_pairs, plane_of

# Two lines coincide within this part of a typical edge, as files keep few digits. A line coincides
# with itself only within a few steps of its precision, so that a thin spike stays one.
_GAP_OF_EDGE, _GAP_IN_STEPS = 1e-4, 4
# But however coarse the precision, a gap of this part of a typical edge was drawn.
_DRAWN_GAP = 1e-2


class Uses(NamedTuple):
    """The lines' edges in order, or the parts of them, each of which is one edge of a network."""

    tails: Ints
    """The point where the line's own edge starts."""
    shares: Floats
    """``(uses, 2)``: how far along that edge the part starts and ends."""
    edges: Ints
    backward: Flags

    @classmethod
    def one_each(cls, edges: PolylineEdges) -> "Uses":
        """For lines that share nothing."""
        count = len(edges.pairs)
        shares = np.tile([0.0, 1.0], (count, 1))
        return cls(edges.pairs[:, 0], shares, np.arange(count), np.zeros(count, dtype=bool))

    def only(self, which: Ints | Flags) -> "Uses":
        """Some of them."""
        return Uses(self.tails[which], self.shares[which], self.edges[which], self.backward[which])


def shared_edges(
    poses: Floats, lines: Polylines, ends: Ints, uses: Uses, precision: np.dtype[np.floating[Any]]
) -> tuple[Ints, Ints, Uses]:
    """Weld the uses with these ``(uses, 2)`` ends, wherever they coincide in every pose.

    Returns the point that each point is one with, the distinct edges, and their uses.
    """
    lengths = norm(poses[0].take(ends[:, 1], axis=1) - poses[0].take(ends[:, 0], axis=1))
    typical = float(np.median(lengths[lengths > 0])) if lengths.any() else 0.0
    step = float(np.finfo(precision).eps) * abs(poses[0]).max()
    rounding = min(_GAP_IN_STEPS * step, _DRAWN_GAP * typical)
    gap = max(rounding, _GAP_OF_EDGE * typical)

    same_point = _same_points(poses.reshape(-1, poses.shape[2]), lines.point_curves, gap, rounding)
    ends = same_point[ends]
    has_length = ends[:, 0] != ends[:, 1]
    edges, uses = _distinct(ends[has_length], uses.only(has_length))
    hosts, guests, shares, distances = _points_on_edges(poses, edges, gap)
    if len(hosts):
        line = np.empty(len(edges), np.intp)
        line[uses.edges] = lines.point_curves[uses.tails]
        members = lines.point_curves * len(same_point) + same_point
        is_on = (distances <= rounding) | ~np.isin(line[hosts] * len(same_point) + guests, members)
        edges, uses = _distinct(*_cut(edges, uses, hosts[is_on], guests[is_on], shares[is_on]))
    return same_point, edges, uses


def _same_points(columns: Floats, line: Ints, gap: float, rounding: float) -> Ints:
    """For each point, the first that it is one with."""
    same_point = first_alike(list(columns), gap)
    is_off = (abs(columns - columns.take(same_point, axis=1)) > rounding).any(axis=0)
    loose = np.flatnonzero(flags_at(same_point[is_off], len(line))[same_point])
    closer = loose[first_alike(list(columns[:, loose]), rounding)]
    # Such a place may hold points that one line keeps apart. Then it was drawn that finely.
    on_one_line = closer[first_alike([same_point[loose], line[loose]], 0)]
    is_fine = np.isin(same_point[loose], same_point[loose[closer != on_one_line]])
    same_point[loose[is_fine]] = closer[is_fine]
    return same_point


def _distinct(ends: Ints, uses: Uses) -> tuple[Ints, Uses]:
    """Each edge once, in the order and the direction of its first use."""
    tails, heads = ends.T
    keys = np.minimum(tails, heads) * (ends.max(initial=0) + 1) + np.maximum(tails, heads)
    _, firsts, alike = np.unique(keys, return_index=True, return_inverse=True)
    is_first, first = flags_at(firsts, len(ends)), firsts[alike]
    numbers = np.cumsum(is_first) - 1
    return ends[is_first], uses._replace(edges=numbers[first], backward=tails != tails[first])


def _points_on_edges(poses: Floats, edges: Ints, gap: float) -> tuple[Ints, Ints, Floats, Floats]:
    """Edges with a point between their ends, those points, and how far along and off they lie."""
    flat = plane_of(poses[0], edges)(poses[0])
    tails, heads = (flat.take(ends, axis=1) for ends in edges.T)
    one, other = box_pairs(np.minimum(tails, heads) - gap, np.maximum(tails, heads) + gap)
    hosts, others = np.concatenate([one, other]), np.concatenate([other, one])
    # Each point is tried for one of its edges only.
    sides = np.empty(poses.shape[2], np.intp)
    sides[edges.ravel()] = np.arange(edges.size)
    is_tried = (sides[edges.ravel()] == np.arange(edges.size)).reshape(-1, 2)
    pair, end = np.nonzero(is_tried[others])
    hosts, guests = hosts[pair], edges[others[pair], end]

    for pose in poses[::-1]:
        tails = pose.take(edges[hosts, 0], axis=1)
        along, offsets = pose.take(edges[hosts, 1], axis=1) - tails, pose.take(guests, 1) - tails
        lengths = norm(along) + np.finfo(float).tiny
        reach = dot(offsets, along) / lengths
        distances = norm(offsets - along / lengths * reach)
        is_on = (gap < reach) & (reach < lengths - gap) & (distances <= gap)
        hosts, guests = hosts[is_on], guests[is_on]
    return hosts, guests, (reach / lengths)[is_on], distances[is_on]


def _cut(edges: Ints, uses: Uses, hosts: Ints, guests: Ints, shares: Floats) -> tuple[Ints, Uses]:
    """The uses, in parts between the points on their edges, and the ends of those parts."""
    # Each edge's row of points, from its tail over its guests to its head.
    owners = np.concatenate([np.arange(len(edges)).repeat(2), hosts])
    shares = np.concatenate([np.tile([0.0, 1.0], len(edges)), shares])
    order = np.lexsort((shares, owners))
    points, shares = np.concatenate([edges.ravel(), guests])[order], shares[order]
    rows = starts_of(np.bincount(owners))

    counts = np.diff(rows)[uses.edges] - 1
    use = run_of(counts)
    parts = uses.only(use)
    steps = (np.arange(len(use)) - starts_of(counts)[use])[:, None] + [0, 1]
    backward, edge = parts.backward[:, None], parts.edges[:, None]
    places = np.where(backward, rows[edge + 1] - 1 - steps, rows[edge] + steps)
    along = np.where(backward, 1 - shares[places], shares[places])
    return points[places], parts._replace(shares=along)
