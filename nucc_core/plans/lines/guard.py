"""Weld for lines: what did not cross in the input does not cross in the result."""

from dataclasses import replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, run_of, starts_of
from .crossings import box_pairs, meeting, plane_of, sweeps_over
from .network import Network
from .samples import Samples
from .spans import Spans

# Each time its edge clashes, a point keeps this much of its smoothing. Below the least, none.
_EASING, _LEAST_STRENGTH = 0.7, 0.02
# An eased curve strays from its edge by less than this many times as far as the smooth one.
_REACH = 1.5


class Boxes(NamedTuple):
    """The ``(2, spans)`` corners of boxes that spans stay in, and ``(2, n)`` pairs that overlap."""

    low: Floats
    high: Floats
    pairs: Ints

    @classmethod
    def between(cls, low: Floats, high: Floats) -> "Boxes":
        """With all their pairs."""
        return cls(low, high, np.stack(box_pairs(low, high)))


class Guard:
    """Finds the spans of some samples that come to clash when the samples are moved."""

    def __init__(self, network: Network, samples: Samples, points: Floats, segments: Spans) -> None:
        """Before the move, the lines are these segments between ``(dim, samples)`` points."""
        self.flat = plane_of(network.poses[0], network.edges)
        self._samples, self._before, self._segments = samples, self.flat(points), segments
        self._starts_run = flags_at(samples.runs.starts, len(samples.shares))

    def clashes(self, points: Floats, spans: Spans, boxes: Boxes, moved: Flags) -> Ints:
        """Those of the moved spans and their neighbours that newly cross, or jumped over a line."""
        near = boxes._replace(pairs=boxes.pairs.compress(moved[boxes.pairs].any(axis=0), axis=1))
        among = np.flatnonzero(moved | flags_at(near.pairs, len(moved)))
        after, watched = self.flat(points), spans.only(among)
        crossing = np.stack(meeting(after, self._samples.nodes, watched.steps()))
        jumps = self._jumps(after, spans, near)
        return self._new(spans, np.hstack([among.repeat(watched.sizes)[crossing], jumps]))

    def clashes_as_drawn(self, drawn: Floats, spans: Spans) -> Ints:
        """The same, if each span is replaced by a line through ``(dim, spans, k + 1)`` points."""
        line, steps = self.flat(drawn.reshape(len(drawn), -1)), drawn.shape[2] - 1
        firsts, nodes = np.arange(0, line.shape[1], steps + 1), -1 - np.arange(line.shape[1])
        nodes[firsts], nodes[firsts + steps] = self._samples.nodes[np.stack(spans)]
        crossing = np.stack(meeting(line, nodes, Spans(firsts, firsts + steps).steps())) // steps
        # The samples move to even places along their lines.
        places = np.interp(
            np.arange(spans.ends[-1] + 1),
            np.ravel(spans, "F"),
            np.ravel([firsts, firsts + steps], "F"),
        )
        after = np.stack([np.interp(places, np.arange(len(row)), row) for row in line])
        jumps = self._jumps(after, spans, Boxes.between(*_box(spans, self._before, after)))
        return self._new(spans, np.hstack([crossing, jumps]))

    def _new(self, spans: Spans, pairs: Ints) -> Ints:
        """The spans of those ``(2, n)`` pairs that did not cross before."""
        if pairs.size:
            # A crossing of the input may slide on to the spans next to it.
            crossed = spans.starts.searchsorted(self._crossed, "right") - 1
            known = self._keys(spans, np.hstack([crossed, crossed[::-1]]))
            pairs = pairs[:, ~np.isin(self._keys(spans, pairs), known).any(axis=0)]
        clashing: Ints = np.unique(pairs)
        return clashing

    @cached_property
    def _crossed(self) -> Ints:
        """``(2, pairs)``: a sample on each of two segments that crossed before the move."""
        pairs = meeting(self._before, self._samples.nodes, self._segments)
        samples: Ints = self._segments.starts[np.stack(pairs)]
        return samples

    def _keys(self, spans: Spans, pairs: Ints) -> Ints:
        """``(4, pairs)``: a number for each way to take one end from each span of a pair."""
        joints = self._samples.joints
        one, other = (joints[np.stack(spans.only(each))] for each in pairs)
        keys: Ints = ((one[:, None].astype(np.int64) << 32) + other).reshape(4, -1)
        return keys

    def _jumps(self, after: Floats, spans: Spans, boxes: Boxes) -> Ints:
        """``(2, pairs)`` of spans, the first of which has passed over the second.

        A line that crosses no other is wholly on one side of each, so one mark on it will do.
        """
        before, pairs = self._before, np.hstack([boxes.pairs, boxes.pairs[::-1]])
        pairs = pairs.compress(self._starts_run[spans.starts[pairs[1]]], axis=1)
        middles = (spans.starts[pairs[1]] + spans.ends[pairs[1]] - 1) // 2
        marks = Spans(middles, middles + 1)
        old, new = (each.take(marks, axis=1).mean(axis=1) for each in (before, after))
        inside = np.maximum(old, new) >= boxes.low.take(pairs[0], axis=1)
        inside &= np.minimum(old, new) <= boxes.high.take(pairs[0], axis=1)
        pairs, marks = pairs[:, inside.all(axis=0)], marks.only(inside.all(axis=0))
        return pairs[:, sweeps_over(before, after, spans.only(pairs[0]), marks)]


def uncrossed(network: Network, samples: Samples) -> Samples:
    """The samples, smoothed less wherever lines would cross that did not."""
    edges, smooth = samples.edges, samples.poses[0]
    straight = [samples.spread(pose[:, network.edges]) for pose in network.poses]
    guard = Guard(network, samples, straight[0], edges)
    cage = guard.flat(straight[0])
    reach = _REACH * _box(edges, abs(guard.flat(smooth) - cage))[1]
    tails, heads = (cage.take(ends, axis=1) for ends in edges)
    boxes = Boxes.between(np.minimum(tails, heads) - reach, np.maximum(tails, heads) + reach)
    if not len(clashing := guard.clashes(smooth, edges, boxes, np.ones(len(edges.starts), bool))):
        return samples

    joints = samples.joints[np.stack(edges)]
    strengths, points = np.ones(samples.joints.max() + 1), smooth.copy()
    is_round = ~network.pinned[network.edges.T]

    def ease(points: Floats, pose: int, which: Ints) -> None:
        chosen = Spans(edges.starts[which], edges.ends[which] + network.closes[which])
        rows, ends = chosen.samples(), np.stack(edges.only(which))
        moves = samples.poses[pose][:, rows] - straight[pose][:, rows]
        end_moves = samples.poses[pose][:, ends] - straight[pose][:, ends]
        edge = run_of(chosen.sizes)
        at_ends = end_moves[..., edge], strengths[joints[:, which]][:, edge]
        given_up = _given_up(samples.shares[rows], moves, *at_ends, is_round[:, which][:, edge])
        points[:, rows] = samples.poses[pose][:, rows] - given_up

    while len(weakened := np.unique((own := joints[:, clashing])[strengths[own] > 0])):
        strengths[weakened] *= _EASING * (strengths[weakened] > _LEAST_STRENGTH)
        changed = flags_at(weakened, len(strengths))[joints].any(axis=0)
        ease(points, 0, np.flatnonzero(changed))
        clashing = guard.clashes(points, edges, boxes, changed)

    tracks = [track.copy() for track in samples.tracks]
    for pose, track in enumerate(tracks):
        ease(track[: samples.dim], pose, np.flatnonzero((strengths[joints] < 1).any(axis=0)))
    return replace(samples, tracks=tracks)


def _given_up(
    shares: Floats, moves: Floats, end_moves: Floats, strengths: Floats, is_round: Flags
) -> Floats:
    """How much of its move from the straight edge each sample gives up.

    The last three arguments are for both ends of the sample's edge. Close to an end the curve keeps
    its direction, so that it turns more tightly there, but has no kink.
    """
    blend = shares**2 * (3 - 2 * shares)
    given_up: Floats = (1 - (1 - blend) * strengths[0] - blend * strengths[1]) * moves
    for end, distance in enumerate((shares, 1 - shares)):
        closeness = np.maximum(1 - 2 * distance / (strengths[end] + _LEAST_STRENGTH**2), 0)
        given_up -= (
            is_round[end] * (1 - strengths[end]) * closeness**2 * (moves - end_moves[:, end])
        )
    return given_up


def _box(spans: Spans, *positions: Floats) -> tuple[Floats, Floats]:
    """The ``(2, spans)`` lowest and highest corners of the spans, in all of these positions."""
    whole = Spans(spans.starts, spans.ends + 1)
    rows, firsts = whole.samples(), starts_of(whole.sizes)[:-1]
    points = [each.take(rows, axis=1) for each in positions]
    low, high = (
        pick.reduceat(reduce(pick, points), firsts, 1) for pick in (np.minimum, np.maximum)
    )
    return low, high
