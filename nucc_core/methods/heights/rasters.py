"""`grids.Terrain` on a plain array of heights, which needs no tables and is far quicker.

NaN is no data. It spreads through the arithmetic to just the cells that touch it.
"""

import numpy as np

from ...arrays import Floats
from ...blocks import for_blocks
from ..through.rows import fractions
from .cubics import hermite, limited_slopes, nearest_to_zero


def refined_raster(heights: Floats, levels: int) -> Floats:
    """The finer raster."""
    pieces, (rows, columns) = 1 << levels, heights.shape
    out = np.empty(((rows - 1) * pieces + 1, (columns - 1) * pieces + 1))
    padded = np.pad(heights, 2, constant_values=np.nan)

    def refine(cells: slice) -> None:
        band = padded[cells.start : cells.stop + 5]
        _fill(out[cells.start * pieces : cells.stop * pieces + 1], band, pieces)

    for_blocks(refine, rows - 1, out[:pieces].nbytes)
    return out


def _fill(out: Floats, band: Floats, pieces: int) -> None:
    """Refine the heights inside the band's margin of two: along the rows, then down."""
    heights, down, along = band[2:-2, 2:-2], _slopes(band[:, 2:-2]), _slopes(band[2:-2].T).T
    twists = _corners(np.diff(np.diff(band[1:-1, 1:-1], axis=0), axis=1))
    twists = nearest_to_zero(np.fmin.reduce(twists), np.fmax.reduce(twists))
    on_rows, down_from_rows = np.empty((2, len(heights), out.shape[1]))
    _between(on_rows.T, heights.T, along.T, pieces)
    _between(down_from_rows.T, down.T, np.nan_to_num(twists).T, pieces)
    _between(out, on_rows, down_from_rows, pieces)

    corners = _corners(heights)
    lowest, highest = (
        extreme.reduce(corners).repeat(pieces, axis=1) for extreme in (np.fmin, np.fmax)
    )
    for step in range(1, pieces):
        inside = out[step::pieces, :-1]
        np.minimum(np.maximum(inside, lowest, out=inside), highest, out=inside)


def _corners(values: Floats) -> Floats:
    """The four round each cell."""
    return np.stack([values[:-1, :-1], values[1:, :-1], values[:-1, 1:], values[1:, 1:]])


def _slopes(heights: Floats) -> Floats:
    """Down the columns, at all but the two outer rows on each side."""
    rises = np.diff(heights, axis=0)
    slopes = limited_slopes(rises[:-1], rises[1:])
    behind, ahead, own = rises[1:-2], rises[2:-1], slopes[1:-1]
    # Where the data ends, the last edge is a parabola; if that is the only edge, a line.
    starts = np.isnan(behind)
    rise, far = np.where(starts, ahead, behind), np.where(starts, slopes[2:], slopes[:-2])
    return np.where(np.isnan(own), np.where(np.isnan(far), rise, 2 * rise - far), own)


def _between(out: Floats, values: Floats, slopes: Floats, pieces: int) -> None:
    """Write these rows, and the cubics between each and the next."""
    level, slope = hermite(fractions(pieces - 1))
    out[::pieces], rises = values, np.diff(values, axis=0)
    for step in range(1, pieces):
        change = level[-step] * rises
        change += slope[step - 1] * slopes[:-1]
        change -= slope[-step] * slopes[1:]
        np.add(values[:-1], change, out=out[step::pieces])
