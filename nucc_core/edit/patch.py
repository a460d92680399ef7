"""The part of a mesh that a tool needs: the selection, what lies near it, and its mirror images."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Ints, coordinates_first, flags_at
from ..cage.contacts import first_alike
from ..cage.prepared import Creases, PreparedCage
from ..checks import as_numbers
from ..plans.mirror import Mirror
from ..settings import Settings
from ..topology.mesh import Mesh

# Blender's own mirror editing pairs vertices that are this near to being each other's image.
_PAIR_GAP = 2e-5


@dataclass(frozen=True, eq=False)
class Selection:
    """A mesh, what is marked sharp in it, and which of its elements are selected."""

    mesh: Mesh
    creases: Creases
    vertices: Flags
    edges: Flags
    faces: Flags

    def symmetric(self, points: Floats, axis: int) -> "Selection":
        """With whatever lies opposite it, among ``(n, 3)`` points, as mirror editing has it."""
        mesh, count = self.mesh, len(points)
        images = points * np.where(np.arange(3) == axis, -1, 1)
        first = first_alike(list(np.vstack([points, images]).T), _PAIR_GAP)[count:]
        partners = np.where(first < count, first, np.arange(count))
        keys, opposite = (np.sort(e) @ [count, 1] for e in (mesh.edges, partners[mesh.edges]))
        edges = self.edges | np.isin(keys, opposite[self.edges])
        in_faces = flags_at(mesh.corner_verts[self.faces[mesh.corner_faces]], count)
        faces = self.faces | ~mesh.faces_with(~flags_at(partners[in_faces], count))
        vertices = self.vertices | flags_at(partners[self.vertices], count)
        return replace(self, vertices=vertices, edges=edges, faces=faces)

    def _taken(self, mesh: Mesh, vertices: Ints, edges: Ints, faces: Ints) -> "Selection":
        """For a mesh whose elements are copies of these."""
        creases = Creases(self.creases.edges[edges], self.creases.vertices[vertices])
        return Selection(
            mesh, creases, self.vertices[vertices], self.edges[edges], self.faces[faces]
        )


class Patch:
    """A selection with a margin of faces, so that a tool's cost follows the selection's size.

    Its first vertices, edges and faces are those of the mesh that ``vertex_rows``, ``edge_rows``
    and ``face_rows`` name. Their mirror images follow, so that a mirror's plane is no boundary.
    """

    def __init__(
        self,
        selection: Selection,
        points: Floats,
        margin: int,
        settings: Settings,
        mirrors: Sequence[Mirror],
        find_creases: Callable[[Mesh, Floats], Creases],
    ) -> None:
        mesh, near = selection.mesh, selection.vertices
        for _ in range(0 if near.all() else margin):
            loose = mesh.edges[mesh.loose_edges]
            near = mesh.grown(near) | flags_at(loose[near[loose].any(axis=1)], len(near))
        selection, self.vertex_rows, self.edge_rows, self.face_rows = _cropped(selection, near)
        self._mirrors: list[Mirror] = []
        for mirror in mirrors:
            if (on_plane := mirror.merges(self.pose(points).T)).any():
                selection = _doubled(selection, on_plane)
                self._mirrors.append(mirror)
        self.selection, self.mesh, self.points = selection, selection.mesh, self.pose(points)
        own, found = selection.creases, find_creases(self.mesh, self.points)
        both = Creases(np.maximum(own.edges, found.edges), np.maximum(own.vertices, found.vertices))
        self.cage = PreparedCage.of(self.mesh, self.points, both, settings)

    def pose(self, points: Floats) -> Floats:
        """The patch's ``(3, m)`` points, given ``(n, 3)`` points for the whole mesh."""
        points = as_numbers("the points near the selection", points[self.vertex_rows])
        for mirror in self._mirrors:
            points = np.vstack([points, mirror.reflect(points)])
        return coordinates_first(points)

    def put_back(self, points: Floats, moved: Floats) -> Floats:
        """The whole mesh's ``(n, 3)`` points, with the patch's in new places."""
        result = points.astype(np.float64)
        result[self.vertex_rows] = moved.T[: len(self.vertex_rows)]
        return kept_on_planes(points, result, self._mirrors)


def kept_on_planes(points: Floats, moved: Floats, mirrors: Sequence[Mirror]) -> Floats:
    """``(n, 3)`` moved points, of which those on a mirror's plane have moved only along it."""
    for mirror in mirrors:
        moves = moved - points
        along = points + (moves + moves @ mirror.matrix[:3, :3].T) / 2
        moved = np.where(mirror.merges(points)[:, None], along, moved)
    return moved


def _cropped(selection: Selection, near: Flags) -> tuple[Selection, Ints, Ints, Ints]:
    """What lies among these vertices, and the numbers that its elements had."""
    mesh = selection.mesh
    faces = ~mesh.faces_with(~near)
    part = mesh.with_faces(faces)
    among = near[mesh.edges[:, 0]] & near[mesh.edges[:, 1]]
    edges = among & (mesh.loose_edges | ~part.loose_edges)
    new_vertex, new_edge = np.cumsum(near) - 1, np.cumsum(edges) - 1
    corners = new_vertex[part.corner_verts], new_edge[part.corner_edges]
    part = Mesh(int(near.sum()), new_vertex[mesh.edges[edges]], part.face_sizes, *corners)
    rows = np.flatnonzero(near), np.flatnonzero(edges), np.flatnonzero(faces)
    return selection._taken(part, *rows), *rows


def _doubled(selection: Selection, on_plane: Flags) -> Selection:
    """Vertex ``v`` of ``n`` gets the image ``v + n``, which stays unused if it is on the plane."""
    mesh, vertices = selection.mesh, np.arange(len(on_plane))
    edges, faces = np.arange(len(mesh.edges)), np.arange(len(mesh.face_sizes))
    new_edges, new_faces = ~on_plane[mesh.edges].all(axis=1), mesh.faces_with(~on_plane)
    image = np.where(on_plane, vertices, vertices + len(vertices))
    edge_image = np.where(new_edges, len(edges) + np.cumsum(new_edges) - 1, edges)
    # Reading all corners backward turns each face over, as a reflection must.
    corners = np.flatnonzero(new_faces[mesh.corner_faces])[::-1]
    faces = np.hstack([faces, faces[new_faces][::-1]])
    whole = Mesh(
        2 * len(vertices),
        np.vstack([mesh.edges, image[mesh.edges[new_edges]]]),
        mesh.face_sizes[faces],
        np.hstack([mesh.corner_verts, image[mesh.corner_verts[corners]]]),
        np.hstack([mesh.corner_edges, edge_image[mesh.corner_edges[mesh.previous[corners]]]]),
    )
    return selection._taken(
        whole, np.tile(vertices, 2), np.hstack([edges, edges[new_edges]]), faces
    )
