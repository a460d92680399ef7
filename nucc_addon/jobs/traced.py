"""The jobs whose points depend on where the cage's lie: a tolerance, Béziers, and Weld for lines.

They do all their work when they are first asked anything, and serve no other cage.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Flags, Floats, Ints, Values, flags_at
from ...nucc_core.carry import Domain
from ...nucc_core.constants import SHARP_WEIGHT
from ...nucc_core.plans import (
    Plan,
    Refinement,
    Sketch,
    Tracing,
    for_curves,
    is_thinned,
    is_traced,
    trace,
)
from ...nucc_core.topology import Mesh, MeshParts, Polylines, chained, opposite_sides
from ..geometry import Attribute, Carry, CurveType, Geometry, ShapeKey
from .base import Job
from .curve_types import ANGLES, as_bezier, as_type
from .polylines import PolylineJob

# Where points are left out, an angle keeps within this, and any other number within this part of
# its range.
_ANGLE_TOLERANCE, _VALUE_TOLERANCE = math.radians(5), 0.05
# A label that changes on more of the edges than this numbers the points, and marks no places.
_RARE_CHANGE = 0.5


def job_for_lines(cage: Geometry[Any], settings: Settings, is_mirrored: bool = False) -> Job | None:
    """The job for curves, or for loose edges with a tolerance or Weld. For other meshes, none."""
    if isinstance(cage.topology, Polylines):
        return (TracedJob if is_traced(settings) else PolylineJob)(cage, for_curves(settings))
    if settings.output == "bezier":
        raise InputError(
            "a mesh cannot hold Béziers; use `output='poly'`, or convert it to a curve first "
            "(Object > Convert)"
        )
    is_map = is_traced(settings) and not (len(cage.topology.face_sizes) or is_mirrored)
    if not (settings.tolerance or is_map) or settings.method == "hard":
        return None
    parts = MeshParts.of(cage.topology, cage.selection)
    if parts.faces.any():
        return None
    return WireJob(cage, for_curves(settings), parts.edges, is_mirrored)


@dataclass(eq=False)
class _Known(Plan):
    """The plan for the one set of positions that was traced."""

    points: Floats
    notes: tuple[str, ...]

    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        return Refinement(points.T, settings, self.points.astype(points.dtype), self.notes)

    def suits(self, points: Floats) -> bool:
        return False


class _Traced(Job):
    """What both jobs here have in common."""

    @property
    @abstractmethod
    def _tracing(self) -> Tracing: ...

    @property
    def _poses(self) -> Floats:
        """``(poses, points, 3)``: the result's positions."""
        return self._tracing.poses

    @property
    def has_work(self) -> bool:
        """See `Job.has_work`. The result may well have fewer points than the cage."""
        return bool(self._tracing.is_refined.any())

    def point_count(self, levels: int) -> int:
        """See `Job.point_count`. It is known only for the job's own settings."""
        return len(self._poses[0])

    def same_choices(self, other: Job) -> bool:
        """See `Job.same_choices`."""
        return False

    @cached_property
    def _plan(self) -> Plan:
        return _Known(self._poses[0], self._tracing.notes)

    def _key_points(self, key: ShapeKey, cage: Geometry[Any], refinement: Refinement) -> Floats:
        pose = 1 + [each.name for each in cage.shape_keys].index(key.name)
        points: Floats = self._poses[pose].astype(np.float32)
        return points


class TracedJob(_Traced, PolylineJob):
    """The polylines among a batch of curves."""

    @cached_property
    def _tracing(self) -> Tracing:
        cage = self._cage
        poses, no_corners = [pose.points for pose in cage.poses], np.zeros(len(cage.points), bool)
        selected = True if cage.selection is None else cage.selection
        sketch = Sketch(cage.topology, poses, self._seams, no_corners, selected, self._usable)
        if is_thinned(self._settings):
            sketch = _with_values(sketch, cage, np.arange(len(cage.points)))
        return trace(sketch, self._settings)

    @property
    def refined_curves(self) -> Flags:
        """See `PolylineJob.refined_curves`."""
        return self._tracing.is_refined

    @property
    def point_rows(self) -> Ints:
        """See `PolylineJob.point_rows`."""
        return self._tracing.point_rows

    @cached_property
    def _interpolation(self) -> Tracing:
        return self._tracing

    def _topology(self) -> Polylines:
        return self._tracing.lines

    def _finished(
        self, cage: Geometry[Polylines], result: Geometry[Polylines]
    ) -> Geometry[Polylines]:
        tracing = self._tracing
        if not (is_thinned(self._settings) and self.has_work):
            return super()._finished(cage, result)
        if tracing.handles is None or tracing.corners is None:
            # Through points this uneven, hair's Catmull-Rom curve would swing wide.
            return as_type(result, tracing.is_refined, CurveType.POLY)
        return as_bezier(result, tracing.is_refined, tracing.handles, tracing.corners)


class WireJob(_Traced):
    """Loose edges of a mesh. The vertices that are left come first, in their order."""

    def __init__(
        self, cage: Geometry[Mesh], settings: Settings, chosen: Flags, is_mirrored: bool
    ) -> None:
        super().__init__(cage, settings)
        mesh, self._is_mirrored = cage.topology, is_mirrored
        pinned = flags_at(mesh.edges[~chosen], mesh.vertex_count)
        pinned |= cage.column("crease_vert", mesh.vertex_count) >= SHARP_WEIGHT
        opposite = opposite_sides(mesh.edges[chosen], pinned)
        self._lines, self._vertices, edges = chained(mesh.edges[chosen], opposite)
        self._edges, self._other_edges = np.flatnonzero(chosen)[edges], np.flatnonzero(~chosen)

    @property
    def remarks(self) -> list[str]:
        """See `Job.remarks`."""
        remark = (
            "`tolerance` does not smooth loose edges across a Mirror modifier; apply that first"
        )
        return [remark] * self._is_mirrored

    @cached_property
    def _tracing(self) -> Tracing:
        cage, lines, vertices = self._cage, self._lines, self._vertices
        poses = [pose.points[vertices] for pose in cage.poses]
        sketch = Sketch(lines, poses, np.zeros_like(lines.cyclic), np.zeros(len(vertices), bool))
        return trace(_with_values(sketch, cage, vertices, self._edges), self._settings)

    @cached_property
    def _numbers(self) -> tuple[Ints, Flags]:
        """Each traced point's vertex, among the old ones and then the new; and which are left."""
        tracing, count, lines = self._tracing, len(self._cage.points), self._lines
        numbers = np.where(tracing.shares > 0, -1, self._vertices[tracing.tails])
        # Weld may have left out a doubled point, but a chain still starts where others end.
        is_open = ~lines.cyclic
        numbers[tracing.lines.starts[:-1][is_open]] = self._vertices[lines.starts[:-1][is_open]]
        new = np.flatnonzero(numbers < 0)
        numbers[new] = count + np.arange(len(new))
        is_left = ~flags_at(self._vertices, count + len(new))
        is_left[numbers] = True
        return numbers, is_left

    @property
    def point_rows(self) -> Ints:
        """Where each of the cage's vertices is in the result, or the nearest along its chain."""
        numbers, is_left = self._numbers
        nearest = np.arange(len(self._cage.points))
        nearest[self._vertices] = numbers[self._tracing.point_rows]
        rows: Ints = (np.cumsum(is_left) - 1)[nearest]
        return rows

    @cached_property
    def _poses(self) -> Floats:
        traced = zip(self._cage.poses, self._tracing.poses, strict=True)
        return np.stack([self._on_vertices(pose.points, points) for pose, points in traced])

    @cached_property
    def _edge_rows(self) -> Ints:
        """The traced points that start an edge."""
        lines = self._tracing.lines
        return np.flatnonzero(lines.next != np.arange(len(lines.next)))

    @property
    def _interpolation(self) -> "WireJob":
        return self

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        if domain != "point":
            return self.inherit(values, domain)
        return self._on_vertices(values, self._tracing.interpolate(values[self._vertices], domain))

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        if domain == "point":
            return self._on_vertices(values, values[self._vertices[self._tracing.nearest]])
        if domain == "edge":
            sources = self._edges[self._tracing.tails[self._edge_rows]]
            values = values[np.concatenate([self._other_edges, sources])]
        return values

    def _carried(self, name: str, attribute: Attribute, settings: Settings) -> Attribute:
        if attribute.carry != Carry.MARK:
            return super()._carried(name, attribute, settings)
        _, is_left = self._numbers
        marks = np.pad(attribute.values, ((0, len(is_left) - len(attribute.values)), (0, 0)))
        return replace(attribute, values=marks[is_left])

    def _on_vertices(self, old: Values, traced: Values) -> Values:
        numbers, is_left = self._numbers
        values = np.empty((len(is_left), old.shape[1]), old.dtype)
        values[: len(old)], values[numbers] = old, traced
        left: Values = values[is_left]
        return left

    def _topology(self) -> Mesh:
        mesh, rows, (numbers, is_left) = self._cage.topology, self._edge_rows, self._numbers
        vertices = np.cumsum(is_left) - 1
        new_edges = numbers[np.stack([rows, self._tracing.lines.next[rows]], axis=1)]
        return Mesh(
            int(is_left.sum()),
            vertices[np.concatenate([mesh.edges[self._other_edges], new_edges])],
            mesh.face_sizes,
            vertices[mesh.corner_verts],
            self._other_edges.searchsorted(mesh.corner_edges),
        )

    def _finished(self, cage: Geometry[Mesh], result: Geometry[Mesh]) -> Geometry[Mesh]:
        return result


def _with_values(
    sketch: Sketch, cage: Geometry[Any], points: Ints, edges: Ints | None = None
) -> Sketch:
    """With all that would be lost if the wrong points were left out.

    ``points`` and ``edges`` are those of the cage, for each point of the sketch.
    """
    following, radii, values = sketch.lines.next, [], []
    held = np.zeros(len(points), bool) if cage.held is None else cage.held[points]
    tables = (cage.extras, cage.weights, *(pose.attributes for pose in cage.poses))
    for name, attribute in (item for table in tables for item in table.items()):
        if name.startswith((".sel", ".hide", "handle_")):
            continue
        if attribute.domain == "edge" and edges is not None:
            own = attribute.values[edges]
            held[following[(own != own[following]).any(axis=1)]] = True
        if attribute.domain != "point":
            continue
        own = attribute.values[points]
        if attribute.carry == Carry.MARK:
            held |= own.any(axis=1)
        elif attribute.carry == Carry.LABEL:
            changes = np.flatnonzero((own != own[following]).any(axis=1))
            if len(changes) <= _RARE_CHANGE * len(points):
                held[changes] = held[following[changes]] = True
        else:
            for column in np.nan_to_num(own.T.astype(np.float64), posinf=0, neginf=0):
                if (column == column[following]).all():
                    continue
                if name == "radius":
                    radii.append(column * cage.details.get("thickness", 1.0))
                elif name in ANGLES:
                    values.append(column / _ANGLE_TOLERANCE)
                else:
                    values.append(column / (_VALUE_TOLERANCE * np.ptp(np.append(column, 0))))
    return sketch._replace(held=held, radii=radii, values=values)
