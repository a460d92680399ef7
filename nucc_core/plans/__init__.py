"""Plans: all that depends on topology, ready to refine any positions."""

from collections.abc import Sequence

from ..arrays import Floats
from ..cage.contacts import Contacts
from ..cage.joins import Joined
from ..cage.prepared import Creases
from ..settings import Settings
from ..topology.mesh_split import MeshSplit
from .lines import Sketch, Tracing, is_thinned, is_traced, trace
from .mirror import Mirror, MirroredPlan
from .plan import Plan, Refinement
from .polylines import PolylinePlan, for_curves
from .rounding import RoundingPlan, check_tolerance
from .welds import WeldedPlan, uncracked_plan


def plan_for_mesh(
    split: MeshSplit,
    points: Floats,
    creases: Creases,
    settings: Settings,
    mirrors: Sequence[Mirror] = (),
    contacts: Contacts | None = None,
) -> Plan:
    """The plan that refines these ``(n, 3)`` points as part of the whole: welded, then mirrored.

    ``contacts`` are those that Weld may join; by default, all that the points have.
    """

    def mirrored(half: MeshSplit, marks: Creases) -> Plan:
        if mirrors:
            return MirroredPlan(half, points, marks, settings, mirrors)
        return uncracked_plan(half, points, marks, settings)

    if settings.weld:
        contacts = Contacts.of(split.mesh, [points]) if contacts is None else contacts
        if joined := Joined.of(split.mesh, points, contacts):
            whole = joined.split(split)
            return WeldedPlan(split, joined, whole, mirrored(whole, joined.creases(creases)))
    return mirrored(split, creases)
