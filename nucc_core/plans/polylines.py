"""The plans for curves, each of whose edges is split into the same number of pieces."""

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at
from ..cage.bends import sharp_bends
from ..errors import InputError
from ..methods import method_for, resolved
from ..methods.interface import Curves
from ..settings import Settings
from ..topology.polylines import PolylineSplit
from .keep_size import Shapes, flat_curves
from .plan import DirectPlan


class ChainPlan(DirectPlan):
    """Refines edges as curves, which end at pinned points and wherever other than two meet."""

    def __init__(
        self, curves: Curves, point_rows: Ints, point_count: int, settings: Settings
    ) -> None:
        """``point_rows`` is where each point of the cage is among those of the result."""
        self._curves, self._point_rows, self.point_count = curves, point_rows, point_count
        self._refiner = method_for(settings).for_curves(curves)
        valences = np.bincount(curves.edges.ravel(), minlength=len(point_rows))
        self._still = np.flatnonzero(curves.pinned | (valences != 2))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `DirectPlan.place`."""
        self._refiner.place(out, cage, settings, moved)
        out[self._point_rows[self._still]] = cage.T[self._still]

    def shapes(self, cage: Floats) -> list[Shapes]:
        """See `DirectPlan.shapes`."""
        no_junctions = np.zeros(cage.shape[1], dtype=bool)
        return [flat_curves(cage, self._curves.edges, self._curves.rows, no_junctions)]

    def pinned(self) -> Flags:
        """See `DirectPlan.pinned`."""
        return self._curves.pinned

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`. What is pinned was given."""
        return True


class PolylinePlan(ChainPlan):
    """Refines each run of selected points as a curve of its own. The rest does not move."""

    def __init__(
        self, split: PolylineSplit, points: Floats, corners: Flags, settings: Settings
    ) -> None:
        same_point = split.edges.same_point
        edges, self._corner_angle = same_point[split.edges.pairs], settings.corner_angle
        self._bends = sharp_bends(edges, points.T, self._corner_angle)
        pinned = self._bends | flags_at(same_point[corners], len(points))
        pinned[edges[there_and_back(edges)]] = True
        curves = Curves(edges, pinned, split.edge_rows, split.levels)
        super().__init__(curves, split.point_rows[same_point], split.point_count, settings)
        self._repeats = np.flatnonzero(same_point != np.arange(len(points)))
        self._repeat_rows = split.point_rows[self._repeats]
        self._still = np.setdiff1d(self._still, self._repeats, assume_unique=True)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `DirectPlan.place`."""
        super().place(out, cage, settings, moved)
        out[self._repeat_rows] = out[self._point_rows[self._repeats]]

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        bends = sharp_bends(self._curves.edges, points.T, self._corner_angle)
        return np.array_equal(self._bends, bends)


def for_curves(settings: Settings) -> Settings:
    """The settings with Auto's pick. Refuses a method that has no use on curves."""
    if settings.method == "hard":
        raise InputError(
            "`method='hard'` is for meshes with faces; on curves use `method='through'` with "
            "`roundness=1` and a `corner_angle`"
        )
    return resolved(settings)


def there_and_back(edges: Ints) -> Ints:
    """The edges that the next one undoes. With no inside to turn round, they stay straight."""
    return np.flatnonzero((edges[:-1, 0] == edges[1:, 1]) & (edges[:-1, 1] == edges[1:, 0]))
