"""Points on the smooth curve.

Each edge has the samples from its tail up to its head. A *run* is the edges between two stops, and
has one more sample that closes it::

    edges     stop-------------o-------stop-------------stop
    samples   0   1   2   3    4   5   6 7   8   9   10  11       Runs: 0 to 6, and 7 to 11.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, counting_from, run_of, starts_of
from ...methods.interface import Curves
from ...settings import Settings
from ..polylines import ChainPlan
from .network import Network
from .spans import Spans


@dataclass(frozen=True, eq=False)
class Samples:
    """The samples of a network's edges."""

    network: Network
    edges: Spans
    shares: Floats
    """How far along its edge each sample is."""
    tracks: list[Floats]
    """``(channels, samples)`` for each pose: the coordinates, and in the first also the values."""
    allowed: Floats
    """How far the result may pass from each sample, and from the step to the next."""
    kept: Flags
    """The samples that are too far apart to leave any out."""
    notes: tuple[str, ...]

    @property
    def dim(self) -> int:
        """How many channels are coordinates."""
        return int(self.network.poses.shape[1])

    @property
    def poses(self) -> list[Floats]:
        """The coordinates alone."""
        return [track[: self.dim] for track in self.tracks]

    @cached_property
    def runs(self) -> Spans:
        """From stop to stop."""
        return Spans(
            self.edges.starts[np.roll(self.network.closes, 1)], self.edges.ends[self.network.closes]
        )

    @cached_property
    def nodes(self) -> Ints:
        """A number for each sample. Those at one point of the network have that point's."""
        nodes = len(self.network.pinned) + np.arange(len(self.shares))
        nodes[np.stack(self.edges)] = self.network.edges.T
        return nodes

    @cached_property
    def joints(self) -> Ints:
        """The same, but the samples at a pinned point differ: no curve runs on through it."""
        ends, joints = np.stack(self.runs).ravel(), self.nodes.copy()
        ends = ends[self.network.pinned[joints[ends]]]
        joints[ends] = len(self.network.pinned) + ends
        return joints

    def allowed_on(self, spans: Spans) -> Floats:
        """The least that is allowed on any step of each span."""
        return np.minimum.reduceat(self.allowed[spans.samples()], starts_of(spans.sizes)[:-1])

    def facing(self, ends: Ints, corners: Flags) -> tuple[Ints, Ints]:
        """The pairs of places among these ends of runs that are one point, and no corner."""
        free = np.flatnonzero(~corners[ends])
        free = free[np.argsort(self.nodes[ends[free]])]
        return free[0::2], free[1::2]

    def spread(self, ends: Floats) -> Floats:
        """``(channels, edges, 2)`` values at the edges' ends give ``(channels, samples)``."""
        counts = self.edges.sizes + self.network.closes
        spread: Floats = (ends[..., 1] - ends[..., 0]).repeat(counts, axis=1) * self.shares
        spread += ends[..., 0].repeat(counts, axis=1)
        spread[:, self.runs.ends] = ends[:, self.network.closes, 1]
        return spread


def samples_at_levels(network: Network, settings: Settings) -> Samples:
    """The points of `Settings.levels`."""
    tables, notes = smooth_tables(network, settings, settings.levels)
    closes, counts = network.closes, np.where(network.is_smoothed, 1 << settings.levels, 1)
    edge, steps = run_of(counts + closes), Spans(0 * counts, counts + closes).samples()
    shares = steps / counts[edge]
    places = (shares * (1 << settings.levels)).astype(np.intp) * len(counts) + edge
    tracks = [table.reshape(len(table), -1).take(places, axis=1) for table in tables]
    starts = starts_of(counts + closes)[:-1]
    edges, kept = Spans(starts, starts + counts), np.ones(len(shares), dtype=bool)
    return Samples(network, edges, shares, tracks, 0 * shares, kept, notes)


def smooth_tables(
    network: Network, settings: Settings, level: int
) -> tuple[list[Floats], tuple[str, ...]]:
    """For each pose, the ``(dim, 2^level + 1, edges)`` points of the smooth curve. And notes."""
    edges, count, pieces = network.edges, len(network.pinned), 1 << level
    rows = counting_from(np.arange(len(edges)), 1) + len(edges) * np.arange(-1, pieces)[:, None]
    rows += count
    rows[0], rows[-1] = edges.T
    settings = replace(settings, levels=level)
    curves = Curves(edges, network.pinned, rows, level)
    plan = ChainPlan(curves, np.arange(count), count + len(edges) * (pieces - 1), settings)
    refined = [plan.refine(pose.T, settings) for pose in network.poses]
    return [np.stack([c[rows] for c in each.points.T]) for each in refined], refined[0].notes
