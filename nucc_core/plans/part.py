"""A mesh that is refined as part of another: its joined self, or itself and its mirror image."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..settings import Settings
from ..topology.mesh_split import MeshSplit
from .plan import Plan, Refinement, coordinates_first


@dataclass(eq=False, kw_only=True)
class _PartRefinement(Refinement):
    whole: Refinement

    def copy(self) -> Self:
        """See `Refinement.copy`. Only the whole's points are ever used up."""
        return replace(self, whole=self.whole.copy())


class PartPlan(Plan):
    """Leaves the work to the plan of the whole, and takes its own points from the result."""

    def __init__(self, split: MeshSplit, whole: Plan) -> None:
        self.point_count, self._whole = split.point_count, whole

    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """See `Plan.refine`."""
        before = spare.whole if isinstance(spare, _PartRefinement) else None
        whole = self._whole.refine(self._whole_cage(points), settings, before)
        cage, part = coordinates_first(points), self._part_of(whole)
        return _PartRefinement(cage, settings, part, whole.notes, whole=whole)

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return self._whole.suits(self._whole_cage(points))

    def _whole_cage(self, points: Floats) -> Floats:
        return points

    @abstractmethod
    def _part_of(self, whole: Refinement) -> Floats:
        """The part's ``(m, dim)`` points, in an array of their own."""


def rows_in(whole: MeshSplit, part: MeshSplit, vertices: Ints, edges: Ints) -> Ints:
    """For each point of the split part, its row in the split whole.

    Given what the part's vertices and edges are in the whole. Its faces come first there.
    """
    rows = np.empty(part.point_count, dtype=np.intp)
    rows[part.patch_rows] = whole.patch_rows[..., : len(part.surface.next)]
    along = whole.edge_rows[:, edges]
    same_way = (whole.mesh.edges[edges] == vertices[part.mesh.edges]).any(axis=1)
    along = np.where(same_way, along, along[::-1])
    rows[part.edge_rows[:, part.split_edges]] = along[:, part.split_edges]
    rows[: len(vertices)] = vertices
    return rows
