r"""How one face is cut up: which vertices are joined, and where the new ones lie in it.

Each level halves every edge. A triangle becomes four; any other face gets a quad at each corner::

          2               3---+---2
         / \              |   |   |        The face's rim is numbered first, from corner 0 on.
        +---+             +--hub--+        The vertices inside follow, as they are made.
       / \ / \            |   |   |
      0---+---1           0---+---1
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, sum_by
from ..cage.normals import face_vectors, unit
from ..topology.mesh import Mesh

CONVEX, NO_PATTERN = -1, -2
# A pattern's weights grow with the square of a face's corners. Larger faces are left whole.
_MOST_CORNERS = 512


class Cut(NamedTuple):
    """A step on two vertices: "join" them, "halve" their edge, or join them through a "hub"."""

    action: Literal["join", "halve", "hub"]
    start: int
    end: int


class Pattern:
    """The cuts for a face of ``size`` corners. A concave quad names its ``reflex`` corner."""

    def __init__(self, size: int, levels: int, reflex: int = CONVEX) -> None:
        pieces, corners = 1 << levels, np.eye(size)
        self.size, self.rim_count = size, size * pieces
        self.cuts: list[Cut] = []
        self._weights = [
            corner + (following - corner) * step / pieces
            for corner, following in pairwise([*corners, corners[0]])
            for step in range(pieces)
        ]
        self._middles = {
            frozenset((start, (start + 2 * half) % self.rim_count)): start + half
            for half in (1 << level for level in range(levels))
            for start in range(0, self.rim_count, 2 * half)
        }
        self._reflex = reflex * pieces
        faces = [list(range(0, self.rim_count, pieces))]
        for _ in range(levels):
            faces = [child for face in faces for child in self._split(face)]
        self.faces = np.array(faces)
        self.weights: Floats = np.array(self._weights)
        """``(vertices, size)``: each vertex as a mean of the corners."""

    @cached_property
    def rim_faces(self) -> Ints:
        """``(size, pieces)``: the faces along each edge, from its corner on."""
        face_at = {
            edge: number
            for number, face in enumerate(self.faces.tolist())
            for edge in pairwise([*face, face[0]])
        }
        rim = pairwise([*range(self.rim_count), 0])
        return np.reshape([face_at[edge] for edge in rim], (self.size, -1))

    def _split(self, face: list[int]) -> list[list[int]]:
        middles = [self._middle(*edge) for edge in pairwise([*face, face[0]])]
        around = list(zip(np.roll(middles, 1).tolist(), face, middles, strict=True))
        if len(face) == 3:
            self.cuts += [Cut("join", before, after) for before, _, after in around]
            return [middles, *map(list, around)]
        start, end = middles[0], middles[len(face) // 2]
        if len(face) == 4 and self._reflex not in face:
            self.cuts.append(Cut("join", start, end))
            hub = self._middle(start, end)
        else:
            # A concave quad's hub is on the one diagonal that lies inside it.
            among = face[face.index(self._reflex) % 2 :: 2] if self._reflex in face else face
            hub = self._add(Cut("hub", start, end), among)
        self.cuts += [Cut("join", hub, middle) for middle in middles if middle not in (start, end)]
        return [[*corner, hub] for corner in around]

    def _middle(self, start: int, end: int) -> int:
        if (edge := frozenset((start, end))) not in self._middles:
            self._middles[edge] = self._add(Cut("halve", start, end), [start, end])
        return self._middles[edge]

    def _add(self, cut: Cut, among: list[int]) -> int:
        self.cuts.append(cut)
        self._weights.append(sum(self._weights[vertex] for vertex in among) / len(among))
        return len(self._weights) - 1


def face_kinds(mesh: Mesh, points: Floats) -> Ints:
    """For each face, the ``reflex`` of its `Pattern`, if it has one."""
    faces, corners, sizes = mesh.corner_faces, points[:, mesh.corner_verts], mesh.face_sizes
    normals, ahead = unit(face_vectors(mesh, points))[:, faces], corners[:, mesh.next] - corners
    turns = dot(np.cross(unit(ahead)[:, mesh.previous], unit(ahead), axis=0), normals)
    reflex = np.flatnonzero((turns < -0.01) & (sizes[faces] == 4))
    reflex = reflex[np.bincount(faces[reflex])[faces[reflex]] == 1]  # With two, it is twisted.
    kinds = np.full(len(sizes), CONVEX)
    kinds[faces[reflex]] = reflex - mesh.face_starts[faces[reflex]]
    # An n-gon's hub must see all of its rim.
    spokes = (sum_by(faces, corners, len(sizes)) / sizes)[:, faces] - corners
    is_hidden = (dot(np.cross(ahead, spokes, axis=0), normals) <= 0) & (sizes[faces] > 4)
    kinds[flags_at(faces[is_hidden], len(sizes)) | (sizes > _MOST_CORNERS)] = NO_PATTERN
    return kinds


def faces_alike(mesh: Mesh, kinds: Ints, faces: Flags) -> Iterator[tuple[int, Ints]]:
    """Those of these faces that share a pattern: its ``reflex``, and ``(size, faces)`` corners."""
    for size in np.unique(mesh.face_sizes[faces]).tolist():
        of_size = faces & (mesh.face_sizes == size)
        for kind in np.unique(kinds[of_size]).tolist():
            yield kind, mesh.face_starts[:-1][of_size & (kinds == kind)] + np.arange(size)[:, None]
