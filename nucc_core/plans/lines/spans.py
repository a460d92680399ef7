"""Covering a row of samples with as few spans as will fit.

Each span is made as long as it can be, from the end of the one before. That is a walk, so a long
row is cut into *lanes* that are walked side by side::

    samples   o o o o o o o o o o o o o o o o o o o o o o o o o o o o
    spans     |-------|---|-----|-----------|-------|---|-----------|
    lanes     >>>>>>>>>>>>>>>>>>>>>>>>>>>>>>|>>>>>>>>>>>>>>>>>>>>>>>>
                                           cut
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, starts_of

# A lane with room for this many more spans is halved. Each cut wastes half a span.
_LANE_SPANS = 40
# A span is long enough once it is known that it cannot be longer by this share.
_PRECISION = 0.02
# The first length that is tried, and the most that one try may multiply a length by.
_FIRST_LENGTH, _GROWTH = 8, 4.0
# Moving joints to their best places saves none, and more than this many nobody looks at closely.
_MOST_SETTLED = 5_000
_SAMPLES_IN_A_BLOCK = 32_000


class Spans(NamedTuple):
    """Stretches of samples, each from its start to its end."""

    starts: Ints
    ends: Ints

    def only(self, which: Ints | Flags | slice) -> "Spans":
        """Some of them."""
        return Spans(self.starts[which], self.ends[which])

    @property
    def sizes(self) -> Ints:
        """How many steps from sample to sample each has."""
        return self.ends - self.starts

    def samples(self) -> Ints:
        """The samples of one span after another, without the ends."""
        sizes = self.sizes
        firsts = starts_of(sizes)
        samples: Ints = np.repeat(self.starts - firsts[:-1], sizes)
        samples += np.arange(len(samples))
        return samples

    def steps(self) -> "Spans":
        """The same, as spans from each sample to the next."""
        samples = self.samples()
        return Spans(samples, samples + 1)

    def blocks(self, samples: int) -> list[slice]:
        """Consecutive ones that have about this many samples together."""
        before = starts_of(self.sizes)
        cuts = before.searchsorted(np.arange(samples, before[-1], samples)).tolist()
        return [slice(*ends) for ends in pairwise(sorted({0, *cuts, len(self.starts)}))]

    def cut_at(self, samples: Ints) -> "Spans":
        """In more pieces. The spans must be in order, and the samples distinct and inside them."""
        # Flags put the samples in order, and a stable sort merges two such rows in one pass.
        samples = np.flatnonzero(flags_at(samples, self.ends.max(initial=0)))
        return Spans(*(np.sort(np.concatenate([own, samples]), kind="stable") for own in self))


def in_blocks(work: Callable[[Spans], Floats], spans: Spans) -> Floats:
    """The work on a few spans at a time, so that it stays in the cache. Joined on the last axis.

    Its steps are too short for threads to gain anything.
    """
    parts = [work(spans.only(block)) for block in spans.blocks(_SAMPLES_IN_A_BLOCK)]
    return np.concatenate(parts, axis=-1) if parts else np.empty(0)


class Fit(Protocol):
    """A way to stand in for the samples of a span."""

    ORDER: int
    """The error grows about as this power of a span's length."""

    def errors(self, spans: Spans) -> Floats:
        """How far each span strays from its samples. Up to 1 is allowed."""

    def best_joints(self, spans: Spans) -> Ints:
        """Where each span would best be cut in two."""


def fewest_spans(fit: Fit, runs: Spans) -> Spans:
    """Spans that fit and cover these runs, both in order."""
    joints, cuts = _walk(fit, runs.only(runs.sizes > 1))
    spans = runs.cut_at(np.concatenate([joints, cuts]))
    # A cut was made blindly, perhaps in the middle of a straight.
    while len(cuts):
        needless = []
        for half in (cuts[0::2], cuts[1::2]):
            after = np.searchsorted(spans.starts, half)
            after = after[fit.errors(Spans(spans.starts[after - 1], spans.ends[after])) <= 1]
            needless.append(spans.starts[after])
            spans = Spans(np.delete(spans.starts, after), np.delete(spans.ends, after - 1))
        gone = np.concatenate(needless)
        cuts = np.setdiff1d(cuts, gone) if len(gone) else gone
    if (count := len(spans.starts)) - len(runs.starts) <= _MOST_SETTLED:
        firsts = spans.starts.searchsorted(runs.starts)
        places = np.arange(count) - firsts.repeat(np.diff(firsts, append=count))
        for parity in (0, 1):
            _settle(fit, spans, np.flatnonzero((places > 0) & (places % 2 == parity)))
    return spans


def _walk(fit: Fit, runs: Spans) -> tuple[Ints, Ints]:
    """Where one span ends and the next starts, and where lanes were cut."""
    joints, cuts = [runs.starts[:0]], [runs.starts[:0]]
    lanes = _lanes(runs.starts, runs.ends, np.zeros_like(runs.starts))
    while lanes.size:
        # All lengths are counted from the start: `good` is known to fit, and `bad` not to.
        start, end, length, good, bad, tries, usual = lanes
        errors = fit.errors(Spans(start, start + length))
        fits = (errors <= 1) | (length == 1)
        good[fits], bad[~fits] = length[fits], length[~fits]
        aim = length * np.maximum(errors, _GROWTH**-fit.ORDER) ** (-1 / fit.ORDER)
        close = 1 + (_PRECISION * good).astype(np.intp)
        is_done = (good == end - start) | (fits & (aim < good + close))
        is_done |= (bad <= end - start) & (bad - good <= close)
        # Where aiming does not converge, the steps grow until they halve what is unknown.
        step = np.minimum(close << np.maximum(tries - 1, 0), (bad - good) // 2)
        length[:] = np.clip(aim.astype(np.intp), good + step, bad - step)
        tries += 1

        start, end, good, usual = (row[is_done] for row in (start, end, good, usual))
        goes_on = start + good < end
        start, end, good, usual = (row[goes_on] for row in (start + good, end, good, usual))
        usual = np.where(usual > 0, (3 * usual + good + 2) // 4, good)
        is_long = end - start > _LANE_SPANS * usual
        cut = (start + end)[is_long] // 2
        joints.append(start)
        cuts.append(cut)
        second_halves = _lanes(cut, end[is_long], usual[is_long])
        end[is_long] = cut
        lanes = np.hstack([lanes[:, ~is_done], _lanes(start, end, usual), second_halves])
    return np.concatenate(joints), np.sort(np.concatenate(cuts))


def _lanes(start: Ints, end: Ints, usual: Ints) -> Ints:
    """A column for each lane, as `_walk` unpacks it, at the start of a new span.

    ``usual`` is a running mean of the lane's spans, and 0 before its first.
    """
    lanes = np.empty((7, len(start)), np.intp)
    length = np.minimum(np.where(usual > 0, usual, _FIRST_LENGTH), end - start)
    rows: list[Ints | int] = [start, end, length, 1, end - start + 1, 0, usual]
    for row, values in zip(lanes, rows, strict=True):
        row[:] = values
    return lanes


def _settle(fit: Fit, spans: Spans, after: Ints) -> None:
    """Move the joints before these spans to their best places, where both sides still fit.

    The walk overshoots: past a corner, onto a straight, or up to a last span that is a stub.
    """
    starts, ends = spans
    best = fit.best_joints(Spans(starts[after - 1], ends[after]))
    moves = (best != starts[after]) & (best > starts[after - 1])
    after, best = after[moves], best[moves]
    both = Spans(np.concatenate([starts[after - 1], best]), np.concatenate([best, ends[after]]))
    fits = (fit.errors(both) <= 1).reshape(2, -1).all(axis=0)
    starts[after[fits]] = ends[after[fits] - 1] = best[fits]
