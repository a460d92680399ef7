"""Choosing the few samples that a tolerance needs."""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, norm
from ...settings import Settings
from .chords import Chords
from .corners import corners_of
from .cubics import Cubics
from .density import samples_within
from .guard import Guard, uncrossed
from .network import Network, Sketch
from .samples import Samples
from .spans import Spans, fewest_spans

# Without a tolerance, Béziers keep within this part of their curve's diagonal.
_BEZIER_TOLERANCE = 1e-3
_FEWEST_IN_A_RING = 3


class Course(NamedTuple):
    """The result on a network: spans of its samples, joined by chords or by cubics."""

    samples: Samples
    spans: Spans
    handles: Floats | None = None
    """See `Cubics.handles`."""
    corners: Flags | None = None
    """For each sample, whether the cubics meet there at an angle."""


def thinned(sketch: Sketch, network: Network, settings: Settings) -> Course:
    """The fewest spans that keep the tolerance, and with Weld keep the lines apart."""
    is_bezier = settings.output == "bezier"
    tolerances = _tolerances(sketch, network, settings)
    samples = samples_within(network, settings, tolerances, _values(sketch, network, tolerances))
    if settings.weld:
        samples = uncrossed(network, samples)
    corners = corners_of(samples)
    stops = corners | samples.kept
    if is_bezier and settings.heights_only:
        # A chart has a knot wherever it stops rising or falling.
        for points in samples.poses:
            stops[1:-1] |= np.diff(np.sign(np.diff(points[-1]))) != 0
    stops[np.stack(samples.runs)] = False
    runs = samples.runs.cut_at(np.flatnonzero(stops))
    fit = Cubics(samples, runs, corners, settings) if is_bezier else Chords(samples)
    guard = (
        Guard(network, samples, samples.poses[0], samples.runs.steps()) if settings.weld else None
    )

    spans = fewest_spans(fit, runs)
    while True:
        faulty = _in_collapsed_rings(sketch, network, samples, spans)
        if guard:
            faulty[guard.clashes_as_drawn(fit.drawn(spans), spans)] = True
        halved = spans.only(faulty & (spans.sizes > 1))
        if not len(halved.starts):
            break
        parts = fewest_spans(fit, halved.cut_at((halved.starts + halved.ends) // 2))
        spans = spans.cut_at(np.setdiff1d(parts.starts, halved.starts))
    if isinstance(fit, Cubics):
        corners[np.stack(spans.only(spans.sizes == 1))] |= settings.weld
        return Course(samples, spans, fit.handles(spans), corners)
    return Course(samples, spans)


def _tolerances(sketch: Sketch, network: Network, settings: Settings) -> Floats:
    """One for each edge."""
    if settings.tolerance:
        return np.full(len(network.edges), settings.tolerance)
    lines, points = sketch.lines, network.poses[0]
    starts, line = lines.starts[:-1][lines.sizes > 0], np.cumsum(lines.sizes > 0) - 1
    diagonals = norm(
        np.maximum.reduceat(points, starts, 1) - np.minimum.reduceat(points, starts, 1)
    )
    sizes = np.full(len(network.edges), np.inf)
    np.minimum.at(
        sizes, network.uses.edges, diagonals[line[lines.point_curves[network.uses.tails]]]
    )
    # Any will do for a line that is all in one place, or that is not refined.
    sizes = np.where((sizes > 0) & (sizes < np.inf), sizes, 1 + abs(points).max())
    tolerances: Floats = _BEZIER_TOLERANCE * sizes
    return tolerances


def _values(sketch: Sketch, network: Network, tolerances: Floats) -> Floats:
    """``(channels, edges, 2)``: all else that must keep the tolerance, at each edge's ends."""
    uses, channels = network.uses, []
    is_shared = len(uses.edges) > len(network.edges)
    for columns, scale in ((sketch.radii, 1.0), (sketch.values, tolerances[:, None])):
        for column in columns:
            tails, heads = column[uses.tails, None], column[sketch.lines.next[uses.tails], None]
            ends = tails + uses.shares * (heads - tails)
            ends = np.where(uses.backward[:, None], ends[:, ::-1], ends)
            # A border has the values of the lines on both of its sides.
            for order in (1, -1) if is_shared else (1,):
                channel = np.zeros(network.edges.shape)
                channel[uses.edges[::order]] = ends[::order]
                channels.append(channel * scale)
    return np.reshape(channels, (-1, *network.edges.shape))


def _in_collapsed_rings(sketch: Sketch, network: Network, samples: Samples, spans: Spans) -> Flags:
    """The spans of the lines that close, but have too few spans left to enclose anything."""
    lines, uses, points = sketch.lines, network.uses, network.poses[0]
    line = lines.point_curves[uses.tails]
    first, last = (spans.starts.searchsorted(ends[uses.edges]) for ends in samples.edges)
    counts = np.bincount(line, last - first, len(lines.sizes))
    few: Ints = np.flatnonzero((counts < _FEWEST_IN_A_RING) & (lines.sizes >= _FEWEST_IN_A_RING))
    returns = (points[:, lines.starts[few]] == points[:, lines.starts[few + 1] - 1]).all(axis=0)
    is_collapsed = flags_at(few[returns | (lines.cyclic | sketch.seams)[few]], len(counts))[line]
    return flags_at(first[is_collapsed & (last > first)], len(spans.starts))
