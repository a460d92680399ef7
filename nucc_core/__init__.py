"""Non-uniform corner cutting, in NumPy alone.

After B. Jeong, H. Yang and J. Yoon, "A non-uniform corner-cutting subdivision scheme with an
improved accuracy".
"""

from .api_curves import fit_bezier, refine_curve, refine_curves
from .api_grids import refine_grid
from .api_meshes import RefinedMesh, refine_mesh
from .api_relax import relax_curve, relax_grid
from .errors import InputError, KeepSizeWarning, TooLargeError
from .methods import RefinedValues, refine_values
from .settings import Method, Output, Settings, Spacing, check_flag

__all__ = [
    "InputError",
    "KeepSizeWarning",
    "RefinedMesh",
    "RefinedValues",
    "TooLargeError",
    "fit_bezier",
    "refine_curve",
    "refine_curves",
    "refine_grid",
    "refine_mesh",
    "refine_values",
    "relax_curve",
    "relax_grid",
]
