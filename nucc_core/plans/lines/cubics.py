"""Bézier cubics in place of samples.

A cubic leaves and reaches its two samples along the curve's tangents, so the handles of a knot are
aligned. Only their lengths ``a`` and ``b`` are free. From the first sample, the cubic is::

    (B2 + B3) chord + B1 a leaving - B2 b arriving        B: Bernstein's polynomials at t

The lengths are fitted by Gauss-Newton, to the samples' distances across the cubic.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm, run_of, starts_of
from ...cage.normals import unit
from .samples import Samples
from .spans import Spans

# A tangent is taken over at least this many tolerances each way, so that noise does not turn it.
_TANGENT_REACH = 8.0
# Besides its samples, which are far apart on a straight, a cubic is held to this many even points.
_EVEN_POINTS = 9
# It may stray this much further between those points than at them.
_BETWEEN_POINTS = 1.03
_ROUNDS = 3
# A distance along the cubic counts this much. Without it, a straight's handles would be anywhere.
_ALONG = 1e-3
# The shortest and the longest handle, in lengths of the span.
_HANDLES = 0.02, 0.9
_TINY = 1e-300


class _Fitted(NamedTuple):
    handles: Floats
    """``(2, dim, spans)``: from each span's first sample, and from its last."""
    errors: Floats
    rows: Ints
    """The samples that the cubics stand in for."""
    points: Floats
    """``(dim, rows)``: the points of the cubics that are nearest to those."""


class Cubics:
    """See `Fit`."""

    ORDER = 4

    def __init__(self, samples: Samples, runs: Spans, corners: Flags, is_chart: bool) -> None:
        """The runs end at all corners. In a chart, no cubic overshoots its ends."""
        self._samples = samples
        self._poses = [_Pose(track, samples, runs, corners, is_chart) for track in samples.tracks]

    def errors(self, spans: Spans) -> Floats:
        """See `Fit.errors`."""
        errors: Floats = np.max([pose.fitted(spans).errors for pose in self._poses], axis=0)
        return errors * _BETWEEN_POINTS / self._samples.allowed[spans.starts]

    def best_joints(self, spans: Spans) -> Ints:
        """See `Fit.best_joints`. Samples are densest in bends, so the middle one will do."""
        return (spans.starts + spans.ends) // 2

    def stand_ins(self, spans: Spans) -> Floats:
        """``(dim, samples)``: the samples, moved onto their cubics."""
        points, fitted = self._samples.poses[0].copy(), self._poses[0].fitted(spans)
        points[:, fitted.rows] = fitted.points
        return points

    def handles(self, spans: Spans) -> Floats:
        """``(poses, 2, dim, spans)``: the handles, as seen from the spans' starts and ends."""
        return np.stack([pose.fitted(spans).handles for pose in self._poses])


class _Pose:
    """One track of the samples, with its lengths and tangents."""

    def __init__(
        self, track: Floats, samples: Samples, runs: Spans, corners: Flags, is_chart: bool
    ) -> None:
        self._track, self._samples, self._is_chart = track, samples, is_chart
        self._points = track[: samples.dim]
        steps = norm(np.diff(self._points, axis=1))
        steps[samples.runs.ends[:-1]] = 0
        self._lengths = np.concatenate([[0.0], np.cumsum(steps)])

        rows = runs.samples()
        self._leaving = np.zeros_like(self._points)
        self._leaving[:, rows] = self._tangents(rows, runs.only(run_of(runs.sizes)))
        self._arriving = self._leaving.copy()
        self._arriving[:, runs.ends] = self._tangents(runs.ends, runs)
        # Where a run ends at no corner, another goes on, in the same direction or against it.
        outward = np.hstack([self._leaving[:, runs.starts], -self._arriving[:, runs.ends]])
        ends = np.concatenate(runs)
        smooth = np.flatnonzero(~corners[ends])
        one, other = smooth[np.argsort(samples.nodes[ends[smooth]])].reshape(-1, 2).T
        mean = unit(outward[:, one] - outward[:, other])
        if is_chart:
            mean = unit(mean * (outward[:, one] * outward[:, other] < 0))
        outward[:, one], outward[:, other] = mean, -mean
        self._leaving[:, runs.starts], self._arriving[:, runs.ends] = np.hsplit(outward, 2)
        self._arriving[:, runs.ends] *= -1

    def _tangents(self, rows: Ints, runs: Spans) -> Floats:
        """At these samples, each in its run: that of a circle through it and two others."""
        lengths, here = self._lengths, self._lengths[rows]
        reach = _TANGENT_REACH * self._samples.allowed[rows]
        reach = np.minimum(reach, (lengths[runs.ends] - lengths[runs.starts]) / 8)

        def ahead(rows: Ints) -> Ints:
            found: Ints = lengths.searchsorted(lengths[rows] + reach)
            return found.clip(rows, runs.ends)

        def behind(rows: Ints) -> Ints:
            found: Ints = lengths.searchsorted(lengths[rows] - reach, "right") - 1
            return found.clip(runs.starts, rows)

        one, other = behind(rows), ahead(rows)
        # At an end of the run, both lie on one side.
        one = np.where(lengths[one] == here, ahead(other), one)
        other = np.where(lengths[other] == here, behind(one), other)
        to_one, to_other = (self._points[:, each] - self._points[:, rows] for each in (one, other))
        # Inverted about the sample, the circle is a line that runs along its tangent.
        tangents = to_other / (dot(to_other, to_other) + _TINY)
        tangents -= (one != other) * to_one / (dot(to_one, to_one) + _TINY)
        onward = self._points[:, ahead(rows)] - self._points[:, behind(rows)]
        tangents *= np.where(dot(tangents, onward) < 0, -1, 1)
        if self._is_chart:
            tangents *= tangents * onward > 0
        return unit(np.where(tangents.any(axis=0), tangents, onward))

    def fitted(self, spans: Spans) -> _Fitted:
        """The best cubic for each span."""
        dim, track = self._samples.dim, self._track
        sizes = spans.sizes + _EVEN_POINTS
        firsts = starts_of(sizes)[:-1]
        length = self._lengths[spans.ends] - self._lengths[spans.starts]
        is_sample, rows, targets, t = self._targets(spans)
        tails = track.take(spans.starts, axis=1)
        whole = track.take(spans.ends, axis=1) - tails
        directions = np.stack([self._leaving[:, spans.starts], -self._arriving[:, spans.ends]])
        shortest, longest = self._limits(spans, whole[:dim], directions, length)
        handles = np.clip(length / 3, shortest, longest)

        targets -= tails.repeat(sizes, axis=1)
        chords, (first, last) = whole.repeat(sizes, axis=1), directions.repeat(sizes, axis=2)
        cosine = dot(first, last)

        def measured() -> tuple[Floats, Floats, Floats, Floats]:
            """The misses, the velocities, and the weights of both handles."""
            a, b = handles.repeat(sizes, axis=1)
            u = 1 - t
            b1, b2 = 3 * t * u * u, 3 * t * t * u
            misses = targets[:dim] - (b2 + t * t * t) * chords[:dim]
            misses -= b1 * a * first
            misses -= b2 * b * last
            velocities = 6 * t * u * chords[:dim]
            velocities += 3 * u * (u - 2 * t) * a * first
            velocities += 3 * t * (2 * u - t) * b * last
            return misses, velocities, b1, b2

        def total(values: Floats) -> Floats:
            return np.add.reduceat(values, firsts)

        for _ in range(_ROUNDS):
            misses, velocities, b1, b2 = measured()
            speeds = norm(velocities) + 1e-3 * length.repeat(sizes) + _TINY
            velocities /= speeds
            # The parts along the cubic: of the miss, and of what each handle moves.
            miss, one, other = (dot(each, velocities) for each in (misses, first, last))
            keep = 1 - _ALONG
            aa, bb = total(b1 * b1 * (1 - keep * one**2)), total(b2 * b2 * (1 - keep * other**2))
            ab = total(b1 * b2 * (cosine - keep * one * other))
            ra = total(b1 * (dot(misses, first) - keep * one * miss))
            rb = total(b2 * (dot(misses, last) - keep * other * miss))
            change = np.stack([bb * ra - ab * rb, aa * rb - ab * ra]) / (aa * bb - ab**2 + _TINY)
            change = np.clip(change, -length / 4, length / 4)
            change = np.clip(handles + change, shortest, longest) - handles
            handles += change
            da, db = change.repeat(sizes, axis=1)
            t = (t + ((miss - b1 * da * one - b2 * db * other) / speeds).clip(-0.2, 0.2)).clip(0, 1)
        for _ in range(2):
            misses, velocities, _, _ = measured()
            t = (
                t
                + (dot(misses, velocities) / (dot(velocities, velocities) + _TINY)).clip(-0.1, 0.1)
            ).clip(0, 1)

        misses = measured()[0]
        values = targets[dim:] - t * chords[dim:]
        errors = np.sqrt(np.maximum.reduceat(dot(misses, misses) + dot(values, values), firsts))
        points = self._points[:, rows] - misses[:, is_sample]
        return _Fitted(handles[:, None] * directions, errors, rows, points)

    def _targets(self, spans: Spans) -> tuple[Flags, Ints, Floats, Floats]:
        """The points that each span is held to: its samples, and then some at even distances.

        Returns which are samples, those, all ``(channels, points)``, and how far along they are.
        """
        lengths, rows = self._lengths, spans.samples()
        start, length = lengths[spans.starts], lengths[spans.ends] - lengths[spans.starts]
        even = (np.arange(_EVEN_POINTS) + 0.5) / _EVEN_POINTS
        reached = start[:, None] + even * length[:, None]
        below = (lengths.searchsorted(reached) - 1).clip(
            spans.starts[:, None], spans.ends[:, None] - 1
        )
        shares = (reached - lengths[below]) / (lengths[below + 1] - lengths[below] + _TINY)
        tails, heads = self._track[:, below], self._track[:, below + 1]

        counts = np.stack([spans.sizes, np.full(len(start), _EVEN_POINTS)], axis=1).ravel()
        is_sample = np.tile([True, False], len(start)).repeat(counts)
        targets, t = np.empty((len(tails), len(is_sample))), np.empty(len(is_sample))
        targets[:, is_sample] = self._track.take(rows, axis=1)
        targets[:, ~is_sample] = (tails + shares * (heads - tails)).reshape(len(tails), -1)
        t[is_sample] = (lengths[rows] - start.repeat(spans.sizes)) / (length + _TINY).repeat(
            spans.sizes
        )
        t[~is_sample] = np.tile(even, len(start))
        return is_sample, rows, targets, t

    def _limits(
        self, spans: Spans, chords: Floats, directions: Floats, length: Floats
    ) -> tuple[Floats, Floats]:
        """``(2, spans)``: the shortest and the longest that each handle may be."""
        inward = directions * np.array([1, -1])[:, None, None]
        longest = np.tile(_HANDLES[1] * length, (2, 1))
        # A span of one step cannot be cut, so its handles must keep within the tolerance.
        aside = np.linalg.norm(inward - unit(chords), axis=1) + 1e-12
        safe = self._samples.allowed[spans.starts] / aside
        longest = np.where(spans.sizes == 1, np.minimum(longest, safe), longest)
        if self._is_chart:
            # A cubic whose handles lie between its ends does not turn back.
            room = np.divide(
                abs(chords), abs(inward), np.full(inward.shape, np.inf), where=inward != 0
            )
            longest = np.minimum(longest, room.min(axis=1))
        return np.minimum(_HANDLES[0] * length, longest), longest
