"""The public functions for curves: check the arguments, make a plan, run it."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats, Ints
from .cage.bends import repeat_first_point
from .checks import as_curves, as_flags, as_index_flags, as_points
from .errors import InputError, KeepSizeWarning
from .plans.lines import Sketch, Tracing, is_traced, trace
from .plans.plan import refined_points
from .plans.polylines import PolylinePlan, for_curves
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
    tolerance: float = Settings.tolerance,
    heights_only: bool = Settings.heights_only,
) -> Floats:
    """Smooth a polyline: ``(n, dim)`` points give ``(m, dim)``.

    ``m`` is ``(n - 1) * 2**levels + 1``, or ``n * 2**levels`` if closed, and output
    ``i * 2**levels`` belongs to input ``i``. Open ends and ``corners`` do not move. If a closed
    curve repeats its first point at the end, the repeat is ignored.

    A ``tolerance`` replaces ``levels``: the result has few points, and stays that near the smooth
    curve. With ``heights_only`` only the last coordinate is smoothed, as a chart's should be.

    >>> refine_curve([(1, 1), (-1, 1), (-1, -1), (1, -1)], 1, closed=True)[0].round(3).tolist()
    [0.923, 0.923]
    """
    settings = Settings(
        levels,
        epsilon,
        method,
        spacing,
        roundness,
        corner_angle,
        keep_size,
        max_points,
        tolerance=tolerance,
        heights_only=heights_only,
    )
    return _refined(_one_line(points, closed, corners), settings)[0]


def refine_curves(
    curves: Iterable[ArrayLike],
    levels: int = 2,
    *,
    closed: bool | Sequence[bool] = False,
    corners: Iterable[Iterable[int]] = (),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
    tolerance: float = Settings.tolerance,
    heights_only: bool = Settings.heights_only,
    weld: bool = Settings.weld,
) -> list[Floats]:
    """`refine_curve` on many curves of any lengths, in one batch.

    ``closed`` is one flag for all, or one for each curve. ``corners`` has a list of indices for
    each curve. With ``weld``, borders that curves share are smoothed once, junctions stay, and
    curves that did not cross do not.

    >>> [len(curve) for curve in refine_curves([[(0, 0), (1, 1)], [(0, 0), (1, 1), (2, 0)]])]
    [5, 9]
    """
    settings = Settings(
        levels,
        epsilon,
        method,
        spacing,
        roundness,
        corner_angle,
        keep_size,
        max_points,
        tolerance=tolerance,
        heights_only=heights_only,
        weld=weld,
    )
    cage, sizes = as_curves("curves", curves)
    lines = Polylines(sizes, as_flags("closed", closed, len(sizes)))
    refined, starts = _refined(_sketch(lines, cage, _corners_of_each(corners, lines)), settings)
    return [refined[start:end] for start, end in pairwise(starts.tolist())]


def fit_bezier(
    points: ArrayLike,
    *,
    closed: bool = False,
    tolerance: float = Settings.tolerance,
    corners: Iterable[int] = (),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
    heights_only: bool = Settings.heights_only,
) -> Floats:
    """The smooth curve of `refine_curve` as a few cubic Béziers: ``(knots, 3, dim)``.

    Each knot is its left handle, its point and its right handle. The handles are aligned, except
    at corners. A ``tolerance`` of 0 stands for a thousandth of the curve's diagonal.

    >>> fit_bezier([(0, 0), (1, 0), (2, 0), (3, 0)])[..., 0].round(3).tolist()
    [[-1.0, 0.0, 1.0], [2.0, 3.0, 4.0]]
    """
    settings = Settings(
        Settings.levels,
        epsilon,
        method,
        spacing,
        roundness,
        corner_angle,
        keep_size,
        max_points,
        tolerance=tolerance,
        heights_only=heights_only,
        output="bezier",
    )
    tracing = _traced(_one_line(points, closed, corners), for_curves(settings), depth=3)
    assert tracing.handles is not None
    left, right = tracing.handles[0]
    return np.stack([left, tracing.poses[0], right], axis=1)


def _one_line(points: ArrayLike, closed: bool, corners: Iterable[int]) -> Sketch:
    cage = as_points("points", points, "n", "dim")
    lines = Polylines(np.array([len(cage)]), np.array([check_flag("closed", closed)]))
    return _sketch(lines, cage, as_index_flags("corners", corners, len(cage)))


def _sketch(lines: Polylines, cage: Floats, corners: Flags) -> Sketch:
    return Sketch(lines, [cage], lines.cyclic & repeat_first_point(lines, cage.T), corners)


def _corners_of_each(corners: Iterable[Iterable[int]], lines: Polylines) -> Flags:
    sizes = lines.sizes.tolist()
    each = list(corners) if isinstance(corners, Iterable) else [corners]
    if not each:
        return np.zeros(sum(sizes), dtype=bool)
    if len(each) != len(sizes) or not all(isinstance(own, Iterable) for own in each):
        raise InputError(
            f"corners must have a list of point indices for each of the {len(sizes)} curves; "
            "pass an empty one for a curve without corners"
        )
    return np.concatenate(
        [as_index_flags(f"corners[{i}]", own, sizes[i]) for i, own in enumerate(each)]
    )


def _refined(sketch: Sketch, settings: Settings) -> tuple[Floats, Ints]:
    """The refined points, and where each curve starts among them."""
    settings, lines, (cage,) = for_curves(settings), sketch.lines, sketch.poses
    if is_traced(settings):
        tracing = _traced(sketch, settings, depth=4)
        return tracing.poses[0], tracing.lines.starts
    if settings.levels == 0:
        return cage.copy(), lines.starts
    edges = PolylineEdges.of(lines, np.ones(len(cage), dtype=bool), sketch.seams)
    settings.check_size(edges.point_count)
    split = PolylineSplit(lines, edges, settings.levels)
    plan = PolylinePlan(split, cage, sketch.corners, settings)
    return refined_points(plan, cage, settings, depth=4), split.result().starts


def _traced(sketch: Sketch, settings: Settings, depth: int) -> Tracing:
    """Trace, and warn the caller, who is ``depth`` calls away, of what was not kept."""
    tracing = trace(sketch, settings)
    for note in tracing.notes:
        warnings.warn(note, KeepSizeWarning, stacklevel=depth)
    return tracing
