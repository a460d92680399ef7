"""Points on the smooth curve: for some levels, or close enough together for a tolerance.

Each edge has the samples from its tail up to its head. A *run* is the edges between two stops, and
has one more sample that closes it::

    edges     stop-------------o-------stop-------------stop
    samples   0   1   2   3    4   5   6 7   8   9   10  11       Runs: 0 to 6, and 7 to 11.

For a tolerance, the method is run at one level, and each four of its pieces are read as a quartic.
That follows every method closely, and can be sampled as densely as its own bend asks for.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, counting_from, dot, run_of, starts_of
from ...errors import TooLargeError
from ...methods.interface import Curves
from ...settings import Settings
from ..polylines import ChainPlan
from .network import Network
from .spans import Spans

# Shape's curvature jumps in the middle of an edge, so no quartic may be longer than half of one.
_FIRST_LEVEL = 3
# The part of the tolerance that is set aside for the quartics' own error.
_QUARTIC_ERROR = 0.02
# Samples to each chord of the result: more of them find longer chords. A large job takes the
# fewest, and a small one as many as make this total.
_FEWEST_SAMPLES, _AMPLE_TOTAL = 4.0, 200_000
# A quartic's middle is on average this much straighter than its most curved part.
_UNEVENNESS = 1.2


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
    """How far from each sample the result may pass."""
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
    def closes(self) -> Flags:
        """The edges that end a run."""
        return _closes(self.network)

    @cached_property
    def runs(self) -> Spans:
        """From stop to stop."""
        return Spans(self.edges.starts[np.roll(self.closes, 1)], self.edges.ends[self.closes])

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

    def spread(self, ends: Floats) -> Floats:
        """``(channels, edges, 2)`` values at the edges' ends give ``(channels, samples)``."""
        counts = self.edges.sizes + self.closes
        spread: Floats = (ends[..., 1] - ends[..., 0]).repeat(counts, axis=1) * self.shares
        spread += ends[..., 0].repeat(counts, axis=1)
        spread[:, self.runs.ends] = ends[:, self.closes, 1]
        return spread


def samples_at_levels(network: Network, settings: Settings) -> Samples:
    """The points of `Settings.levels`."""
    tables, notes = _tables(network, settings, settings.levels)
    closes, counts = _closes(network), np.where(network.is_smoothed, 1 << settings.levels, 1)
    edge, steps = run_of(counts + closes), Spans(0 * counts, counts + closes).samples()
    shares = steps / counts[edge]
    places = (shares * (1 << settings.levels)).astype(np.intp) * len(counts) + edge
    tracks = [table.reshape(len(table), -1).take(places, axis=1) for table in tables]
    starts = starts_of(counts + closes)[:-1]
    return Samples(network, Spans(starts, starts + counts), shares, tracks, 0 * shares, notes)


def samples_within(
    network: Network, settings: Settings, tolerances: Floats, values: Floats, most_samples: float
) -> Samples:
    """Enough for each edge's tolerance, and for its ``(channels, edges, 2)`` values.

    There are at most ``most_samples`` to each chord that the tolerance allows.
    """
    level, dim = _FIRST_LEVEL, network.poses.shape[1]
    while True:
        tables, notes = _tables(network, settings, level)
        if len(values):
            along = np.linspace(0, 1, 1 + (1 << level))[:, None]
            tails, heads = values[:, None, :, 0], values[:, None, :, 1]
            tables[0] = np.concatenate([tables[0], tails + along * (heads - tails)])
        quartics = [_Quartics(table) for table in tables]
        chords = np.sqrt(np.max([each.sags() for each in quartics], axis=0) / tolerances)
        _check_size(chords, tolerances, network, settings)
        excess = max((each.errors(dim) / tolerances).max() for each in quartics) / _QUARTIC_ERROR
        if excess <= 1:
            break
        level += math.ceil(math.log(excess, 8))
        if len(tolerances) << level > 2 * max(settings.max_points, Settings.max_points):
            raise too_fine(settings, "needs too many points to follow the curve")

    density = np.clip(_AMPLE_TOTAL / (chords.sum() + 1), _FEWEST_SAMPLES, most_samples)
    # From here on, the quartics of one edge follow one another.
    counts = np.ceil(density * chords.T).astype(np.intp)
    moves = np.any([each.moves() for each in quartics], axis=0).T | settings.weld
    closes = _closes(network)
    moves[closes, -1] = moves[np.roll(closes, 1), 0] = True
    counts = np.maximum(counts, moves)
    sizes = counts.copy()
    sizes[closes, -1] += 1
    sizes, parts = sizes.ravel(), counts.shape[1]
    along = Spans(0 * sizes, sizes).samples() / counts.ravel().repeat(sizes)
    shares = (np.tile(np.arange(parts), len(counts)).repeat(sizes) + along) / parts
    starts = starts_of(sizes)[::parts]
    edges = Spans(starts[:-1], starts[1:] - closes)
    tracks = [each.at(sizes, along) for each in quartics]
    for track, table in zip(tracks, tables, strict=True):
        track[:, edges.ends[closes]] = table[:, -1, closes]
    allowed = tolerances.repeat(np.diff(starts)) * (1 - _QUARTIC_ERROR - density**-2)
    return Samples(network, edges, shares, tracks, allowed, notes)


def too_fine(settings: Settings, problem: str) -> TooLargeError:
    """The error for a tolerance, perhaps the one that Béziers choose, that cannot be kept."""
    cause = f"`tolerance={settings.tolerance:g}`" if settings.tolerance else "`output='bezier'`"
    return TooLargeError(f"{cause} {problem}. Raise `tolerance`, or `max_points`")


def _check_size(chords: Floats, tolerances: Floats, network: Network, settings: Settings) -> None:
    """Refuse, from the number of chords that each quartic needs, what cannot fit."""
    limit = settings.max_points
    if settings.output == "bezier":
        # They have few knots, but are fitted to as many samples as a polyline is.
        limit = max(limit, Settings.max_points) // 4
    # A bend that needs less than a chord or two may be too small to need any.
    fewest = np.maximum(chords.sum(axis=0) / _UNEVENNESS - 2, 0).sum()
    if fewest > limit:
        raise too_fine(
            settings, f"would take about {fewest:.2g} points, above the limit of {limit:,}"
        )
    if tolerances.min() < 64 * np.finfo(float).eps * abs(network.poses).max():
        raise too_fine(settings, "is finer than the precision of the coordinates")


def _closes(network: Network) -> Flags:
    return network.stops[network.edges[:, 1]]


def _tables(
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


class _Quartics:
    """A table's pieces, four at a time. Its answers are ``(quartics of an edge, edges)``."""

    def __init__(self, table: Floats) -> None:
        channels, _, edges = table.shape
        self._steps = np.diff(table, axis=1).reshape(channels, -1, 4, edges)
        # Newton's form: the first point, and its differences of the orders 1 to 4.
        self._terms, differences = [table[:, :-1:4]], self._steps
        for _ in range(4):
            self._terms.append(differences[:, :, 0])
            differences = np.diff(differences, axis=2)

    def moves(self) -> Flags:
        """Which are more than a point."""
        return np.asarray(self._steps.any(axis=(0, 2)))

    def errors(self, dim: int) -> Floats:
        """How far a cubic would be off. The quartic is closer."""
        errors: Floats = np.sqrt(dot(self._terms[4][:dim], self._terms[4][:dim])) / 24
        return errors

    def sags(self) -> Floats:
        """How far each would stray from its chord, if it bent all along as where it bends most."""
        squares = dot(self._steps, self._steps)
        behind, ahead = squares[:, :-1], squares[:, 1:]
        both = dot(self._steps[:, :, :-1], self._steps[:, :, 1:])
        # Squares of the second difference, and of the distance between a point's neighbours.
        change, across = behind + ahead - 2 * both, behind + ahead + 2 * both
        # A change of speed is no bend, unless the curve may come to a halt and turn back.
        sideways = change - (ahead - behind) ** 2 / (across + np.finfo(float).tiny)
        bends = np.where(9 * change > across, change, sideways).max(axis=1)
        sags: Floats = 2 * _UNEVENNESS * np.sqrt(np.maximum(bends, 0))
        return sags

    def at(self, sizes: Ints, along: Floats) -> Floats:
        """``(channels, samples)``: this many on each quartic, this far along it."""
        factors = [(4 * along - order) / (order + 1) for order in range(4)]
        points = np.empty((len(self._steps), len(along)))
        for channel, out in enumerate(points):
            out[:] = self._terms[4][channel].T.ravel().repeat(sizes)
            for term, factor in zip(self._terms[3::-1], factors[::-1], strict=True):
                out *= factor
                out += term[channel].T.ravel().repeat(sizes)
        return points
