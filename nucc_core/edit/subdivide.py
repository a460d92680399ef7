"""Subdivide: what a selection splits, and where the new points lie on the implied surface."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at
from ..cage.bends import sharp_bends
from ..cage.prepared import Creases, PreparedCage, fold_angles
from ..constants import SHARP_WEIGHT
from ..methods import PART, pick, sharp_edges_and_normals
from ..plans.mirror import Mirror
from ..settings import Settings
from ..topology.mesh import Mesh
from .boxes import kept_by_subdivide
from .patch import Patch, Selection
from .pattern import NO_PATTERN, Pattern, face_kinds, faces_alike
from .surface import Surface

# Telling a part takes the whole mesh. With more faces than this, only such a fold is worth that.
_FEW_FACES, _STEEP_FOLD = 20_000, np.radians(20)
# The boundaries of a part, which are mostly cracks, have a corner where they turn by more.
_CRACK_CORNER = np.radians(41)


class Subdivision:
    """The split of a selection, in the mesh's own numbers, ready to place any pose's new points."""

    def __init__(
        self,
        selection: Selection,
        points: Floats,
        settings: Settings,
        mirrors: Sequence[Mirror] = (),
    ) -> None:
        self._patch = patch = Patch(selection, points, 4, settings, mirrors, kept_by_subdivide)
        self._surface_of: Callable[[Floats], Surface] = partial(Surface, patch.cage)
        if _is_on_part(patch, selection.mesh, points):
            self._surface_of = partial(_part_surface, patch, settings.corner_angle)
        mesh, chosen, self._levels = patch.mesh, patch.selection, settings.levels
        in_faces = flags_at(mesh.corner_edges[chosen.faces[mesh.corner_faces]], len(mesh.edges))
        self._edges = np.flatnonzero((chosen.edges | in_faces)[: len(patch.edge_rows)])
        is_own = np.arange(len(mesh.face_sizes)) < len(patch.face_rows)
        kinds = face_kinds(mesh, patch.points)
        is_split = chosen.faces & is_own & (kinds != NO_PATTERN)
        rungs = _rungs(mesh, chosen.edges, in_faces, is_own & ~chosen.faces)
        sizes = mesh.face_sizes[is_split]

        def point_count(levels: int) -> int:
            n = 1 << levels
            inside = (sizes == 3).sum().item() * (n - 1) * (n - 2) // 2
            inside += sizes[sizes > 3].sum().item() * n * (n - 2) // 4 + (sizes > 3).sum().item()
            return len(points) + len(self._edges) * (n - 1) + int(inside)

        settings.check_size(point_count)
        self._groups = [
            (Pattern(len(corners), self._levels, reflex), corners)
            for reflex, corners in faces_alike(mesh, kinds, is_split)
        ]
        self.near = patch.vertex_rows
        """The vertices that the new points depend on."""
        self.edges: Ints = patch.vertex_rows[mesh.edges[self._edges]]
        """``(n, 2)`` vertices: the edges that are cut into equal pieces."""
        self.faces = [
            (pattern, patch.face_rows[mesh.corner_faces[corners[0]]])
            for pattern, corners in self._groups
        ]
        """The faces that each pattern cuts up."""
        faces = mesh.corner_faces[rungs[:, 0]]
        self.strips: Ints = np.c_[patch.face_rows[faces], rungs - mesh.face_starts[faces, None]]
        """``(n, 3)``: a face of a ring, and its two corners whose edges are joined across it."""
        self.whole_count = int((chosen.faces & is_own & ~is_split).sum())
        """How many selected n-gons are too concave or too large to be cut up."""

    def new_points(self, points: Floats) -> Floats:
        """For a pose of ``(n, 3)`` points: those on each of `edges`, then those in each face."""
        surface = self._surface_of(self._patch.pose(points))
        blocks = [surface.on_edges(self._edges, 1 << self._levels)]
        for pattern, corners in self._groups:
            blocks.append(surface.in_faces(corners, pattern.weights[pattern.rim_count :]))
        return np.vstack([block.T.reshape(-1, 3) for block in blocks])


def _is_on_part(patch: Patch, whole: Mesh, points: Floats) -> bool:
    folds = fold_angles(patch.mesh, patch.points)[~patch.cage.sharp]
    least = 0 if len(whole.face_sizes) <= _FEW_FACES else _STEEP_FOLD
    return bool((folds > least).any() and pick(whole, points) == PART)


def _part_surface(patch: Patch, corner_angle: float, points: Floats) -> Surface:
    """With the sharp edges and the normals that Hard Surface finds."""
    mesh, creases = patch.mesh, patch.cage.creases
    # Not the rims of caps: between edges that the artist has marked, a chamfer counts as round.
    marked = patch.selection.creases.edges >= SHARP_WEIGHT
    sharp, normals = sharp_edges_and_normals(mesh, points, marked, corner_angle)
    limit = corner_angle if corner_angle < np.pi else _CRACK_CORNER
    corners = sharp_bends(mesh.edges[mesh.unpaired_edges], points, limit)
    creases = Creases(np.maximum(creases.edges, sharp), np.maximum(creases.vertices, corners))
    return Surface(PreparedCage(mesh, creases), points, normals)


def _rungs(mesh: Mesh, selected: Flags, in_faces: Flags, faces: Flags) -> Ints:
    """``(n, 2)`` corners whose edges are joined across one of these faces, as a ring's are.

    They are the face's only selected edges, and in a quad they are opposite.
    """
    face, count = mesh.corner_faces, len(mesh.face_sizes)
    is_selected = selected[mesh.corner_edges]
    has_two = faces & (np.bincount(face[is_selected], minlength=count) == 2)
    pairs = np.flatnonzero(is_selected & has_two[face]).reshape(-1, 2)
    sizes = mesh.face_sizes[face[pairs[:, 0]]]
    is_across = (sizes == 3) | ((sizes == 4) & (pairs[:, 1] - pairs[:, 0] == 2))
    rungs: Ints = pairs[is_across & ~in_faces[mesh.corner_edges[pairs]].all(axis=1)]
    return rungs
