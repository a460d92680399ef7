"""Meshes whose boundaries coincide: kept from cracking or, with Weld, smoothed across."""

import numpy as np

from ..arrays import Flags, Floats, Ints, coordinates_first, flags_at, sum_by
from ..cage.contacts import Contacts
from ..cage.joins import Joined
from ..cage.prepared import Creases, PreparedCage
from ..methods import effective
from ..settings import Settings
from ..topology.mesh_split import MeshSplit
from .meshes import MeshPlan
from .plan import PartPlan, Plan, Refinement, rows_in


def uncracked_plan(split: MeshSplit, points: Floats, creases: Creases, settings: Settings) -> Plan:
    """The plan for a mesh that keeps its boundaries, but opens no crack between them."""
    if contacts := Contacts.of(split.mesh, [points]):
        return _SealedPlan(split, points, creases, settings, contacts)
    return MeshPlan(split, points, creases, settings)


class WeldedPlan(PartPlan):
    """Each point lies where it does in the joined mesh, whose split and plan are given."""

    def __init__(self, split: MeshSplit, joined: Joined, whole: MeshSplit, plan: Plan) -> None:
        super().__init__(split, plan)
        self._rows = rows_in(whole, split, joined.vertices, joined.edges)

    def _part_of(self, whole: Refinement) -> Floats:
        return whole.points.take(self._rows, axis=0)


class _SealedPlan(PartPlan):
    """Boundaries that coincide are pinned in the same places, which makes them the same curve.

    What difference is left, from rounding or from a method that looks beyond the curve, is shared.
    """

    def __init__(
        self,
        split: MeshSplit,
        points: Floats,
        creases: Creases,
        settings: Settings,
        contacts: Contacts,
    ) -> None:
        mesh = split.mesh
        self._split, self._creases, self._settings = split, creases, effective(settings)
        self._contacts, self._edges = contacts, mesh.corner_edges[contacts.corners]
        self._same_vertices = contacts.same_vertices(mesh.vertex_count, contacts.first)
        self._pinned = self._pinned_at(points)
        # A method may lead a plain boundary off its curve to avoid a fold, but not a crease.
        edges = np.maximum(creases.edges, flags_at(self._edges, len(mesh.edges)))
        sealed = Creases(edges, np.maximum(creases.vertices, self._pinned))
        super().__init__(split, MeshPlan(split, points, sealed, settings))

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return super().suits(points) and np.array_equal(self._pinned, self._pinned_at(points))

    def _pinned_at(self, points: Floats) -> Flags:
        """Where the boundaries branch or end, taken together, and where any one is pinned."""
        mesh, contacts, same = self._split.mesh, self._contacts, self._same_vertices
        count = mesh.vertex_count
        prepared = PreparedCage.of(mesh, coordinates_first(points), self._creases, self._settings)
        pinned = prepared.pinned | flags_at(mesh.edges[~self._split.split_edges], count)
        repeats = self._edges[contacts.first != np.arange(len(self._edges))]
        distinct = prepared.sharp & ~flags_at(repeats, len(mesh.edges))
        pinned |= np.bincount(same[mesh.edges[distinct]].ravel(), minlength=count)[same] != 2
        is_overlap = flags_at(contacts.overlaps, count)
        at_contact = is_overlap | flags_at(contacts.ends, count)
        return at_contact & flags_at(same[pinned | is_overlap], count)[same]

    def _part_of(self, whole: Refinement) -> Floats:
        split, contacts, same = self._split, self._contacts, self._same_vertices
        ends, first, points = contacts.ends, contacts.first, whole.points.copy()
        # A shape key may open what the basis closes.
        is_closed = abs(whole.cage - whole.cage[:, same]).max(axis=0) <= contacts.gap
        vertices = np.flatnonzero(is_closed & flags_at(ends, len(same)))
        _share(points, vertices, same[vertices])

        along = split.edge_rows[1:-1, self._edges]
        along = np.where(split.mesh.edges[self._edges, 0] == ends[0], along, along[::-1])
        is_ready = is_closed[ends].all(axis=0) & split.split_edges[self._edges]
        is_ready &= is_ready[first]
        _share(points, along[:, is_ready].ravel(), along[:, first[is_ready]].ravel())
        return points


def _share(points: Floats, rows: Ints, firsts: Ints) -> None:
    """Move the rows that have the same first row to their mean; not at all if they are equal."""
    apart = (points[rows] - points[firsts]).T
    if apart.any():
        means = sum_by(firsts, apart, 0)[:, firsts] / np.bincount(firsts)[firsts]
        points[rows] = points[firsts] + means.T
