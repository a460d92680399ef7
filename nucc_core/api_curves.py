"""The public functions for curves: check the arguments, make a plan, run it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats, Ints
from .cage.bends import repeat_first_point
from .checks import as_curves, as_flags, as_index_flags, as_points
from .methods.auto import resolved
from .plans.plan import refined_points
from .plans.polylines import PolylinePlan
from .settings import Method, Settings, Spacing, check_flag
from .topology.polylines import PolylineEdges, Polylines, PolylineSplit


def refine_curve(
    points: ArrayLike,
    levels: int = 2,
    *,
    closed: bool = False,
    corners: Iterable[int] = (),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
) -> Floats:
    """Smooth a polyline: ``(n, dim)`` points give ``(m, dim)``.

    ``m`` is ``(n - 1) * 2**levels + 1``, or ``n * 2**levels`` if closed, and output
    ``i * 2**levels`` belongs to input ``i``. Open ends and ``corners`` do not move. If a closed
    curve repeats its first point at the end, the repeat is ignored.

    >>> refine_curve([(1, 1), (-1, 1), (-1, -1), (1, -1)], 1, closed=True)[0].round(3).tolist()
    [0.923, 0.923]
    """
    settings = Settings(
        levels, epsilon, method, spacing, roundness, corner_angle, keep_size, max_points
    )
    cage = as_points("points", points, "n", "dim")
    lines = Polylines(np.array([len(cage)]), np.array([check_flag("closed", closed)]))
    return _refine_lines(lines, cage, as_index_flags("corners", corners, len(cage)), settings)[0]


def refine_curves(
    curves: Iterable[ArrayLike],
    levels: int = 2,
    *,
    closed: bool | Sequence[bool] = False,
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
) -> list[Floats]:
    """`refine_curve` on many curves of any lengths, in one batch.

    ``closed`` is one flag for all, or one for each curve.

    >>> [len(curve) for curve in refine_curves([[(0, 0), (1, 1)], [(0, 0), (1, 1), (2, 0)]])]
    [5, 9]
    """
    settings = Settings(
        levels, epsilon, method, spacing, roundness, corner_angle, keep_size, max_points
    )
    cage, sizes = as_curves("curves", curves)
    lines = Polylines(sizes, as_flags("closed", closed, len(sizes)))
    refined, starts = _refine_lines(lines, cage, np.zeros(len(cage), dtype=bool), settings)
    return [refined[start:end] for start, end in pairwise(starts.tolist())]


def _refine_lines(
    lines: Polylines, cage: Floats, corners: Flags, settings: Settings
) -> tuple[Floats, Ints]:
    """The refined points, and where each curve starts among them."""
    settings = resolved(settings)
    if settings.levels == 0:
        return cage.copy(), lines.starts
    seams = lines.cyclic & repeat_first_point(lines, cage.T)
    edges = PolylineEdges.of(lines, np.ones(len(cage), dtype=bool), seams)
    settings.check_size(edges.point_count)
    split = PolylineSplit(lines, edges, settings.levels)
    plan = PolylinePlan(split, cage, corners, settings)
    return refined_points(plan, cage, settings, depth=4), split.result().starts
