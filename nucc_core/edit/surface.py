"""The surface that a cage implies, for Subdivide. It passes through the cage's vertices."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays import Flags, Floats, Ints, angle_between, dot, flags_at, norm, sum_by
from ..cage.lift import edge_lifts, lifted, relaxed
from ..cage.normals import face_vectors, fan_normals, unit
from ..cage.prepared import PreparedCage
from ..topology.polylines import chained
from .arcs import Arcs, continuations
from .averaging import ratio
from .denoise import Normals
from .pattern import NO_PATTERN, Pattern, face_kinds, faces_alike

# Folds are looked for among the pieces that this many levels make of a face.
_PROBE_LEVELS = 2
# A piece may not tilt by more than 50° as it is lifted, nor lose nine tenths of its area.
_LEAST_COSINE, _LEAST_AREA = 0.64, 0.1
# An edge may come to fold this far, or else lose this share of the angle that was left open.
_HARMLESS_FOLD, _CLOSING = np.radians(60), 0.1
# Two edges that turn by less than this many radians run in one line.
_IN_LINE = 0.1
# The cosine of the most that the normal of an open fan may lean from those of its faces.
_LEAST_AGREEMENT = 0.5
# The shares of its lift that a face tries in turn.
_SHARES = np.array([1, 0.7, 0.5, 0.3, 0.15, 0])


class Surface:
    """The faces of a cage, each lifted by its corners' normals and bent to meet its neighbours."""

    def __init__(self, cage: PreparedCage, points: Floats, normals: Floats | None = None) -> None:
        """The ``(3, corners)`` normals are read from the points, unless they are known."""
        self._mesh, self._points = mesh, _ = cage.mesh, points
        lines, vertices, starting = chained(mesh.edges, continuations(cage, points))
        arcs = np.empty(len(mesh.edges), dtype=np.intp)
        arcs[starting[lines.has_edge]] = np.flatnonzero(lines.has_edge)
        curves = Arcs.through(lines, points[:, vertices])

        # The tip of a cone has no one normal, and its edges run straight to it.
        tips = flags_at(cage.fans.vertices[cage.fans.closed], mesh.vertex_count) & cage.pinned
        is_straight = (curves.straightness[arcs] > 0.5) | tips[mesh.edges].any(axis=1)
        self._normals = _corner_normals(cage, points, is_straight) if normals is None else normals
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
        bows = self._edge_shares[edges] * self._bows[:, None, edges]
        points: Floats = tails + places * (heads - tails) + 4 * places * (1 - places) * bows
        # That is a parabola. The faces beside the edge know how far an arc is from one.
        own = np.flatnonzero(flags_at(edges, len(mesh.edges))[mesh.corner_edges])
        corners = np.stack([own, mesh.next[own]])
        corners = np.where(mesh.corner_sides[own] % 2, corners[::-1], corners)
        extra = self._lifts(corners, np.hstack([1 - places, places]))
        extra -= 4 * places * (1 - places) * self._lifts(corners, np.full((1, 2), 0.5))
        rows = np.searchsorted(edges, mesh.corner_edges[own])
        extra *= self._edge_shares[edges][rows] / np.bincount(rows)[rows]
        return points + sum_by(rows, extra.reshape(3 * len(places), -1), len(edges)).reshape(
            points.shape
        )

    def in_faces(self, corners: Ints, weights: Floats) -> Floats:
        """``(3, m, faces)`` points, for ``(size, faces)`` corners and ``(m, size)`` weights."""
        mesh, shares = self._mesh, self._face_shares[self._mesh.corner_faces[corners[0]]]
        # Each edge's bow differs from the face's own lift there. That fades into the face.
        ends = np.stack([corners.ravel(), mesh.next[corners].ravel()])
        own = self._lifts(ends, np.full((1, 2), 0.5)).reshape(3, *corners.shape)
        edges = mesh.corner_edges[corners]
        misses = self._edge_shares[edges] * self._bows[:, edges] - shares * own
        following = np.roll(weights, -1, axis=1)
        fading: Floats = 4 * weights * following
        if len(corners) > 3:
            fading = ratio(fading, weights + following)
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
        mesh, kinds = self._mesh, face_kinds(self._mesh, self._points)
        faces, tries = mesh.corner_faces, np.zeros(len(kinds), dtype=np.intp)
        # Before and after the lift, the normals of the pieces along each corner's edge.
        rims = np.zeros((2, 3, 1 << _PROBE_LEVELS, len(faces)), dtype=np.float32)
        suspects = np.ones(len(kinds), dtype=bool)
        while suspects.any():
            folds = np.zeros(len(kinds), dtype=bool)
            for reflex, corners in faces_alike(mesh, kinds, suspects & (kinds != NO_PATTERN)):
                pattern = _probe(len(corners), reflex)
                flat = pattern.weights @ self._points[:, mesh.corner_verts[corners]]
                before = _piece_normals(flat, pattern.faces)
                after = _piece_normals(self.in_faces(corners, pattern.weights), pattern.faces)
                least = np.maximum(_LEAST_COSINE * norm(after), _LEAST_AREA * norm(before))
                is_folded = dot(unit(before), after) < least * before.any(axis=0)
                folds[faces[corners[0]]] = is_folded.any(axis=0)
                for rim, normals in zip(rims, (before, after), strict=True):
                    rim[..., corners] = unit(normals)[:, pattern.rim_faces.T]
            own = np.flatnonzero(suspects[faces] & (mesh.twin >= 0))
            was, now = (angle_between(rim[..., own], rim[:, ::-1, mesh.twin[own]]) for rim in rims)
            own = own[
                (now > np.maximum(was + _CLOSING * (np.pi - was), _HARMLESS_FOLD)).any(axis=0)
            ]
            folds[faces[own]] = folds[faces[mesh.twin[own]]] = True

            folds &= tries < len(_SHARES) - 1
            tries += folds
            self._face_shares = _SHARES[tries]
            np.minimum.at(self._edge_shares, mesh.corner_edges, self._face_shares[faces])
            suspects = mesh.faces_with(flags_at(mesh.corner_verts[folds[faces]], mesh.vertex_count))


@lru_cache(maxsize=32)
def _probe(size: int, reflex: int) -> Pattern:
    return Pattern(size, _PROBE_LEVELS, reflex)


def _piece_normals(points: Floats, pieces: Ints) -> Floats:
    """``(3, pieces, faces)``, as long as twice their areas, for quads or for triangles."""
    first, second, third, last = (points[:, pieces[:, corner]] for corner in (0, 1, 2, -1))
    return np.cross(third - first, last - second, axis=0)


def _corner_normals(cage: PreparedCage, points: Floats, is_straight: Flags) -> Floats:
    """The surface's normal at each corner: square to the edges that are to stay straight."""
    mesh, fans = cage.mesh, cage.fans
    own, places = fans.corner_fans, points[:, fans.vertices]
    normals = Normals(replace(mesh, corner_verts=own)).at(places)
    # Edges alone give a concave corner's normal upside down, and a straight one's not at all.
    means = fan_normals(mesh, points, unit(face_vectors(mesh, points)), own, len(fans.vertices))
    normals = np.where(fans.closed | (dot(normals, means) > _LEAST_AGREEMENT), normals, means)
    once = cage.sharp[mesh.corner_edges] | (mesh.twin < np.arange(len(own)))
    links = np.stack([own[once], own[mesh.next[once]]])
    # A fan that ends at a sharp edge sees only one side of its bend. Its neighbours know the rest.
    normals = relaxed(normals, places, links, ~fans.closed)[:, own]

    corners = points[:, mesh.corner_verts]
    ahead = unit(corners[:, mesh.next] - corners) * is_straight[mesh.corner_edges]
    behind = ahead[:, mesh.previous]
    # These two are square to each other, and favour neither edge.
    along, turn = ahead + behind, ahead - behind
    for edge in (unit(along), unit(turn) * (norm(turn) > _IN_LINE)):
        normals = normals - edge * dot(edge, normals)
    return unit(normals)
