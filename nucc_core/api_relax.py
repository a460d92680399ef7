"""The public functions for Relax: check the arguments, and take the noise out."""

import math
from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from .api_grids import as_grid
from .arrays import Floats, coordinates_first
from .checks import as_flags, as_points
from .edit import Relaxing, relax_lines, relax_raster, relax_surface
from .settings import check_flag
from .topology.lattice import Lattice
from .topology.polylines import Polylines


def relax_curve(
    points: ArrayLike,
    passes: int = Relaxing.passes,
    *,
    closed: bool = False,
    even: bool = False,
    corner_angle: float = math.pi,
    heights_only: bool = False,
) -> Floats:
    """Take the noise out of a polyline and keep its size: ``(n, dim)`` points give as many.

    Open ends stay, and so do bends of more than ``corner_angle``. ``even`` then spaces the points
    evenly between those. With ``heights_only``, only the last coordinate changes.

    >>> zigzag = [(x, x % 2) for x in range(101)]
    >>> relax_curve(zigzag)[50].round(2).tolist()
    [50.0, 0.5]
    """
    how = Relaxing(passes, even, heights_only, corner_angle)
    given = as_points("points", points, "n", "dim")
    lines = Polylines(np.array([len(given)]), np.array([check_flag("closed", closed)]))
    relaxed = relax_lines(lines, given, np.ones(len(given), dtype=bool), how)
    return np.array(given if relaxed is None else relaxed, order="C")


def relax_grid(
    points: ArrayLike,
    passes: int = Relaxing.passes,
    *,
    closed: bool | Sequence[bool] = (False, False),
    heights_only: bool = False,
) -> Floats:
    """Take the noise out of ``(nu, nv, dim)`` points, or out of ``(nu, nv)`` heights.

    Among heights, NaN or a mask means no data. Boundaries stay, and so do the rims of holes.

    >>> relax_grid(np.indices((21, 21)).sum(axis=0) % 2)[10, 10].round(2).tolist()
    0.5
    """
    how, wraps = Relaxing(passes, heights_only=heights_only), as_flags("closed", closed, 2)
    given = as_grid(points)
    lattice = Lattice.of(given.shape[:2], wraps)
    if given.ndim == 2:
        heights = relax_raster(given, wraps, how.rounds)
        masks = np.ma.masked_invalid if isinstance(points, np.ma.MaskedArray) else np.asarray
        return cast(Floats, masks(heights))
    dim = given.shape[2]
    if dim == 1 or (dim != 3 and not heights_only):
        # Only in space has a surface a normal. Other coordinates are each relaxed as heights are.
        return np.dstack([relax_raster(given[..., axis], wraps, how.rounds) for axis in range(dim)])
    mesh = lattice.mesh()
    held, flat = mesh.vertex_face_counts < 4, coordinates_first(given.reshape(-1, dim))
    return np.ascontiguousarray(relax_surface(mesh, flat, ~held, held, how).T).reshape(given.shape)
