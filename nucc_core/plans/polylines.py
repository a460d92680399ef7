"""The plan for a batch of polylines."""

import numpy as np

from ..arrays import Flags, Floats, flags_at
from ..cage.bends import sharp_bends
from ..methods import method_named
from ..methods.interface import Curves
from ..settings import Settings
from ..topology.polylines import PolylineSplit
from .keep_size import Shapes, flat_curves
from .plan import DirectPlan


class PolylinePlan(DirectPlan):
    """Refines each run of selected points as a curve of its own. The rest does not move."""

    def __init__(
        self, split: PolylineSplit, points: Floats, corners: Flags, settings: Settings
    ) -> None:
        self.split, self.point_count = split, split.point_count
        same_point = split.edges.same_point
        self._edges = same_point[split.edges.pairs]
        self._corner_angle = settings.corner_angle
        self._bends = self._bends_of(points)

        pinned = self._bends | flags_at(same_point[corners], len(points))
        # A closed curve of two points has no inside to turn round: it stays a straight line.
        there_and_back = (self._edges[:-1] == self._edges[1:, ::-1]).all(axis=1)
        pinned[self._edges[:-1][there_and_back]] = True
        self._pinned = pinned
        curves = Curves(self._edges, pinned, split.edge_rows, split.levels)
        self._refiner = method_named(settings.method).for_curves(curves)
        valences = np.bincount(self._edges.ravel(), minlength=len(points))
        self._still = np.flatnonzero((pinned | (valences != 2))[same_point])
        self._repeats = np.flatnonzero(same_point != np.arange(len(points)))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `DirectPlan.place`."""
        rows = self.split.point_rows
        self._refiner.place(out, cage, settings, moved)
        out[rows[self._still]] = cage.T[self._still]
        out[rows[self._repeats]] = out[rows[self.split.edges.same_point[self._repeats]]]

    def shapes(self, cage: Floats) -> list[Shapes]:
        """See `DirectPlan.shapes`."""
        no_junctions = np.zeros(cage.shape[1], dtype=bool)
        return [flat_curves(cage, self._edges, self.split.edge_rows, no_junctions)]

    def pinned(self) -> Flags:
        """See `DirectPlan.pinned`."""
        return self._pinned

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return np.array_equal(self._bends, self._bends_of(points))

    def _bends_of(self, points: Floats) -> Flags:
        return sharp_bends(self._edges, points.T, self._corner_angle)
