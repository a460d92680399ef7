"""Refined lines whose points each say where on the input they belong."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, Values, flags_at, run_of, starts_of
from ...carry.interpolation import Domain
from ...settings import Settings
from ...topology.polylines import Polylines
from .density import too_fine
from .guard import uncrossed
from .network import Network, Sketch
from .samples import samples_at_levels
from .spans import Spans
from .thinning import Course, thinned


@dataclass(frozen=True, eq=False)
class Tracing:
    """The result of `trace`. It is an `Interpolation` too."""

    sketch: Sketch
    lines: Polylines
    is_refined: Flags
    """For each line, whether it was smoothed. The others are as they were."""
    poses: Floats
    """``(poses, m, dim)``."""
    tails: Ints
    """For each point, the input point on whose edge it lies."""
    shares: Floats
    """And how far along that edge."""
    notes: tuple[str, ...] = ()
    """Where ``keep_size`` does not hold, and why."""
    handles: Floats | None = None
    """For Béziers, the ``(poses, 2, m, dim)`` left and right handles."""
    corners: Flags | None = None
    """And the knots whose handles are not aligned."""

    @cached_property
    def nearest(self) -> Ints:
        """For each point, the nearest input point."""
        return np.where(self.shares > 0.5, self.sketch.lines.next[self.tails], self.tails)

    @cached_property
    def point_rows(self) -> Ints:
        """For each input point, the nearest point along its line."""
        line = self.sketch.lines.point_curves
        points, places = np.arange(len(line)), self.tails + self.shares
        first, last = self.lines.starts[line], self.lines.starts[line + 1] - 1
        after = places.searchsorted(points).clip(first, last)
        before = np.maximum(after - 1, first)
        return np.where(points - places[before] < places[after] - points, before, after)

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        return values[self.nearest] if domain == "point" else values

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        return self._mixed(values, self._steps(values)) if domain == "point" else values

    def interpolate_angles(self, angles: Values) -> Values:
        """See `PolylineInterpolation.interpolate_angles`."""
        lines, steps = self.sketch.lines, self._steps(angles)
        ends = lines.starts[1:]
        closing = np.concatenate(
            [ends[lines.cyclic & (lines.sizes > 0)] - 1, ends[self.sketch.seams] - 2]
        )
        steps[closing] -= math.tau * np.round(steps[closing] / math.tau)
        return self._mixed(angles, steps)

    def _steps(self, values: Values) -> Floats:
        steps: Floats = values[self.sketch.lines.next].astype(np.float64) - values
        return steps

    def _mixed(self, values: Values, steps: Floats) -> Values:
        mixed, between = values[self.tails], self.shares > 0
        mixed[between] += self.shares[between, None] * steps[self.tails[between]]
        return mixed


def is_traced(settings: Settings) -> bool:
    """Whether curves with these settings are refined by `trace`."""
    return is_thinned(settings) or (settings.weld and settings.levels > 0)


def trace(sketch: Sketch, settings: Settings) -> Tracing:
    """Refine lines within a tolerance, into Béziers, or with Weld."""
    network, count = Network.of(sketch, settings), len(sketch.corners)
    if not len(network.uses.tails):
        poses, unrefined = network.poses.swapaxes(1, 2), np.zeros(len(sketch.seams), dtype=bool)
        same = Tracing(sketch, sketch.lines, unrefined, poses, np.arange(count), np.zeros(count))
        if settings.output != "bezier":
            return same
        return replace(same, handles=np.stack([poses, poses], 1), corners=np.zeros(count, bool))
    if not is_thinned(settings):
        kept = len(_lone_points(sketch.lines, network)[1]) + len(network.uses.edges)
        split = int(network.is_smoothed[network.uses.edges].sum())
        settings.check_size(lambda levels: kept + split * ((1 << levels) - 1))
        samples = uncrossed(network, samples_at_levels(network, settings))
        return _on_lines(sketch, network, Course(samples, samples.runs.steps()))
    tracing = _on_lines(sketch, network, thinned(sketch, network, settings))
    if (count := len(tracing.tails)) > settings.max_points:
        problem = f"would make {count:,} points, above the limit of {settings.max_points:,}"
        raise too_fine(settings, problem)
    return tracing


def is_thinned(settings: Settings) -> bool:
    """Whether a tolerance, given or chosen for Béziers, stands in place of the levels."""
    return settings.tolerance > 0 or settings.output == "bezier"


def _lone_points(lines: Polylines, network: Network) -> tuple[Flags, Ints]:
    """The lines that are refined. And the points that start no span: all others, and open ends."""
    is_refined = flags_at(lines.point_curves[network.uses.tails], len(lines.sizes))
    is_last = lines.next == np.arange(len(lines.next))
    return is_refined, np.flatnonzero(is_last | ~is_refined[lines.point_curves])


def _on_lines(sketch: Sketch, network: Network, course: Course) -> Tracing:
    """Each line takes the spans that start on its edges, as seen in its own direction."""
    samples, spans, uses = course.samples, course.spans, network.uses
    edges = samples.edges.only(uses.edges)
    first, last = (
        np.where(
            uses.backward, spans.ends.searchsorted(ends, "right"), spans.starts.searchsorted(ends)
        )
        for ends in edges
    )
    use, span = run_of(last - first), Spans(first, last).samples()
    backward = uses.backward[use]
    span = np.where(backward, (first + last - 1)[use] - span, span)
    near = np.where(backward, spans.ends[span], spans.starts[span])
    far = spans.starts[span] + spans.ends[span] - near
    along = np.where(near == edges.ends[use], 1, samples.shares[near])
    start, end = uses.shares.take(use, axis=0).T

    is_refined, lone = _lone_points(sketch.lines, network)
    counts = np.bincount(uses.tails[use], minlength=len(sketch.corners))
    counts[lone] = 1
    starts, tails = starts_of(counts), run_of(counts)
    lines = Polylines(np.diff(starts[sketch.lines.starts]), sketch.lines.cyclic)
    rows = np.flatnonzero(~flags_at(starts[lone], len(tails)))
    shares = np.zeros(len(tails))
    shares[rows] = start + (end - start) * np.where(backward, 1 - along, along)

    # A line's points are its spans' near ends, and if it is open the far end of the last.
    sample = np.zeros(len(tails), np.intp)
    sample[lines.next[rows]] = far
    sample[rows] = near
    poses = np.stack([pose.take(sample, axis=1).T for pose in samples.poses])
    others = lone[~is_refined[sketch.lines.point_curves[lone]]]
    poses[:, starts[others]] = network.poses[..., others].swapaxes(1, 2)
    poses = np.ascontiguousarray(poses)
    tracing = Tracing(sketch, lines, is_refined, poses, tails, shares, samples.notes)
    if course.handles is None or course.corners is None:
        return tracing

    arms = np.zeros((len(poses), 2, *poses.shape[1:]))
    by_span = course.handles.swapaxes(2, 3)
    arms[:, 1, rows] = by_span[:, backward.astype(np.intp), span]
    arms[:, 0, lines.next[rows]] = by_span[:, 1 - backward, span]
    # The outer handle of an end mirrors the inner one.
    is_open = is_refined & ~lines.cyclic
    firsts, lasts = lines.starts[:-1][is_open], lines.starts[1:][is_open] - 1
    arms[:, 0, firsts], arms[:, 1, lasts] = -arms[:, 1, firsts], -arms[:, 0, lasts]
    corners = flags_at(lines.next[rows[course.corners[far]]], len(tails)) | course.corners[sample]
    corners[firsts] = corners[lasts] = False
    return replace(tracing, handles=poses[:, None] + arms, corners=corners)
