"""The plan for a polygon mesh, with any loose edges and points."""

import numpy as np

from ..arrays import Floats, Flags, flags_at
from ..curves.chains import Chains
from ..rules.scheme import Scheme
from ..surfaces.grids import Grids
from ..surfaces.patches import Patches
from ..topology.features import Marks, find_features
from ..topology.mesh_split import MeshSplit
from ..topology.tiles import grid_faces
from .plan import Plan, coordinates_first
from .sizes import Shapes, closed_surfaces, flat_rings


class MeshPlan(Plan):
    """Sends grids to the tensor product, other islands to the patches, sharp edges to chains."""

    def __init__(self, split: MeshSplit, points: Floats, creased: Marks, angle: float) -> None:
        """``angle`` is the corner angle."""
        self.split, self.point_count = split, split.point_count
        self._corner_angle = angle
        mesh, surface = split.mesh, split.surface
        # What is not split holds its vertices, and ends the chains that reach them.
        held = flags_at(mesh.edges[~split.split_edges], mesh.vertex_count)
        self._creased = Marks(creased.edges, creased.vertices | held)
        self._features = features = self._features_of(points)

        sharp = features.edges & split.split_edges
        self._chains = Chains(
            mesh.edges[sharp], features.vertices, split.edge_rows[:, sharp], split.levels
        )
        self._still = features.vertices | ~flags_at(mesh.edges, mesh.vertex_count)
        is_grid = grid_faces(surface, features)
        self._surfaces: list[Grids | Patches] = []
        if is_grid.any():
            self._surfaces.append(Grids(split, is_grid))
        if not is_grid.all():
            self._surfaces.append(Patches(split, ~is_grid, features))

    def place(self, out: Floats, cage: Floats, scheme: Scheme, moved: Flags) -> None:
        """See `Plan.place`."""
        for surface in self._surfaces:
            surface.place(out, cage, scheme, moved)
        # Last, so that a boundary is exactly its curve, whichever surfaces meet there.
        self._chains.place(out, cage, scheme, np.ones_like(moved) if self._surfaces else moved)
        out[: len(moved)][self._still] = cage.T[self._still]

    def shapes(self, cage: Floats) -> list[Shapes]:
        """See `Plan.shapes`."""
        split, mesh = self.split, self.split.mesh
        loose = mesh.loose_edges & split.split_edges
        junctions = flags_at(mesh.edges[~loose], mesh.vertex_count)
        rings = flat_rings(cage, mesh.edges[loose], split.edge_rows[:, loose], junctions)
        return [rings, closed_surfaces(cage, split)] if self._surfaces else [rings]

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return self._corner_angle >= np.pi or self._features.same_as(self._features_of(points))

    def _features_of(self, points: Floats) -> Marks:
        cage = coordinates_first(points)
        return find_features(self.split.mesh, cage, self._creased, self._corner_angle)
