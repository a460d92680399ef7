"""Choosing where to cut a flat outline in two. Points in its plane are complex numbers."""

import numpy as np

from ....arrays import Flags, Floats, Ints, Values, dot, norm

# An outline with more sides is long: its cuts are also chosen to need few rounds.
MANY_SIDES = 100
# The cut starts at about this many of the vertices, which bounds the work on a long outline.
_TRIES = 12
# The tips of a triangle or a quad on a boundary would be pinned, so such a piece is a last resort.
_FEWEST_UNPINNED, _LAST_RESORT = 5, 0.01
# A cut with this share of another's worth is nearly as good.
_NEARLY = 0.5
# A cut must pass the rest of the outline at more than this share of its length.
_GRAZING = 1e-3
# Angles and worths are rounded to this many digits, so that rounding errors do not break a tie.
_DIGITS = 4
_TINY = 1e-300


def best_diagonals(
    outline: Floats, normal: Floats, is_vertex: Flags, on_boundary: bool
) -> list[Ints]:
    """The best cut that fits a ``(3, n)`` outline, if any: the indices of two of its vertices.

    A comb has no cut but those that take off one tooth. So that it does not need a round for each,
    such a cut comes with the others that are nearly as good.
    """
    points, edges = _flattened(outline, normal), np.arange(len(is_vertex))
    ends, worths = _diagonals(points, np.flatnonzero(is_vertex), on_boundary)
    cuts: list[Ints] = []
    while len(worths):
        start, end = cut = ends[:, 0]
        if (blocks := _blocks(points, edges, cut)).any():
            # The edges that block it nearest to its ends block many others too.
            nearest = abs(points[blocks, None] - points[cut]).argmin(axis=0)
            is_left = ~_blocks(points, edges[blocks][nearest, None], ends).any(axis=0)
        else:
            cuts.append(cut)
            inner, outer = (start <= edges) & (edges <= end), (edges <= start) | (end <= edges)
            cut_off = min(inner, outer, key=np.count_nonzero)
            if is_vertex.sum() <= MANY_SIDES or cut_off.mean() > 1 / _TRIES:
                break
            is_left = ~cut_off[ends].any(axis=0) & (worths >= _NEARLY * worths[0])
        left = np.flatnonzero(is_left)
        left = left[left > 0]
        ends, worths = ends[:, left], worths[left]
    return cuts


def _diagonals(points: Values, places: Ints, on_boundary: bool) -> tuple[Ints, Floats]:
    """``(2, n)`` of the vertices' ``places``, the lower first, and their worths, the best first.

    The best is short, meets the outline at wide angles, and leaves two large pieces.
    """
    at, count = points[places], len(places)
    ahead, behind = np.roll(points, -1)[places] - at, np.roll(points, 1)[places] - at
    angles = _angle(ahead, behind)
    beyond_straight = _angle(np.roll(at, -1) - at, np.roll(at, 1) - at) - np.pi
    inward = np.flatnonzero(beyond_straight.round(_DIGITS) > 0)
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
    ).round(_DIGITS)
    if count > MANY_SIDES:
        # Cutting off one tooth at a time would take as many rounds as there are teeth.
        worths *= (2 * sides / count) ** 2
    if on_boundary:
        worths[sides < _FEWEST_UNPINNED] *= _LAST_RESORT
    order = np.argsort(-worths, axis=None, kind="stable")[: np.count_nonzero(worths)]
    rows, columns = np.divmod(order, count)
    return np.sort([places[starts[rows, 0]], places[columns]], axis=0), worths[rows, columns]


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


def _blocks(points: Values, edges: Ints, ends: Ints) -> Flags:
    """Whether edges of the outline cross or graze diagonals, given as ``(2, ...)`` places."""
    (start, end), heads = ends, (edges + 1) % len(points)
    # Seen so that the diagonal runs from 0 to 1.
    a, b = ((points[at] - points[start]) / (points[end] - points[start]) for at in (edges, heads))
    low, high = np.minimum(a.imag, b.imag), np.maximum(a.imag, b.imag)
    meets = (low <= _GRAZING) & (high >= -_GRAZING)
    meets &= (edges != start) & (edges != end) & (heads != start) & (heads != end)
    crossings = a.real + np.minimum(abs(a.imag) / (high - low + _TINY), 1) * (b.real - a.real)
    blocks: Flags = meets & (crossings > 0) & (crossings < 1)
    return blocks
