"""An object's own space, where it is refined, and the scene's, where a tolerance is measured."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ..nucc_core import Settings
from ..nucc_core.arrays import Floats

# No object counts as smaller than this, so that one of scale 0 has a tolerance that is finite.
_SMALLEST_SCALE = 1e-9


def matrix_of(obj: bpy.types.Object) -> Floats:
    """Into the scene's. ``matrix_world`` lags behind a script, and stands still outside a scene."""
    return np.array(obj.matrix_world if obj.parent or obj.constraints else obj.matrix_basis, float)


def update_matrices(objects: Sequence[bpy.types.Object]) -> None:
    """Call it before `matrix_of`, after a script may have moved what these objects follow."""
    if any(obj.parent or obj.constraints for obj in objects):
        bpy.context.view_layer.update()


def scales_of(obj: bpy.types.Object) -> Floats:
    """How far the object is stretched along each of three directions, the greatest first."""
    return np.linalg.svd(
        np.nan_to_num(matrix_of(obj)[:3, :3], posinf=0, neginf=0), compute_uv=False
    )


def in_own_space(settings: Settings, objects: Sequence[bpy.types.Object]) -> Settings:
    """With a tolerance for the data that these objects share, which holds for each of them."""
    if not settings.tolerance:
        return settings
    # Turning an object must not change its result, as the rounding of its matrix would.
    scale = float(f"{max(scales_of(obj)[0] for obj in objects):.6g}")
    return replace(settings, tolerance=settings.tolerance / max(scale, _SMALLEST_SCALE))
