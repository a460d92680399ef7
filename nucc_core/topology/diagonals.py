"""Choosing where to cut a concave polygon in two. Points in its plane are complex numbers."""

import numpy as np

from ..arrays import Flags, Floats, Values, dot, norm

# The cut starts at about this many of the vertices, which bounds the work on a long outline.
_TRIES = 12
# The tips of a triangle or a quad on a boundary would be pinned, so such a piece is a last resort.
_FEWEST_UNPINNED, _LAST_RESORT = 5, 0.01
# A cut must pass the rest of the outline at more than this share of its length.
_GRAZING = 1e-3
# Angles and worths are rounded to this many digits, so that rounding errors do not break a tie.
_DIGITS = 4
_TINY = 1e-300


def best_diagonal(
    outline: Floats, normal: Floats, is_vertex: Flags, on_boundary: bool
) -> tuple[int, int] | None:
    """Two places in a ``(3, n)`` outline, both vertices, the lower first; None if no cut fits.

    The best is short, meets the outline at wide angles, and leaves two large pieces.
    """
    points, places = _flattened(outline, normal), np.flatnonzero(is_vertex)
    at, count = points[places], len(places)
    ahead, behind = np.roll(points, -1)[places] - at, np.roll(points, 1)[places] - at
    angles = _angle(ahead, behind)
    inward = np.flatnonzero(
        _angle(np.roll(at, -1) - at, np.roll(at, 1) - at).round(_DIGITS) > np.pi
    )
    starts = inward if len(inward) else np.arange(count)
    starts = starts[:: max(1, len(starts) // _TRIES), None]

    # One row for each start, and one column for each end.
    diagonals = at - at[starts]
    here, there = _angle(ahead[starts], diagonals), _angle(ahead, -diagonals)
    narrowest = np.minimum.reduce([here, angles[starts] - here, there, angles - there])
    steps = abs(np.arange(count) - starts)
    sides = np.minimum(steps, count - steps) + 1
    worths = (
        narrowest.clip(0, np.pi / 2) * np.sqrt(sides) * (sides >= 3) / (abs(diagonals) + _GRAZING)
    )
    if on_boundary:
        worths[sides < _FEWEST_UNPINNED] *= _LAST_RESORT
    worths = worths.round(_DIGITS)
    for index in np.argsort(-worths, axis=None, kind="stable")[: np.count_nonzero(worths)]:
        row, column = divmod(index, count)
        start, end = sorted(places[[starts[row, 0], column]].tolist())
        if _is_clear(points, start, end):
            return start, end
    return None


def _flattened(outline: Floats, normal: Floats) -> Values:
    """Counter-clockwise, and within 1 of the first point."""
    spokes = outline - outline[:, :1]
    x = spokes[:, norm(spokes).argmax(), None]
    flat: Values = dot(spokes, x) + 1j * dot(spokes, np.cross(normal[:, None], x, axis=0))
    flat /= abs(flat).max() + _TINY
    return flat


def _angle(start: Values, end: Values) -> Floats:
    """Counter-clockwise from one direction to the other."""
    angles: Floats = np.angle(end * start.conj()) % (2 * np.pi)
    return angles


def _is_clear(points: Values, start: int, end: int) -> bool:
    """Whether no edge of the outline crosses or grazes the diagonal between its ends."""
    # Seen so that the diagonal runs from 0 to 1.
    a = (points - points[start]) / (points[end] - points[start])
    b = np.roll(a, -1)
    low, high = np.minimum(a.imag, b.imag), np.maximum(a.imag, b.imag)
    meets = (low <= _GRAZING) & (high >= -_GRAZING)
    meets[[start - 1, start, end - 1, end]] = False
    crossings = a.real + np.minimum(abs(a.imag) / (high - low + _TINY), 1) * (b.real - a.real)
    return not (meets & (crossings > 0) & (crossings < 1)).any()
