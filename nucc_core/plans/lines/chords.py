"""Straight lines in place of samples."""

import numpy as np

from ...arrays import Floats, Ints, dot, starts_of
from .samples import Samples
from .spans import Spans, in_blocks

# Values, such as a radius, place a sample along a chord only if the chord has no length.
_SAY_OF_VALUES = 1e-9


class Chords:
    """See `Fit`."""

    ORDER = 2

    def __init__(self, samples: Samples) -> None:
        self._samples = samples

    def errors(self, spans: Spans) -> Floats:
        """See `Fit.errors`."""

        def worst(spans: Spans) -> Floats:
            squares = np.maximum.reduceat(self._squares(spans), starts_of(spans.sizes)[:-1])
            errors: Floats = np.sqrt(squares) / self._samples.allowed_on(spans)
            return errors

        return in_blocks(worst, spans)

    def best_joints(self, spans: Spans) -> Ints:
        """See `Fit.best_joints`: the sample that is farthest from the chord."""
        squares, firsts = self._squares(spans), starts_of(spans.sizes)[:-1]
        worst = np.flatnonzero(squares == np.maximum.reduceat(squares, firsts).repeat(spans.sizes))
        return spans.starts + worst[np.searchsorted(worst, firsts)] - firsts

    def drawn(self, spans: Spans) -> Floats:
        """``(dim, spans, 2)``: the ends."""
        return self._samples.poses[0].take(np.stack(spans, axis=1), axis=1)

    def _squares(self, spans: Spans) -> Floats:
        """Each sample's squared distance from its chord, in the pose where that is greatest."""
        inner, sizes = spans.samples(), spans.sizes
        worst: Floats = np.zeros(len(inner))
        for track in self._samples.tracks:
            tails = track.take(spans.starts, axis=1)
            chords = track.take(spans.ends, axis=1) - tails
            rulers = chords.copy()
            rulers[self._samples.dim :] *= _SAY_OF_VALUES
            rulers /= dot(rulers, chords) + np.finfo(float).tiny
            offsets = track.take(inner, axis=1)
            offsets -= tails.repeat(sizes, axis=1)
            shares = dot(offsets, rulers.repeat(sizes, axis=1)).clip(0, 1)
            offsets -= shares * chords.repeat(sizes, axis=1)
            np.maximum(worst, dot(offsets, offsets), out=worst)
        return worst


def squared_gaps(points: Floats, chords: Floats) -> Floats:
    """From ``(dim, n)`` points to chords that start at the origin."""
    shares = dot(points, chords) / (dot(chords, chords) + np.finfo(chords.dtype).tiny)
    gaps = points - shares.clip(0, 1) * chords
    return dot(gaps, gaps)
