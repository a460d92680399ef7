"""Heights Only: the last coordinate is smoothed as a function of the others, which stay linear.

It is no method of its own, but takes the place of the chosen one, and keeps every old height.
Only on grids do Fair and Per Axis use their own rules. Its base is Through Points.
"""

import numpy as np

from ...arrays import Flags, Floats, coordinates_first, dot, flags_at
from ...cage.prepared import PreparedCage
from ...settings import Method, Settings
from ...topology.lattice import lattice_faces
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, MethodModule, Refiner
from ..through.rows import Quads, Rows, WithLooseEdges
from .cubics import gradients
from .grids import Charts, Terrain
from .polygons import Polygons

OWN_RULES = ("fair", "axes")
"""The methods that pass near a grid's heights, and not through them."""
# On ground this much flatter no point slides downhill, and the heights' unit is no matter.
_FLATTENING = 2.0**-20


class HeightsOnly:
    """A `MethodModule` that stands in for another."""

    def __init__(self, name: Method, method: MethodModule) -> None:
        self._method, self._has_own_rule = method, name in OWN_RULES
        acting = {"keep_caps", "epsilon"} if self._has_own_rule else {"keep_caps"}
        self.SETTINGS = method.SETTINGS & acting

    def for_curves(self, curves: Curves) -> Refiner:
        """See `MethodModule.for_curves`."""
        return Charts(Rows.of(curves))

    def for_mesh(self, split: MeshSplit, prepared: PreparedCage) -> Refiner:
        """See `MethodModule.for_mesh`."""
        is_grid = lattice_faces(split.surface)
        parts: list[Refiner] = [] if is_grid.all() else [Polygons(split, ~is_grid, prepared)]
        if is_grid.any():
            parts.append(Terrain(Quads.of(split, is_grid, prepared)))
            if self._has_own_rule:
                parts.append(_OwnRule(split, is_grid, self._method.for_mesh(split, prepared)))
        return WithLooseEdges(split, prepared, parts, self.for_curves)

    def for_uvs(self, split: MeshSplit, prepared: PreparedCage) -> Refiner:
        """Seen from above no point slides, so UVs stay linear."""
        return _Linear()


class _OwnRule:
    """Gives the points of grids, once they are in place, the heights of a method's own surface.

    Where a grid is uneven the method's points lie a little aside. Their tangent planes bridge that.
    """

    def __init__(self, split: MeshSplit, faces: Flags, refiner: Refiner) -> None:
        self._refiner, self._edges = refiner, split.result().edges.T
        patches = split.patch_rows.compress(faces[split.surface.corner_faces], axis=-1)
        self._rows = flags_at(patches, split.point_count)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        # Per Axis takes each coordinate by itself anyway, and its epsilon is in their unit.
        scale = 1 if settings.method == "axes" else _FLATTENING
        own, flattened = np.empty(out.shape), np.vstack([cage[:-1], scale * cage[-1]])
        self._refiner.place(own, flattened, settings, np.ones_like(moved))
        points, (tails, heads) = coordinates_first(own), self._edges
        vectors = points.take(heads, axis=1) - points.take(tails, axis=1)
        tilts = gradients(np.tile(vectors, 2), self._edges.ravel(), len(out))[:, self._rows]
        points = points[:, self._rows]
        rises = dot(tilts, out[self._rows, :-1].T - points[:-1])
        # An upright wall has no tangent plane to speak of.
        steepest = abs(vectors[-1]).max() * 2**settings.levels
        out[self._rows, -1] = (points[-1] + rises.clip(-steepest, steepest)) / scale


class _Linear:
    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """``out`` holds the linear UVs already."""
