"""What its points decide of a curve: where it bends sharply, and whether it closes."""

import numpy as np

from ..arrays import Flags, Floats, Ints, angle_between, dot, flags_at
from ..constants import ANGLE_MARGIN, SEAM_GAP
from ..topology.chains import link_chains
from ..topology.polylines import Polylines


def is_beyond(angles: Floats, limit: float) -> Flags:
    """Which angles are greater than the limit."""
    return angles > limit + ANGLE_MARGIN


def sharp_bends(edges: Ints, points: Floats, limit: float) -> Flags:
    """The points, of ``(dim, n)``, where a chain bends by more than the angle."""
    count = points.shape[1]
    if limit >= np.pi:
        return np.zeros(count, dtype=bool)
    point = edges.ravel()
    before, after = point[link_chains(edges, np.zeros(count, dtype=bool))], edges[:, ::-1].ravel()
    here = points[:, point].astype(np.float64)
    sharp = is_beyond(angle_between(here - points[:, before], points[:, after] - here), limit)
    return flags_at(point[sharp], count)


def repeat_first_point(lines: Polylines, points: Floats) -> Flags:
    """The curves, of ``(dim, n)`` points, that close by returning to their first point."""
    # With fewer points than these, the last is a real one, or the curve only turns back.
    repeats = lines.sizes >= np.where(lines.cyclic, 3, 4)
    first, last = lines.starts[:-1][repeats], lines.starts[1:][repeats] - 1
    gap, edge = points[:, last] - points[:, first], points[:, first + 1] - points[:, first]
    repeats[repeats] = dot(gap, gap) <= SEAM_GAP**2 * dot(edge, edge)
    return repeats
