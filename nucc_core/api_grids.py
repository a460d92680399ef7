"""The public function for grids: check the arguments, make a plan, run it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats
from .cage.prepared import Creases
from .checks import as_flags, as_numbers, as_points
from .methods import OWN_RULES, refined_raster, resolved
from .plans.meshes import MeshPlan
from .plans.plan import refined_points
from .settings import Method, Settings, Spacing, check_flag
from .topology.lattice import Lattice
from .topology.mesh_split import MeshParts, MeshSplit

# How many cells away a height still bears on the result.
_REACH, _FAIR_REACH = 2, 10


def refine_grid(
    points: ArrayLike,
    levels: int = 2,
    *,
    closed: bool | Sequence[bool] = (False, False),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    heights_only: bool = Settings.heights_only,
    max_points: int = Settings.max_points,
) -> Floats:
    """Refine a sheet, tube or torus: ``(nu, nv, dim)`` points give ``(mu, mv, dim)``.

    Each direction grows as in `refine_curve`, and each boundary is exactly its refined curve.
    A plain ``(nu, nv)`` array is a raster of heights, and gives one. NaN or a mask is no data.

    >>> refine_grid(np.zeros((3, 4, 3)), 2, closed=(False, True)).shape
    (9, 16, 3)
    >>> refine_grid([[0, 4, np.nan], [2, 6, 10]], 1).tolist()[1]
    [1.0, 3.0, 5.0, nan, nan]
    """
    cage = as_grid(points)
    settings = Settings(
        levels,
        epsilon=epsilon,
        method=method,
        spacing=spacing,
        roundness=roundness,
        corner_angle=corner_angle,
        keep_size=keep_size,
        max_points=max_points,
        heights_only=check_flag("heights_only", heights_only) or cage.ndim == 2,
    )
    settings, wraps = resolved(settings), as_flags("closed", closed, 2)
    lattice = Lattice.of(cage.shape[:2], wraps)
    settings.check_size(lattice.point_count)
    if settings.levels == 0:
        refined = cage.copy()
    elif cage.ndim == 3:
        refined = _as_mesh(lattice, cage, None, settings)
    else:
        refined = _as_raster(cage, wraps, settings)
    if cage.ndim == 2 and isinstance(points, np.ma.MaskedArray):
        refined = refined.view(np.ma.MaskedArray)
        refined.mask = np.isnan(refined)
    return refined


def as_grid(points: ArrayLike) -> Floats:
    """``(nu, nv, dim)`` points, or ``(nu, nv)`` heights with NaN for no data."""
    given: Any = list(points) if isinstance(points, Iterator) else points
    with suppress(TypeError, ValueError):  # `as_points` says why.
        given = np.ma.asarray(given)  # type: ignore[no-untyped-call]
        if given.ndim == 2 and given.dtype.kind in "iufO":
            given = given.astype(np.float64).filled(np.nan)
    if not (isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype == np.float64):
        return as_points("points", given, "nu", "nv", "dim")
    as_numbers("points", np.where(np.isnan(given), 0, given))  # Only NaN may be not finite.
    return given


def _as_raster(heights: Floats, closed: Flags, settings: Settings) -> Floats:
    """A closed direction is refined as an open one, with a margin from its far side."""
    pieces, (rows, columns) = 1 << settings.levels, heights.shape
    is_plain = settings.method not in OWN_RULES and settings.corner_angle >= np.pi
    margins = closed * (_REACH if is_plain else _FAIR_REACH)
    heights = np.pad(heights, np.column_stack([margins, margins]), "wrap")
    if is_plain:
        refined = refined_raster(heights, settings.levels)
    else:
        points = np.dstack([*np.indices(heights.shape), np.nan_to_num(heights)])
        lattice = Lattice.of(heights.shape, np.zeros(2, dtype=bool))
        refined = _as_mesh(lattice, points, ~np.isnan(heights), settings)[..., 2]
    i, j = margins * pieces
    return np.ascontiguousarray(refined[i : i + rows * pieces, j : j + columns * pieces])


def _as_mesh(lattice: Lattice, cage: Floats, known: Flags | None, settings: Settings) -> Floats:
    """Refine the quads between the known points. All others give NaN."""
    mesh, cage = lattice.mesh(known), cage.reshape(-1, cage.shape[2])
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    plan = MeshPlan(split, cage, Creases.none(mesh), settings)
    rows = lattice.rows_in(split, known)
    refined = refined_points(plan, cage, settings, depth=4).take(rows, axis=0)
    if known is not None:
        refined[rows < 0] = np.nan
    return refined
