"""Bézier cubics in place of samples.

A cubic leaves and reaches its two samples along the curve's tangents, so the handles of a knot are
aligned. Only their lengths ``a`` and ``b`` are free. From the first sample, the cubic is::

    (B2 + B3) chord + B1 a ahead + B2 b behind       B: Bernstein's polynomials at t

The lengths are fitted by Gauss-Newton, to the samples' distances across the cubic.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm, starts_of
from ...cage.normals import unit
from ...settings import Settings
from .chords import squared_gaps
from .samples import Samples
from .spans import Spans, in_blocks
from .tangents import tangents_of

# Samples are far apart on a straight. Points are put between them, to make at least this many.
_FEWEST_TARGETS = 10
# A cubic may stray this much further between those than at them.
_BETWEEN_TARGETS = 1.08
_ROUNDS = 3
# A cubic is drawn in this many steps to see whether it crosses another.
_DRAWN_STEPS = 32
# A distance along the cubic counts this much. Without it, a straight's handles would be anywhere.
_ALONG = 1e-3
# The shortest and the longest handle, in lengths of the span.
_HANDLES = 0.02, 0.9
# Single precision, which is faster, will do for spans up to this many tolerances long.
_SINGLE_REACH = 1e4
_TINY = 1e-30


class Cubics:
    """See `Fit`."""

    ORDER = 4

    def __init__(self, samples: Samples, runs: Spans, corners: Flags, settings: Settings) -> None:
        """The runs end at all corners."""
        self._samples = samples
        self._poses = [_Pose(track, samples, runs, corners, settings) for track in samples.tracks]

    def errors(self, spans: Spans) -> Floats:
        """See `Fit.errors`."""
        errors: Floats = np.max([in_blocks(pose.errors, spans) for pose in self._poses], axis=0)
        return errors * _BETWEEN_TARGETS / self._samples.allowed_on(spans)

    def best_joints(self, spans: Spans) -> Ints:
        """See `Fit.best_joints`. Samples are densest in bends, so the middle one will do."""
        return (spans.starts + spans.ends) // 2

    def drawn(self, spans: Spans) -> Floats:
        """``(dim, spans, k)``: points along the cubics."""
        tails, heads = (self._samples.poses[0][:, ends, None] for ends in spans)
        first, last = in_blocks(self._poses[0].handles, spans)[..., None]
        return tails + _cubic(heads - tails, first, last, np.linspace(0, 1, _DRAWN_STEPS + 1))

    def handles(self, spans: Spans) -> Floats:
        """``(poses, 2, dim, spans)``: the handles, as seen from the spans' starts and ends."""
        return np.stack([in_blocks(pose.handles, spans) for pose in self._poses])


class _Fitted(NamedTuple):
    """Cubics and their targets, as seen from the spans' starts, in lengths of the spans."""

    lengths: Floats
    sizes: Ints
    """How many targets each span has."""
    arms: Floats
    """``(2, dim, spans)``: the handles."""
    chords: Floats
    """``(channels, spans)``."""
    targets: Floats
    t: Floats
    """Where on its cubic each target is nearest."""

    def at(self, t: Floats) -> Floats:
        """``(channels, targets)``. Blender takes a value straight from knot to knot, by ``t``."""
        points, dim = self.chords.repeat(self.sizes, axis=1), self.arms.shape[1]
        first, last = self.arms.repeat(self.sizes, axis=2)
        points[dim:] *= t
        points[:dim] = _cubic(points[:dim], first, last, t)
        return points


class _Pose:
    """One track of the samples, with its lengths and tangents."""

    def __init__(
        self, track: Floats, samples: Samples, runs: Spans, corners: Flags, settings: Settings
    ) -> None:
        self._track, self._samples, self._settings = track, samples, settings
        points = track[: samples.dim]
        self._steps = np.append(norm(np.diff(points, axis=1)), 0)
        self._steps[samples.runs.ends] = 0
        self._lengths = np.concatenate([[0.0], np.cumsum(self._steps[:-1])])
        self._ahead, self._behind = tangents_of(
            points, self._lengths, samples, runs, corners, settings.heights_only
        )

    def errors(self, spans: Spans) -> Floats:
        """How far each cubic is from its targets, and between two from the line of both."""
        fit, dim = self._fitted(spans), self._samples.dim
        bounds, misses = starts_of(fit.sizes), fit.targets - fit.at(fit.t)
        next_t, following = np.roll(fit.t, -1), np.roll(fit.targets[:dim], -1, axis=1)
        next_t[bounds[1:] - 1], following[:, bounds[1:] - 1] = 1, fit.chords[:dim]
        between = fit.at((fit.t + next_t) / 2)[:dim] - fit.targets[:dim]
        squares = np.maximum(
            dot(misses, misses), squared_gaps(between, following - fit.targets[:dim])
        )
        errors: Floats = np.sqrt(np.maximum.reduceat(squares, bounds[:-1])) * fit.lengths
        return errors

    def handles(self, spans: Spans) -> Floats:
        """``(2, dim, spans)``, in double precision so that they are aligned to the last digit."""
        fit = self._fitted(spans)
        lengths = np.linalg.norm(fit.arms, axis=1, keepdims=True) * fit.lengths
        handles: Floats = lengths * self._directions(spans)
        return handles

    def _directions(self, spans: Spans) -> Floats:
        directions = np.stack([self._ahead.take(spans.starts, 1), self._behind.take(spans.ends, 1)])
        if self._settings.weld:
            # A span that was cut down to one step has no room to bulge in.
            steps, points = spans.starts[spans.sizes == 1], self._track[: self._samples.dim]
            along = unit(points[:, steps + 1] - points[:, steps])
            directions[..., spans.sizes == 1] = along, -along
        return directions

    def _fitted(self, spans: Spans) -> _Fitted:
        dim, track = self._samples.dim, self._track
        allowed = self._samples.allowed[spans.starts]
        lengths = (self._lengths[spans.ends] - self._lengths[spans.starts]).clip(1e-6 * allowed)
        dtype = np.dtype("f4" if (lengths < _SINGLE_REACH * allowed).all() else "f8")
        sizes, targets, t = self._targets(spans, lengths)
        chords = (track.take(spans.ends, axis=1) - track.take(spans.starts, axis=1)) / lengths
        directions = self._directions(spans)
        longest = self._longest(spans, chords[:dim], directions, allowed / lengths)
        arrays: list[Floats] = [chords, directions, longest, targets, t]
        chords, directions, longest, targets, t = (each.astype(dtype) for each in arrays)
        handles, t = _least_squares(chords[:dim], directions, longest, sizes, targets[:dim], t)
        return _Fitted(lengths, sizes, handles[:, None] * directions, chords, targets, t)

    def _targets(self, spans: Spans, lengths: Floats) -> tuple[Ints, Floats, Floats]:
        """The points that the cubics are held to: their samples, and more on long steps.

        Returns how many each has, the points, and how far along they lie.
        """
        rows, track = spans.samples(), self._track
        wanted = self._steps[rows] * (_FEWEST_TARGETS / lengths).repeat(spans.sizes)
        pieces = 1 + wanted.astype(np.intp)
        sizes = np.add.reduceat(pieces, starts_of(spans.sizes)[:-1])
        shares = Spans(0 * pieces, pieces).samples() / pieces.repeat(pieces)
        rows, scales = rows.repeat(pieces), (1 / lengths).repeat(sizes)
        targets = track.take(rows, axis=1)
        targets += shares * (track.take(rows + 1, axis=1) - targets)
        targets -= track.take(spans.starts, axis=1).repeat(sizes, axis=1)
        along = self._lengths[rows] - self._lengths[spans.starts].repeat(sizes)
        return sizes, targets * scales, (along + shares * self._steps[rows]) * scales

    def _longest(self, spans: Spans, chords: Floats, directions: Floats, allowed: Floats) -> Floats:
        """``(2, spans)``: how long each handle may be."""
        # A span of one step cannot be cut, so its handles must keep within the tolerance.
        aside = np.linalg.norm(directions - np.stack([unit(chords), -unit(chords)]), axis=1)
        longest = np.where(spans.sizes == 1, allowed / (aside + _TINY), np.inf)
        if self._settings.heights_only:
            # A cubic whose handles lie between its ends does not turn back.
            room = np.where(directions == 0, np.inf, abs(chords) / (abs(directions) + _TINY))
            longest = np.minimum(longest, room.min(axis=1))
        return longest.clip(0, _HANDLES[1])


def _least_squares(
    chords: Floats, directions: Floats, longest: Floats, sizes: Ints, targets: Floats, t: Floats
) -> tuple[Floats, Floats]:
    """The ``(2, spans)`` lengths of the handles, and for each target the nearest ``t``."""
    firsts, shortest = starts_of(sizes)[:-1], np.minimum(longest, _HANDLES[0])
    handles = np.minimum(longest, 1 / 3)
    chords, (first, last) = chords.repeat(sizes, axis=1), directions.repeat(sizes, axis=2)
    cosines = dot(first, last)
    for _ in range(_ROUNDS):
        (a, b), u = handles.repeat(sizes, axis=1), 1 - t
        misses = targets - _cubic(chords, a * first, b * last, t)
        onward = 2 * t * u * chords + u * (u - 2 * t) * a * first + t * (2 * u - t) * b * last
        speeds = norm(onward) + 1e-4
        onward /= speeds
        # The parts along the cubic: of the miss, and of the direction of each handle.
        miss, one, other = (dot(each, onward) for each in (misses, first, last))
        b1, b2 = 3 * t * u * u, 3 * t * t * u
        less_one, less_other = (1 - _ALONG) * one, (1 - _ALONG) * other
        aa, ab, bb, ra, rb = (
            np.add.reduceat(term, firsts)
            for term in (
                b1 * b1 * (1 - less_one * one),
                b1 * b2 * (cosines - less_one * other),
                b2 * b2 * (1 - less_other * other),
                b1 * (dot(misses, first) - less_one * miss),
                b2 * (dot(misses, last) - less_other * miss),
            )
        )
        change = np.stack([bb * ra - ab * rb, aa * rb - ab * ra]) / (abs(aa * bb - ab**2) + _TINY)
        change = (handles + change.clip(-0.25, 0.25)).clip(shortest, longest) - handles
        handles += change
        da, db = change.repeat(sizes, axis=1)
        slide = (miss - b1 * da * one - b2 * db * other) / (3 * speeds)
        t = (t + slide.clip(-0.2, 0.2)).clip(0, 1)
    return handles, t


def _cubic(chords: Floats, first: Floats, last: Floats, t: Floats) -> Floats:
    """The formula at the top, for handles ``first`` and ``last``."""
    u = 1 - t
    b2 = 3 * t * t * u
    points: Floats = (b2 + t * t * t) * chords
    points += 3 * t * u * u * first
    points += b2 * last
    return points
