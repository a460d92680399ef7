"""A mesh cut open wherever a value on its corners jumps, so that it has one at each vertex."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..cage.contacts import first_alike
from ..topology.mesh import Mesh


class Parted(NamedTuple):
    """Faces and corners keep their numbers. Loose edges and vertices are dropped."""

    mesh: Mesh
    vertex_corners: Ints
    """The first corner at each vertex."""
    edge_corners: Ints
    """The first corner along each edge."""

    @classmethod
    def of(cls, mesh: Mesh, values: Floats, gap: float) -> "Parted":
        """Corners still share a vertex if their ``(width, corners)`` values are within the gap."""
        vertex_corners, verts = _numbered(first_alike([mesh.corner_verts, *values], gap))
        ends = np.stack([verts, verts[mesh.next]], axis=1)
        same_edges = first_alike([mesh.corner_edges, *np.sort(ends, axis=1).T], 0)
        edge_corners, corner_edges = _numbered(same_edges)
        parted = Mesh(len(vertex_corners), ends[edge_corners], mesh.face_sizes, verts, corner_edges)
        return cls(parted, vertex_corners, edge_corners)


def _numbered(first: Ints) -> tuple[Ints, Ints]:
    """The first item of each group, and the number of each item's group."""
    is_first = first == np.arange(len(first))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first]
