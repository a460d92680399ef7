"""The plan for a polygon mesh, with any loose edges and points."""

import numpy as np

from ..arrays import Flags, Floats, coordinates_first, flags_at
from ..cage.prepared import Creases, PreparedCage
from ..methods import effective, method_for
from ..settings import Settings
from ..topology.mesh_split import MeshSplit
from .keep_size import Shapes, closed_surfaces, flat_curves
from .plan import DirectPlan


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
        self._prepared = self._prepared_at(points)
        self._refiner = method_for(settings).for_mesh(split, self._prepared)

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
        return self._prepared.pinned

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return self._prepared.creases.same_as(self._prepared_at(points).creases)

    def _prepared_at(self, points: Floats) -> PreparedCage:
        cage = coordinates_first(points)
        return PreparedCage.of(self.split.mesh, cage, self._given, self._settings)
