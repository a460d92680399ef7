"""Where the boundaries of a mesh coincide, as they do once an exporter has split it.

Only edges count. Parts that touch in a vertex, or whose surfaces have no boundary, are left apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at, norm
from ..topology.graphs import components
from ..topology.mesh import Mesh
from .normals import unit

# Two points are one if they are nearer than rounding explains: this part of the boundaries' extent
# (text formats keep about six digits), or a few steps of single precision far from the origin.
_GAP_OF_EXTENT = 1e-5
_GAP_OF_COORDINATE = 4 * float(np.finfo(np.float32).eps)
# But a gap that is this part of a typical edge was modelled.
_GAP_OF_EDGE = 1e-2
# Unit vectors this near are one direction.
_SAME_DIRECTION = 1e-4


@dataclass(frozen=True, eq=False)
class Contacts:
    """The boundary edges that coincide with another. Those that coincide are one *group*."""

    corners: Ints
    """The corner of each such edge."""
    ends: Ints
    """``(2, n)``: its vertices, in an order that its whole group agrees on."""
    first: Ints
    """The first of its group, as an index into these."""
    overlaps: Ints
    """The vertices of boundary edges that run along one another, but end in different places."""
    gap: float
    """How far apart points may be and still coincide."""

    @classmethod
    def of(cls, mesh: Mesh, poses: Sequence[Floats]) -> "Contacts":
        """What coincides in each of these ``(n, dim)`` sets of positions."""
        face_counts = mesh.edge_face_counts
        corners = np.flatnonzero((face_counts == 1)[mesh.corner_edges])
        ends = mesh.edges[mesh.corner_edges[corners]].T
        gap = _gap(poses[0][ends].astype(np.float64))
        vertices = np.flatnonzero(flags_at(ends, mesh.vertex_count))
        places = np.arange(mesh.vertex_count)
        columns = [column for pose in poses for column in pose[vertices].T]
        places[vertices] = vertices[first_alike(columns, gap)]

        is_shared = (np.bincount(places, minlength=len(places)) > 1)[places]
        may_touch = is_shared[ends].any(axis=0) & (places[ends[0]] != places[ends[1]])
        corners, ends = corners[may_touch], ends[:, may_touch]
        ends = np.where(places[ends[0]] < places[ends[1]], ends, ends[::-1])
        first = first_alike(list(places[ends]), 0)
        matched = np.bincount(first, minlength=len(first))[first] > 1
        return cls(
            corners[matched],
            ends[:, matched],
            (np.cumsum(matched) - 1)[first[matched]],
            _overlaps(ends[:, ~matched], places, poses[0]),
            gap,
        )

    def __bool__(self) -> bool:
        return len(self.corners) + len(self.overlaps) > 0

    def same_as(self, other: "Contacts") -> bool:
        """Whether the same edges of a mesh coincide in both."""
        names = ("corners", "first", "overlaps")
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def same_vertices(self, vertex_count: int, partners: Ints) -> Ints:
        """For each vertex, the lowest that it is one with if each edge is one with its partner."""
        return components(vertex_count, self.ends.ravel(), self.ends[:, partners].ravel())


def _gap(ends: Floats) -> float:
    """For the ``(2, n, dim)`` ends of the boundary edges."""
    if not ends.size:
        return 0.0
    vectors = (ends[1] - ends[0]).T
    rounding = max(
        _GAP_OF_EXTENT * np.ptp(ends[0], axis=0).max(), _GAP_OF_COORDINATE * abs(ends).max()
    )
    return float(min(rounding, _GAP_OF_EDGE * np.median(norm(vectors))))


def _overlaps(ends: Ints, places: Ints, points: Floats) -> Ints:
    """Both ends of those of ``(2, n)`` edges that leave one place in one direction."""
    tails, heads = ends.ravel(), ends[::-1].ravel()
    directions = unit((points[heads].astype(np.float64) - points[tails]).T)
    first = first_alike([places[tails], *directions], _SAME_DIRECTION)
    overlapping = np.bincount(first, minlength=len(first))[first] > 1
    return np.union1d(tails[overlapping], heads[overlapping])


def first_alike(columns: Sequence[Floats | Ints], gap: float) -> Ints:
    """For each item, the first that is within the gap of it in every column.

    Groups are sorted by one column after another, and cut where it jumps. Unlike rounding to a
    lattice, that never parts two near values.
    """
    first = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        differs = ~(abs(column - column[first]) <= gap)
        items = np.flatnonzero(flags_at(first[differs], len(first))[first])
        if not len(items):
            continue
        items = items[np.lexsort((column[items], first[items]))]
        is_start: Flags = np.ones(len(items), dtype=bool)
        is_start[1:] = (np.diff(column[items]) > gap) | (np.diff(first[items]) != 0)
        starts = np.flatnonzero(is_start)
        sizes = np.diff(starts, append=len(items))
        first[items] = np.repeat(np.minimum.reduceat(items, starts), sizes)
    return first
