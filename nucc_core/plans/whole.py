"""Choosing the plan for a mesh that may be only a part of the surface that the user sees."""

from collections.abc import Sequence

from ..arrays import Floats
from ..settings import Settings
from ..topology.creases import Creases
from ..topology.mesh_split import MeshSplit
from .meshes import MeshPlan
from .mirror import Mirror, MirroredPlan
from .plan import Plan


def plan_for_mesh(
    split: MeshSplit,
    points: Floats,
    creases: Creases,
    settings: Settings,
    mirrors: Sequence[Mirror] = (),
) -> Plan | MirroredPlan:
    """The plan that refines these ``(n, dim)`` points as part of the whole."""
    if mirrors:
        return MirroredPlan(split, points, creases, settings, mirrors)
    return MeshPlan(split, points, creases, settings)
