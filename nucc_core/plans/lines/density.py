"""Samples that are as dense as a tolerance asks for, for any method.

The method is run at one level and read as `quartics`. They follow the smooth curve closely, and say
how much it bends, so each can have its own count of samples.
"""

import math

import numpy as np

from ...arrays import Flags, Floats, Ints, starts_of
from ...blocks import for_blocks
from ...errors import TooLargeError
from ...settings import Settings
from .network import Network
from .quartics import Measures, points_on
from .samples import Samples, smooth_tables
from .spans import Spans

# Shape's curvature jumps in the middle of an edge, so no quartic may be longer than half of one.
# A few edges start at a level that seldom needs raising, so a batch equals its curves one by one.
_FIRST_LEVEL, _AMPLE_LEVEL, _FEW_EDGES = 3, 5, 1000
# The part of the tolerance that the quartics may err by: in a small job, and in a large one.
_RESERVES = 0.015, 0.25
# A job is small if this many samples are ample for it.
_AMPLE_TOTAL = 200_000
# Samples to each chord that the tolerance allows, in a large job and in a small one. More of them
# let longer chords be found. A cubic spans many chords.
_DENSITIES = {"poly": (4, 24), "bezier": (2.5, 8)}
# A quartic whose chords outnumber this part of the density is *tight*. It gets one sample for each
# chord and keeps them all, which wastes about as little as a search among more would.
_TIGHT = 0.6
# A count of chords from the sag is up to this many times too high.
_OVERCOUNT = 1.2


def samples_within(
    network: Network, settings: Settings, tolerances: Floats, values: Floats
) -> Samples:
    """Enough for each edge's tolerance, and for its ``(channels, edges, 2)`` values."""
    tables, measures, notes = _close_tables(network, settings, tolerances, values)
    # One quartic's error can look small by chance, so each edge reckons with twice its largest.
    spare = 1 - np.maximum(2 * measures.errors.max(axis=1, keepdims=True), _RESERVES[0])
    chords = np.sqrt(measures.sags)
    density = np.clip(_AMPLE_TOTAL / (chords.sum() + 1), *_DENSITIES[settings.output])
    is_tight = (chords > _TIGHT * density) & ~measures.halts
    # Cubics are fitted to the samples, and Weld eases them, so both need more.
    is_tight &= settings.output == "poly" and not settings.weld
    wanted = chords * np.where(is_tight, 1 / np.sqrt(spare), density)
    # A quartic that is a mere point needs a sample only at a stop.
    closes, is_needed = network.closes, measures.has_length | settings.weld
    is_needed[closes, -1] = is_needed[np.roll(closes, 1), 0] = True
    counts = np.maximum(np.ceil(wanted).astype(np.intp), is_needed)
    sizes = counts.copy()
    sizes[closes, -1] += 1

    allowed = (tolerances[:, None] * (spare - density**-2)).repeat(sizes.sum(axis=1))
    kept = is_tight.repeat(sizes.ravel())
    kept[1:] |= kept[:-1]  # A quartic ends at the first sample of the next.
    return Samples(network, *_sampled(tables, counts, sizes, closes), allowed, kept, notes)


def too_fine(settings: Settings, problem: str) -> TooLargeError:
    """The error for a tolerance, perhaps the one that Béziers choose, that cannot be kept."""
    cause = f"`tolerance={settings.tolerance:g}`" if settings.tolerance else "`output='bezier'`"
    return TooLargeError(f"{cause} {problem}. Raise `tolerance`, or `max_points`")


def _close_tables(
    network: Network, settings: Settings, tolerances: Floats, values: Floats
) -> tuple[list[Floats], Measures, tuple[str, ...]]:
    """`smooth_tables` at a level whose quartics are close enough, with measures in tolerances."""
    level = _AMPLE_LEVEL if len(tolerances) <= _FEW_EDGES else _FIRST_LEVEL
    while True:
        tables, notes = smooth_tables(network, settings, level)
        if len(values):
            along = np.linspace(0, 1, 1 + (1 << level))[:, None]
            tails, heads = values[:, None, :, 0], values[:, None, :, 1]
            tables[0] = np.concatenate([tables[0], tails + along * (heads - tails)])
        measures = Measures.of(tables, tolerances)
        _check_size(measures, tolerances, network, settings)
        if settings.keep_size:
            # It gives the size to the level's own polygon, which lies this far inside the curve.
            measures = measures._replace(errors=measures.errors + measures.sags / 24)
        reserve = _RESERVES[len(tolerances) << level > _AMPLE_TOTAL]
        if (error := measures.errors.max()) <= reserve:
            return tables, measures, notes
        level += math.ceil(math.log(error / reserve, 8))
        if len(tolerances) << level > 2 * max(settings.max_points, Settings.max_points):
            raise too_fine(settings, "needs too many points to follow the curve")


def _check_size(
    measures: Measures, tolerances: Floats, network: Network, settings: Settings
) -> None:
    """Refuse, from the number of chords that each quartic needs, what cannot fit."""

    def check(chords: Floats, limit: int) -> None:
        # A bend that needs less than a chord or two may be too small to need any.
        fewest = np.maximum(chords.sum(axis=1) / _OVERCOUNT - 2, 0)[network.uses.edges].sum()
        if fewest > limit:
            problem = f"would take some {fewest:.2g} points, above the limit of {limit:,}"
            raise too_fine(settings, problem)

    # Béziers and halts may give few points, but their samples must fit in memory too.
    chords, roomy = np.sqrt(measures.sags), max(settings.max_points, Settings.max_points)
    if settings.output == "bezier":
        check(chords, roomy // 4)
    else:
        check(chords * ~measures.halts, settings.max_points)
        check(chords, roomy)
    if tolerances.min() < 64 * np.finfo(float).eps * abs(network.poses).max():
        raise too_fine(settings, "is finer than the precision of the coordinates")


def _sampled(
    tables: list[Floats], counts: Ints, sizes: Ints, closes: Flags
) -> tuple[Spans, Floats, list[Floats]]:
    """The edges, shares and tracks of `Samples`.

    Each of the ``(edges, quartics)`` is cut into ``counts`` steps, and has ``sizes`` samples.
    """
    starts = starts_of(sizes.sum(axis=1))
    shares, tracks = np.empty(starts[-1]), [np.empty((len(t), starts[-1])) for t in tables]

    def sample(block: slice) -> None:
        rows, own = slice(starts[block.start], starts[block.stop]), sizes[block].ravel()
        along = Spans(0 * own, own).samples() / counts[block].ravel().repeat(own)
        quartic = np.arange(len(own)) % counts.shape[1]
        shares[rows] = (quartic.repeat(own) + along) / counts.shape[1]
        for track, table in zip(tracks, tables, strict=True):
            track[:, rows] = points_on(table[..., block], own, along)

    for_blocks(sample, len(sizes), 2 * tracks[0].nbytes // len(sizes))
    edges = Spans(starts[:-1], starts[1:] - closes)
    for track, table in zip(tracks, tables, strict=True):
        track[:, edges.ends[closes]] = table[:, -1, closes]
    return edges, shares, tracks
