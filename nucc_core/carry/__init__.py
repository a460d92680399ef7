"""How attributes, UVs and normals follow a split."""

from .bisection import Bisection
from .halving import HalvingInterpolation, seams
from .interpolation import (
    Domain,
    Interpolation,
    MeshInterpolation,
    PolylineInterpolation,
    interpolate_rotations,
)
from .shading import Shading, as_custom_normals, is_streaked, restates
from .uvs import smoothed_uvs
