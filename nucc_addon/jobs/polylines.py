"""The job for curves: splines, hair, or the strokes of a drawing."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...nucc_core import Settings
from ...nucc_core.arrays import Flags, Ints, flags_at
from ...nucc_core.cage import repeat_first_point
from ...nucc_core.carry import PolylineInterpolation
from ...nucc_core.plans import Plan, PolylinePlan, Tracing
from ...nucc_core.topology import PolylineEdges, Polylines, PolylineSplit
from ..geometry import Attribute, Carry, Geometry
from .base import Job
from .carry import allowing_infinities
from .curve_types import ANGLES, as_poly, polyline_curves


class PolylineJob(Job):
    """The polylines among a batch of curves."""

    def __init__(self, cage: Geometry[Polylines], settings: Settings) -> None:
        super().__init__(cage, settings)
        self._lines = lines = cage.topology
        selected = np.ones(len(cage.points), bool) if cage.selection is None else cage.selection
        is_polyline = polyline_curves(cage)
        self.left_alone = int((self._curves_of(lines.edges_within(selected)) & ~is_polyline).sum())
        # A seam that a shape key opens is no seam.
        seams = np.all([repeat_first_point(lines, pose.points.T) for pose in cage.poses], axis=0)
        self._seams, self._usable = seams, is_polyline[lines.point_curves]
        self._edges = PolylineEdges.of(lines, selected & self._usable, seams)

    @property
    def refined_curves(self) -> Flags:
        """The curves that gain points."""
        return self._curves_of(self._edges.pairs[:, 0])

    @cached_property
    def split(self) -> PolylineSplit:
        """Where the cage's points are in the result."""
        return PolylineSplit(self._lines, self._edges, self._settings.levels)

    @property
    def point_rows(self) -> Ints:
        """Where each of the cage's points is in the result."""
        return self.split.point_rows

    @property
    def nearest(self) -> Ints:
        """For each point of the result, the nearest of the cage."""
        numbers = np.arange(len(self._cage.points))[:, None]
        return self._interpolation.inherit(numbers, "point")[:, 0]

    def point_count(self, levels: int) -> int:
        """See `Job.point_count`."""
        return self._edges.point_count(levels)

    def same_choices(self, other: Job) -> bool:
        """See `Job.same_choices`."""
        return (
            isinstance(other, PolylineJob)
            and np.array_equal(self._edges.pairs, other._edges.pairs)
            and np.array_equal(self._edges.same_point, other._edges.same_point)
        )

    @cached_property
    def _plan(self) -> Plan:
        points = self._cage.points
        no_corners = np.zeros(len(points), dtype=bool)
        return PolylinePlan(self.split, points, no_corners, self._settings)

    @cached_property
    def _interpolation(self) -> PolylineInterpolation | Tracing:
        return PolylineInterpolation(self.split)

    def _carried(self, name: str, attribute: Attribute, settings: Settings) -> Attribute:
        if name not in ANGLES or (attribute.domain, attribute.carry) != ("point", Carry.NUMBER):
            return super()._carried(name, attribute, settings)
        with allowing_infinities():
            angles = self._interpolation.interpolate_angles(attribute.values)
        return replace(attribute, values=angles)

    def _topology(self) -> Polylines:
        return self.split.result()

    def _finished(
        self, cage: Geometry[Polylines], result: Geometry[Polylines]
    ) -> Geometry[Polylines]:
        return replace(result, attributes=as_poly(result.attributes, self.refined_curves))

    def _curves_of(self, points: Ints | Flags) -> Flags:
        return flags_at(self._lines.point_curves[points], len(self._lines.sizes))
