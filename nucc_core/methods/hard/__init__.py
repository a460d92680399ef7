"""Hard Surface: rounds off machined parts, and leaves their flats and edges alone.

How many points it makes depends on the shape, so it has no tables that serve other positions, and
is run as a `Part`. In the order of the work:

- `ears` and `facets` make triangles, and close cracks.
- `sections`, `straights`, `fits` and `revolved` find the `surface`: creases, planes and rounds.
- `needs`, `rounds` and `flips` halve the edges of its `skin` that lift, and
  `crossings` checks the walls.
- `polygons` gives quads and n-gons back.
"""

from typing import NoReturn

from ...errors import InputError
from .part import Marks, Part, Shades, sharp_edges_and_normals

SETTINGS = frozenset({"tolerance"})
NO_FACES = (
    "`method='hard'` takes only meshes with faces; to keep the points of a curve or a grid "
    "and round its arcs, use `method='through'` with `roundness=1`"
)


def for_curves(*_: object) -> NoReturn:
    """See `MethodModule`. Only faces show what is a flat and what a facet."""
    raise InputError(NO_FACES)


for_mesh = for_uvs = for_curves
