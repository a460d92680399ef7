"""The tools that work on the points that are there, or on a selection: Relax, Set Flow, Subdivide."""

from .api_relax import relax_curve, relax_grid
from .flow import set_flow
from .patch import Selection
from .pattern import Pattern
from .relax import Relaxing, carried_handles, relax_lines, relax_selection
from .subdivide import Subdivision
