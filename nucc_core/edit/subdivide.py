"""Subdivide: what a selection splits, and where the new points lie on the implied surface."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by
from ..cage.lift import edge_lifts, lifted, relaxed
from ..cage.normals import face_vectors, unit
from ..cage.prepared import PreparedCage
from ..plans.mirror import Mirror
from ..settings import Settings
from ..topology.mesh import Mesh
from .arcs import Arcs, continuations, lines_of
from .denoise import Normals
from .patch import Patch, Selection
from .pattern import CONVEX, Pattern, probe

# A pattern's weights grow with the square of a face's corners. Larger faces are left whole.
_MOST_CORNERS = 512
_NO_PATTERN = -2
# A piece of a face may not tilt by more than 60° as it is lifted, nor lose two thirds of its area.
_LEAST_COSINE, _LEAST_AREA = 0.5, 1 / 3
_BACKING_OFF = (0.7, 0.5, 0.3, 0.15, 0)


class Subdivision:
    """The split of a selection, in the mesh's own numbers, ready to place any pose's new points."""

    def __init__(
        self,
        selection: Selection,
        points: Floats,
        settings: Settings,
        mirrors: Sequence[Mirror] = (),
    ) -> None:
        self._patch = patch = Patch(selection, points, 4, settings, mirrors)
        mesh, chosen, self._levels = patch.mesh, patch.selection, settings.levels
        in_faces = flags_at(mesh.corner_edges[chosen.faces[mesh.corner_faces]], len(mesh.edges))
        self._edges = np.flatnonzero((chosen.edges | in_faces)[: len(patch.edge_rows)])
        is_own = np.arange(len(mesh.face_sizes)) < len(patch.face_rows)
        kinds = _face_kinds(mesh, patch.points)
        is_split = chosen.faces & is_own & (kinds != _NO_PATTERN)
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
            for reflex, corners in _alike(mesh, kinds, is_split)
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
        surface = _Surface(self._patch.cage, self._patch.pose(points))
        blocks = [surface.on_edges(self._edges, 1 << self._levels)]
        for pattern, corners in self._groups:
            blocks.append(surface.in_faces(corners, pattern.weights[pattern.rim_count :]))
        return np.vstack([block.T.reshape(-1, 3) for block in blocks])


class _Surface:
    """The faces of a cage, each lifted by its corners' normals and bent to meet its neighbours."""

    def __init__(self, cage: PreparedCage, points: Floats) -> None:
        self._mesh, self._points = mesh, _ = cage.mesh, points
        lines, vertices, starting = lines_of(mesh.edges, continuations(cage, points))
        arcs = np.empty(len(mesh.edges), dtype=np.intp)
        arcs[starting[starting >= 0]] = np.flatnonzero(starting >= 0)
        curves = Arcs.through(lines, points[:, vertices])

        self._normals = _corner_normals(cage, points, curves.straightness[arcs] > 0.5)
        # A boundary or a loose edge is a curve of its own.
        bows = curves.at(arcs, np.full(len(arcs), 0.5)) - points[:, mesh.edges].mean(axis=2)
        lifts = edge_lifts(mesh, points, self._normals)
        self._bows = np.where(mesh.unpaired_edges, bows, lifts)
        self._face_shares = np.ones(len(mesh.face_sizes))
        self._edge_shares = np.ones(len(mesh.edges))
        self._unfold()

    def on_edges(self, edges: Ints, pieces: int) -> Floats:
        """``(3, pieces - 1, edges)`` points, from each edge's first vertex to its second."""
        mesh, places = self._mesh, np.arange(1, pieces)[:, None] / pieces
        tails, heads = (self._points[:, None, ends] for ends in mesh.edges[edges].T)
        bows = (self._edge_shares * self._bows)[:, None, edges]
        points: Floats = tails + places * (heads - tails) + 4 * places * (1 - places) * bows
        # That is a parabola. The faces beside the edge know how far an arc is from one.
        own = np.flatnonzero(flags_at(edges, len(mesh.edges))[mesh.corner_edges])
        corners = np.stack([own, mesh.next[own]])
        corners = np.where(mesh.corner_sides[own] % 2, corners[::-1], corners)
        extra = self._lifts(corners, np.hstack([1 - places, places]))
        extra -= 4 * places * (1 - places) * self._lifts(corners, np.full((1, 2), 0.5))
        rows = np.searchsorted(edges, mesh.corner_edges[own])
        extra *= self._edge_shares[edges][rows] / np.bincount(rows)[rows]
        np.add.at(points, np.s_[:, :, rows], extra)
        return points

    def in_faces(self, corners: Ints, weights: Floats) -> Floats:
        """``(3, m, faces)`` points, for ``(size, faces)`` corners and ``(m, size)`` weights."""
        mesh, shares = self._mesh, self._face_shares[self._mesh.corner_faces[corners[0]]]
        # Each edge's bow differs from the face's own lift there. That fades into the face.
        ends = np.stack([corners.ravel(), mesh.next[corners].ravel()])
        own = self._lifts(ends, np.full((1, 2), 0.5)).reshape(3, *corners.shape)
        edges = mesh.corner_edges[corners]
        misses = self._edge_shares[edges] * self._bows[:, edges] - shares * own
        following = np.roll(weights, -1, axis=1)
        fading = 4 * weights * following
        if len(corners) > 3:
            fading /= np.where(fading > 0, weights + following, 1)
        flat = weights @ self._points[:, mesh.corner_verts[corners]]
        points: Floats = flat + shares * self._lifts(corners, weights) + fading @ misses
        return points

    def _lifts(self, corners: Ints, weights: Floats) -> Floats:
        points, normals = (
            self._points[:, self._mesh.corner_verts[corners]],
            self._normals[:, corners],
        )
        flat = weights @ points
        return lifted(flat, weights @ normals, weights @ dot(points, normals)) - flat

    def _unfold(self) -> None:
        """Lift the faces that would fold, and their edges, less and less until none does."""
        mesh, kinds = self._mesh, _face_kinds(self._mesh, self._points)
        suspects, tries = kinds != _NO_PATTERN, np.zeros(len(kinds), dtype=np.intp)
        while suspects.any():
            folds = np.zeros(len(kinds), dtype=bool)
            for reflex, corners in _alike(mesh, kinds, suspects):
                pattern = probe(len(corners), reflex)
                flat = pattern.weights @ self._points[:, mesh.corner_verts[corners]]
                before, after = (
                    _piece_normals(points, pattern.faces)
                    for points in (flat, self.in_faces(corners, pattern.weights))
                )
                least = np.maximum(_LEAST_COSINE * norm(after), _LEAST_AREA * norm(before))
                is_folded = dot(unit(before), after) < least * before.any(axis=0)
                folds[mesh.corner_faces[corners[0]]] = is_folded.any(axis=0)
            folds &= tries < len(_BACKING_OFF)
            self._face_shares[folds] = np.take(_BACKING_OFF, tries[folds])
            tries += folds
            np.minimum.at(
                self._edge_shares, mesh.corner_edges, self._face_shares[mesh.corner_faces]
            )
            changed = flags_at(mesh.corner_verts[folds[mesh.corner_faces]], mesh.vertex_count)
            suspects = mesh.faces_with(changed) & (kinds != _NO_PATTERN)


def _piece_normals(points: Floats, pieces: Ints) -> Floats:
    """``(3, pieces, faces)``, as long as twice their areas. A triangle's last corner counts twice."""
    first, second, third, last = (points[:, pieces[:, corner]] for corner in (0, 1, 2, -1))
    return np.cross(third - first, last - second, axis=0)


def _corner_normals(cage: PreparedCage, points: Floats, is_straight: Flags) -> Floats:
    """The surface's normal at each corner: square to the edges that are to stay straight."""
    mesh, fans = cage.mesh, cage.fans
    own, places = fans.corner_fans, points[:, fans.vertices]
    normals = Normals(replace(mesh, corner_verts=own)).at(places)
    once = cage.sharp[mesh.corner_edges] | (mesh.twin < np.arange(len(own)))
    links = np.stack([own[once], own[mesh.next[once]]])
    # A fan that ends at a sharp edge sees only one side of its bend. Its neighbours know the rest.
    normals = relaxed(normals, places, links, ~fans.closed)[:, own]

    corners = points[:, mesh.corner_verts]
    ahead = unit(corners[:, mesh.next] - corners) * is_straight[mesh.corner_edges]
    behind = ahead[:, mesh.previous]
    for edge in (ahead, unit(np.round(behind - ahead * dot(ahead, behind), 3))):
        normals = normals - edge * dot(edge, normals)
    return unit(normals)


def _face_kinds(mesh: Mesh, points: Floats) -> Ints:
    """For each face, the ``reflex`` of its `Pattern`, if it has one."""
    faces, corners, sizes = mesh.corner_faces, points[:, mesh.corner_verts], mesh.face_sizes
    normals, ahead = unit(face_vectors(mesh, points))[:, faces], corners[:, mesh.next] - corners
    turns = dot(np.cross(unit(ahead)[:, mesh.previous], unit(ahead), axis=0), normals)
    reflex = np.flatnonzero((turns < -0.01) & (sizes[faces] == 4))
    kinds = np.full(len(sizes), CONVEX)
    kinds[faces[reflex]] = reflex - mesh.face_starts[faces[reflex]]
    # An n-gon's hub must see all of its rim.
    spokes = (sum_by(faces, corners, len(sizes)) / sizes)[:, faces] - corners
    is_hidden = (dot(np.cross(ahead, spokes, axis=0), normals) <= 0) & (sizes[faces] > 4)
    kinds[flags_at(faces[is_hidden], len(sizes)) | (sizes > _MOST_CORNERS)] = _NO_PATTERN
    return kinds


def _alike(mesh: Mesh, kinds: Ints, faces: Flags) -> Iterator[tuple[int, Ints]]:
    """Those of these faces that share a pattern: its ``reflex``, and ``(size, faces)`` corners."""
    for size in np.unique(mesh.face_sizes[faces]).tolist():
        of_size = faces & (mesh.face_sizes == size)
        for kind in np.unique(kinds[of_size]).tolist():
            yield kind, mesh.face_starts[:-1][of_size & (kinds == kind)] + np.arange(size)[:, None]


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
    return pairs[is_across & ~in_faces[mesh.corner_edges[pairs]].all(axis=1)]
