"""The plan for a polygon mesh, with any loose edges and points."""

import numpy as np

from ..arrays import Flags, Floats, flags_at
from ..methods import effective, method_named
from ..settings import Settings
from ..topology.creases import Creases, with_hard_edges
from ..topology.features import find_features
from ..topology.mesh_split import MeshSplit
from .plan import DirectPlan, coordinates_first
from .sizes import Shapes, closed_surfaces, flat_curves


class MeshPlan(DirectPlan):
    """Finds what is to stay sharp, and leaves the rest to the method."""

    def __init__(
        self, split: MeshSplit, points: Floats, creases: Creases, settings: Settings
    ) -> None:
        self.split, self.point_count, self._settings = split, split.point_count, effective(settings)
        mesh = split.mesh
        # What is not split holds its vertices, and ends the chains that reach them.
        held = flags_at(mesh.edges[~split.split_edges], mesh.vertex_count)
        self._given = Creases(creases.edges, np.maximum(creases.vertices, held))
        self.creases = self._creases_at(points)
        """Those given, and those that the settings find."""
        self._refiner = method_named(settings.method).for_mesh(split, self.creases)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `DirectPlan.place`."""
        self._refiner.place(out, cage, settings, moved)

    def shapes(self, cage: Floats) -> list[Shapes]:
        """See `DirectPlan.shapes`."""
        split, mesh = self.split, self.split.mesh
        loose = mesh.loose_edges & split.split_edges
        junctions = flags_at(mesh.edges[~loose], mesh.vertex_count)
        curves = flat_curves(cage, mesh.edges[loose], split.edge_rows[:, loose], junctions)
        return [curves, closed_surfaces(cage, split)] if split.split_faces.any() else [curves]

    def pinned(self) -> Flags:
        """See `DirectPlan.pinned`."""
        return find_features(self.split.mesh, self.creases).vertices

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return self.creases.same_as(self._creases_at(points))

    def _creases_at(self, points: Floats) -> Creases:
        cage = coordinates_first(points)
        return with_hard_edges(self._given, self.split.mesh, cage, self._settings)
