"""The tools that keep the points that are there: Relax, Set Flow, and Subdivide on a selection."""

from .averaging import relax_raster
from .flow import set_flow
from .patch import Selection
from .pattern import Pattern
from .relax import Relaxing, carried_handles, relax_lines, relax_selection, relax_surface
from .subdivide import Subdivision
