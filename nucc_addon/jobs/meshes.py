"""The job for a mesh."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...nucc_core.arrays import Values
from ...nucc_core.interpolation import Domain, MeshInterpolation
from ...nucc_core.plans.mirror import Mirror, MirroredPlan
from ...nucc_core.plans.plan import Plan
from ...nucc_core.plans.whole import plan_for_mesh
from ...nucc_core.settings import Settings
from ...nucc_core.topology.creases import Creases
from ...nucc_core.topology.mesh import Mesh
from ...nucc_core.topology.mesh_split import MeshParts, MeshSplit
from ..geometry import Attribute, Carry, Geometry
from .base import Job


class MeshJob(Job):
    """A mesh, with its creases and the mirrors that will complete it."""

    _NOT_CARRIED = (".select_vert", ".select_edge", ".hide_vert", ".hide_edge")

    def __init__(self, cage: Geometry[Mesh], settings: Settings, mirrors: Sequence[Mirror]) -> None:
        super().__init__(cage, settings)
        mesh = cage.topology
        self._parts, self._mirrors = MeshParts.of(mesh, cage.selection), mirrors
        self._creases = Creases(
            cage.column("crease_edge", len(mesh.edges)).astype(np.float64).clip(0, 1),
            cage.column("crease_vert", mesh.vertex_count).astype(np.float64).clip(0, 1),
        )

    def point_count(self, levels: int) -> int:
        """See `Job.point_count`."""
        return self._parts.point_count(levels)

    def same_choices(self, other: Job) -> bool:
        """See `Job.same_choices`."""
        return isinstance(other, MeshJob) and self._creases.same_as(other._creases)

    @cached_property
    def _split(self) -> MeshSplit:
        self._parts.mesh.check_faces()
        return MeshSplit(self._parts, self._settings.levels)

    @cached_property
    def _plan(self) -> Plan | MirroredPlan:
        points = self._cage.points
        return plan_for_mesh(self._split, points, self._creases, self._settings, self._mirrors)

    @cached_property
    def _interpolation(self) -> MeshInterpolation:
        return MeshInterpolation(self._split)

    def _finished(self, cage: Geometry[Mesh], result: Geometry[Mesh]) -> Geometry[Mesh]:
        mesh = self._parts.mesh
        counts = {"vert": mesh.vertex_count, "edge": len(mesh.edges), "poly": len(mesh.face_sizes)}
        # Blender expects a hidden or selected face's vertices and edges to be so too.
        for state in (".select", ".hide"):
            flags = [cage.column(f"{state}_{of}", count) > 0 for of, count in counts.items()]
            if any(flag.any() for flag in flags):
                vertices, edges = self._interpolation.spread(*flags)
                result.attributes[f"{state}_vert"] = _flags("point", vertices)
                result.attributes[f"{state}_edge"] = _flags("edge", edges)
        return replace(result, topology=self._split.result())


def _flags(domain: Domain, values: Values) -> Attribute:
    return Attribute(domain, values[:, None], Carry.LABEL, "BOOLEAN")
