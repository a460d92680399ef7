"""A raster of heights, beside SciPy's quickest bicubic spline; and Weld across tiles."""

from functools import partial
from types import ModuleType

import bpy
import numpy as np
from scipy.interpolate import RectBivariateSpline

from examples import shapes
from tools import scene

from .timing import Run, median_seconds, print_table

_SIDE, _TILES, _TILE_QUADS = 1000, 6, 32


def _spline(heights: np.ndarray) -> np.ndarray:
    old, new = np.arange(_SIDE), np.arange(4 * _SIDE - 3) / 4
    return RectBivariateSpline(old, old, heights)(new, new)


def _tiles(nucc: ModuleType, weld: bool) -> Run:
    bpy.ops.wm.read_homefile(use_empty=True)
    land, tiles = shapes.hills(_TILES * _TILE_QUADS + 1), []
    for i, j in _TILE_QUADS * np.array(list(np.ndindex(_TILES, _TILES))):
        tile = land[i : i + _TILE_QUADS + 1, j : j + _TILE_QUADS + 1]
        tiles.append(scene.add_mesh(*shapes.grid_mesh(tile)))
        tiles[-1].data.shade_smooth()
    return partial(nucc.refine_object, tiles, weld=weld)


def report(nucc: ModuleType) -> None:
    """Print the table."""
    heights = shapes.hills(_SIDE)[..., 2]
    contests = {
        f"{_SIDE:,} × {_SIDE:,} heights | `RectBivariateSpline`": (
            lambda: partial(nucc.refine_grid, heights),
            lambda: partial(_spline, heights),
        ),
        f"{_TILES**2} smooth tiles of {_TILE_QUADS} × {_TILE_QUADS} quads, Weld | without Weld": (
            partial(_tiles, nucc, True),
            partial(_tiles, nucc, False),
        ),
    }
    rows = []
    for name, contenders in contests.items():
        ours, peer = median_seconds(*contenders, repeats=3)
        rows.append([*name.split(" | "), f"{ours:.2f}", f"{peer:.2f}", f"{ours / peer:.2f}"])
    print_table("Terrain, level 2", ["job", "beside", "ours, s", "that, s", "ratio"], rows)
