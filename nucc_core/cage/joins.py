"""The mesh that a split mesh was, before its faces were parted along edges."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, cyclic_shift, dot, flags_at, starts_of
from ..topology.graphs import components
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshParts, MeshSplit
from .contacts import Contacts
from .normals import face_vectors, unit
from .prepared import Creases

# Faces that share an edge and are within this many radians lie on one another.
_STACKED = 1e-2


class Joined(NamedTuple):
    """Faces, corners and vertices keep their numbers. Of vertices that are joined, one is used."""

    mesh: Mesh
    vertices: Ints
    """What each vertex of the split mesh has become."""
    edges: Ints
    """And each edge."""

    @classmethod
    def of(cls, mesh: Mesh, points: Floats, contacts: Contacts) -> "Joined | None":
        """Joined where the ``(n, 3)`` points are in contact; None if nothing is to be joined."""
        if not len(contacts.corners):
            return None
        alone, partners = np.arange(len(contacts.corners)), _partners(mesh, points, contacts)
        vertices = contacts.same_vertices(mesh.vertex_count, partners)
        # No face may pass through a vertex twice, so the edges there stay apart.
        spoiled = _twice_in_a_face(mesh, vertices)[vertices[contacts.ends]].any(axis=0)
        if spoiled.any():
            partners = np.where(spoiled, alone, partners)
            vertices = contacts.same_vertices(mesh.vertex_count, partners)
        if np.array_equal(partners, alone):
            return None
        touching = mesh.corner_edges[contacts.corners]
        same_edges = components(len(mesh.edges), touching, touching[partners])
        is_kept = same_edges == np.arange(len(same_edges))
        edges = (np.cumsum(is_kept) - 1)[same_edges]
        corners = vertices[mesh.corner_verts], edges[mesh.corner_edges]
        joined = Mesh(mesh.vertex_count, vertices[mesh.edges[is_kept]], mesh.face_sizes, *corners)
        return cls(joined, vertices, edges)

    def split(self, apart: MeshSplit) -> MeshSplit:
        """The same split of the joined mesh."""
        edges = flags_at(self.edges[apart.split_edges], len(self.mesh.edges))
        return MeshSplit(MeshParts(self.mesh, edges, apart.split_faces), apart.levels)

    def creases(self, given: Creases) -> Creases:
        """The highest weight among all that are joined."""
        creases = Creases.none(self.mesh)
        np.maximum.at(creases.edges, self.edges, given.edges)
        np.maximum.at(creases.vertices, self.vertices, given.vertices)
        return creases

    def whole_islands(self, vertices: Flags) -> Flags:
        """`Mesh.whole_islands` of the split mesh's vertices, across the joins."""
        used = flags_at(self.vertices[vertices], len(vertices))
        return self.mesh.whole_islands(used)[self.vertices]


def _partners(mesh: Mesh, points: Floats, contacts: Contacts) -> Ints:
    """For each contact, one that it is joined to, or itself.

    Seen along the edge, faces that enclose a solid alternate in their direction. Then each is
    joined to the next one through the solid, so that two boxes which touch, or the two sides of
    a double-sided sheet, stay two surfaces::

             2                  1, 3: their corners run away from the viewer
             |####              0, 2: toward the viewer
        3 ---+--- 1             #: solid; 0 joins 3, and 2 joins 1
         ####|
             0

    Any other group becomes one edge, which is sharp. Faces that all lie on one another stay apart.
    """
    first, coordinates = contacts.first, points.T.astype(np.float64)
    forward = mesh.corner_verts[contacts.corners] == contacts.ends[0]
    normals = unit(face_vectors(mesh, coordinates))[:, mesh.corner_faces[contacts.corners]]
    # A quarter turn on from the direction in which each face leaves the edge.
    ahead = np.where(forward, normals, -normals)
    axes = unit(coordinates[:, contacts.ends[1]] - coordinates[:, contacts.ends[0]])
    cosines = dot(ahead[:, first], ahead)
    angles = np.arctan2(dot(axes, np.cross(ahead[:, first], ahead, axis=0)), cosines)
    is_spread = flags_at(first[cosines < np.cos(_STACKED)], len(first))[first]

    # Between faces that lie on one another there is no solid.
    order = np.lexsort(((angles + np.where(forward, 0, _STACKED)) % (2 * np.pi), first))
    following = np.empty_like(order)
    following[order] = order[cyclic_shift(starts_of(np.bincount(first)), 1)]
    alternates = ~flags_at(first[forward == forward[following]], len(first))[first]
    alone = np.arange(len(first))
    return np.select([~is_spread, ~alternates, forward], [alone, first, alone], following)


def _twice_in_a_face(mesh: Mesh, vertices: Ints) -> Flags:
    keys = np.sort(mesh.corner_faces * mesh.vertex_count + vertices[mesh.corner_verts])
    return flags_at(keys[1:][keys[1:] == keys[:-1]] % mesh.vertex_count, mesh.vertex_count)
