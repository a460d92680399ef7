"""Samples that are as dense as a tolerance asks for, for any method.

The method is run at one level, and each four of its pieces are read as a quartic. That follows the
smooth curve closely, and says how much it bends, so each quartic can have its own count of samples.
"""

import math

import numpy as np

from ...arrays import Floats, Ints, dot, norm, starts_of
from ...blocks import cached_rows, for_blocks
from ...errors import TooLargeError
from ...settings import Settings
from .network import Network
from .samples import Samples, smooth_tables
from .spans import Spans

# Shape's curvature jumps in the middle of an edge, so no quartic may be longer than half of one.
# A few edges start at a level that seldom needs raising, so a batch equals its curves one by one.
_FIRST_LEVEL, _AMPLE_LEVEL, _FEW_EDGES = 3, 5, 1000
# The quartics' distance from the smooth curve, over their fourth difference. On random walks with
# hairpins it was 0.15 at most, and usually a tenth of that.
_QUARTIC_ERROR = 0.15
# The part of the tolerance that the quartics may use up: in a small job, and in a large one.
_RESERVES = 0.015, 0.25
# A job is small if this many samples are ample for it.
_AMPLE_TOTAL = 200_000
# Samples to each chord that the tolerance allows, in a large job and in a small one. More of them
# let longer chords be found. A cubic spans many chords.
_DENSITIES = {"poly": (4, 24), "bezier": (2.5, 8)}
# A quartic bends about this much more at its ends than where its bend is measured.
_UNEVENNESS = 1.2


def samples_within(
    network: Network, settings: Settings, tolerances: Floats, values: Floats
) -> Samples:
    """Enough for each edge's tolerance, and for its ``(channels, edges, 2)`` values."""
    level = _AMPLE_LEVEL if len(tolerances) <= _FEW_EDGES else _FIRST_LEVEL
    while True:
        tables, notes = smooth_tables(network, settings, level)
        if len(values):
            along = np.linspace(0, 1, 1 + (1 << level))[:, None]
            tails, heads = values[:, None, :, 0], values[:, None, :, 1]
            tables[0] = np.concatenate([tables[0], tails + along * (heads - tails)])
        sags, errors, lengths = np.max([_measures(table) for table in tables], axis=0) / tolerances
        chords = np.sqrt(sags)
        _check_size(chords, tolerances, network, settings)
        if settings.keep_size:
            # It gives the size to the level's own polygon, which lies this far inside the curve.
            errors += sags / 24
        reserve = _RESERVES[len(tolerances) << level > _AMPLE_TOTAL]
        if errors.max() <= reserve:
            break
        level += math.ceil(math.log(errors.max() / reserve, 8))
        if len(tolerances) << level > 2 * max(settings.max_points, Settings.max_points):
            raise too_fine(settings, "needs too many points to follow the curve")

    density = np.clip(_AMPLE_TOTAL / (chords.sum() + 1), *_DENSITIES[settings.output])
    # ``(edges, quartics)`` from here on. One that is a mere point needs a sample only at a stop.
    closes, is_needed = network.closes, (lengths.T > 0) | settings.weld
    is_needed[closes, -1] = is_needed[np.roll(closes, 1), 0] = True
    counts = np.maximum(np.ceil(density * chords.T).astype(np.intp), is_needed)
    sizes = counts.copy()
    sizes[closes, -1] += 1
    starts = starts_of(sizes.sum(axis=1))
    shares, tracks = np.empty(starts[-1]), [np.empty((len(t), starts[-1])) for t in tables]

    def sample(block: slice) -> None:
        rows, own = slice(starts[block.start], starts[block.stop]), sizes[block].ravel()
        along = Spans(0 * own, own).samples() / counts[block].ravel().repeat(own)
        quartic = np.arange(len(own)) % counts.shape[1]
        shares[rows] = (quartic.repeat(own) + along) / counts.shape[1]
        for track, table in zip(tracks, tables, strict=True):
            track[:, rows] = _points(table[..., block], own, along)

    for_blocks(sample, len(sizes), 2 * tracks[0].nbytes // len(sizes))
    edges = Spans(starts[:-1], starts[1:] - closes)
    for track, table in zip(tracks, tables, strict=True):
        track[:, edges.ends[closes]] = table[:, -1, closes]
    allowed = tolerances * (1 - max(errors.max(), _RESERVES[0]) - density**-2)
    return Samples(network, edges, shares, tracks, allowed.repeat(np.diff(starts)), notes)


def too_fine(settings: Settings, problem: str) -> TooLargeError:
    """The error for a tolerance, perhaps the one that Béziers choose, that cannot be kept."""
    cause = f"`tolerance={settings.tolerance:g}`" if settings.tolerance else "`output='bezier'`"
    return TooLargeError(f"{cause} {problem}. Raise `tolerance`, or `max_points`")


def _check_size(chords: Floats, tolerances: Floats, network: Network, settings: Settings) -> None:
    """Refuse, from the number of chords that each quartic needs, what cannot fit."""
    limit, uses = settings.max_points, network.uses.edges
    if settings.output == "bezier":
        # They have few knots, but are fitted to as many samples as a polyline is.
        limit = max(limit, Settings.max_points) // 4
    # A bend that needs less than a chord or two may be too small to need any.
    fewest = np.maximum(chords.sum(axis=0) / _UNEVENNESS - 2, 0)[uses].sum()
    if fewest > limit:
        problem = f"would take some {fewest:.2g} points, above the limit of {limit:,}"
        raise too_fine(settings, problem)
    if tolerances.min() < 64 * np.finfo(float).eps * abs(network.poses).max():
        raise too_fine(settings, "is finer than the precision of the coordinates")


def _differences(table: Floats) -> list[Floats]:
    """Those of the orders 1 to 4 within each quartic: ``(channels, quartics, 4 to 1, edges)``."""
    differences = [np.diff(table, axis=1).reshape(len(table), -1, 4, table.shape[2])]
    for _ in range(3):
        differences.append(np.diff(differences[-1], axis=2))
    return differences


def _measures(table: Floats) -> Floats:
    """``(3, quartics, edges)``: sags, errors and lengths.

    A sag is how far a quartic would stray from its chord if it bent all along as it does at most.
    """
    measures = np.empty((3, table.shape[1] // 4, table.shape[2]))
    for block in cached_rows(table.T):
        steps, changes, _, fourth = _differences(table[..., block])
        across = steps[:, :, :-1] + steps[:, :, 1:]
        change, width = dot(changes, changes), dot(across, across) + np.finfo(float).tiny
        # A change of speed is no bend, unless the curve may come to a halt and turn back.
        sideways = change - (9 * change <= width) * dot(changes, across) ** 2 / width
        measures[0, :, block] = 2 * _UNEVENNESS * np.sqrt(sideways.max(axis=1).clip(0))
        measures[1, :, block] = _QUARTIC_ERROR * norm(fourth[:, :, 0])
        measures[2, :, block] = norm(steps).sum(axis=1)
    return measures


def _points(table: Floats, sizes: Ints, along: Floats) -> Floats:
    """``(channels, samples)``: this many on each quartic, this far along it. By Newton's form."""
    terms = [table[:, :-1:4], *(each[:, :, 0] for each in _differences(table))]
    *lower, points = (
        term.swapaxes(1, 2).reshape(len(table), -1).repeat(sizes, 1) for term in terms
    )
    for order in (3, 2, 1, 0):
        points *= (4 * along - order) / (order + 1)
        points += lower[order]
    return points
