"""Custom normals, carried as an *edit*: how they differ from the cage's own normals.

Importers give a mesh custom normals that only restate its shading. Those are no edit, and leave
the result with its own normals. They do say which edges are sharp and which faces are flat.
Normals and points are ``(3, n)`` here.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by
from ..cage.normals import face_vectors, fan_normals, unit
from ..topology.fans import Fans
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshParts, MeshSplit
from .interpolation import MeshInterpolation
from .parted import Parted

# Normals this near are the same. Blender averages those within 0.8 degrees when it stores them.
_SAME = np.radians(1)
# What files and storage change a normal by, on average.
_ROUNDING = np.radians(0.1)
# Streaks show if faces that lean by this much spoil this share of the area. The facets of an
# octagon lean a little less once they are halved.
_STREAK, _STREAKED_SHARE = np.radians(12), 0.001


@dataclass(frozen=True, eq=False)
class Shading:
    """What a mesh's custom normals amount to."""

    fans: Parted
    """The mesh, cut wherever the normals jump."""
    flat_faces: Flags
    edited: Flags
    """The fans at or beside a normal that is not the one that the surface gives."""

    @classmethod
    def of(cls, mesh: Mesh, points: Floats, normals: Floats, marked_flat: Flags) -> "Shading":
        """From the normal of each corner."""
        parted = Parted.of(mesh, normals, _SAME)
        fans, readings = parted.mesh, _readings(mesh, points)
        off_facet = _nearest(normals, [each.facet_normals() for each in readings])
        # A face that shares its normals with a smooth one is smooth, whatever its mark says.
        is_curved = (off_facet > _SAME) | ~marked_flat[mesh.corner_faces]
        smooth = fans.whole_islands(flags_at(fans.corner_verts[is_curved], fans.vertex_count))
        is_flat = ~fans.faces_with(smooth) | _faceted_islands(mesh, fans, off_facet)
        own = [each.smooth_normals(fans.corner_verts) for each in readings]
        is_edited = (_nearest(normals, own) > _SAME) & ~is_flat[mesh.corner_faces]
        edited = flags_at(fans.corner_verts[is_edited], fans.vertex_count)
        return cls(parted, is_flat, fans.grown(edited))

    def split_normals(
        self, split: MeshSplit, points: Floats, normals: Floats, result: Mesh, refined: Floats
    ) -> Floats:
        """The normals of the result's corners, from those of the cage in the same pose."""
        mesh, (fans, _, edge_corners) = split.mesh, self.fans
        edges = split.split_edges[mesh.corner_edges[edge_corners]]
        split_fans = MeshSplit(MeshParts(fans, edges, split.split_faces), split.levels)
        source, corner_fans = MeshInterpolation(split_fans), split_fans.corner_verts()
        faces = unit(face_vectors(result, refined))
        smooth = fan_normals(result, refined, faces, corner_fans, split_fans.point_count)
        if self.edited.any():
            facets = unit(face_vectors(mesh, points))
            own = fan_normals(mesh, points, facets, fans.corner_verts, fans.vertex_count)
            given = unit(sum_by(fans.corner_verts, normals, fans.vertex_count))
            given = np.where(self.edited, given, own)
            on_cage = np.vstack([given, own, _following(fans, given, own)])
            between = source.interpolate(on_cage.T.astype(smooth.dtype), "point").T
            given, own, following = unit(between[:3]), unit(between[3:6]), between[6]
            smooth = _turned(given, own, unit(own + following * (smooth - own)))
        is_flat = source.inherit(self.flat_faces[:, None], "face")[result.corner_faces, 0]
        corners = smooth.take(corner_fans, axis=1)
        corners[:, is_flat] = faces.take(result.corner_faces[is_flat], axis=1)
        return corners


def restates(mesh: Mesh, points: Floats, normals: Floats, sharp: Flags, flat: Flags) -> bool:
    """Whether the mesh, with these edges marked sharp and faces flat, has these normals anyway."""
    is_flat, fans = flat[mesh.corner_faces], _shaded_fans(mesh, sharp, flat)
    own = [
        np.where(is_flat, each.facet_normals(), each.smooth_normals(fans))
        for each in _readings(mesh, points)
    ]
    return bool((_nearest(normals, own) <= _SAME).all())


def is_streaked(mesh: Mesh, vectors: Floats, normals: Floats) -> bool:
    """Whether faces with these `face_vectors` lean far enough from a surface's normals to show.

    Slivers do, as along a boolean's cut, and Blender spreads that over all faces at their vertices.
    """
    facets, is_known = unit(vectors).take(mesh.corner_faces, axis=1), normals.any(axis=0)
    leans = is_known & (dot(facets, normals) < np.cos(_STREAK))
    is_spoiled = flags_at(mesh.corner_verts[leans], mesh.vertex_count)[mesh.corner_verts]
    areas = (norm(vectors) / mesh.face_sizes)[mesh.corner_faces]
    return bool(areas[is_spoiled & is_known].sum() > _STREAKED_SHARE * areas.sum())


def as_custom_normals(mesh: Mesh, normals: Floats, sharp: Flags, flat: Flags) -> Floats:
    """A surface's normals, for a mesh with these marks. One of no length is left to Blender."""
    # On a boundary, a custom normal would show as a seam once a modifier merges it.
    is_inner = ~mesh.unpaired_vertices[mesh.corner_verts]
    # One for each fan, or Blender would mark the edges within it sharp.
    fans = _shaded_fans(mesh, sharp, flat)
    return unit(sum_by(fans, normals * is_inner, int(fans.max()) + 1)).take(fans, axis=1)


def _shaded_fans(mesh: Mesh, sharp: Flags, flat: Flags) -> Ints:
    """For each corner, a number that it shares with those that Blender gives the same normal."""
    sharp = sharp | flags_at(mesh.corner_edges[flat[mesh.corner_faces]], len(sharp))
    # With nothing marked, Blender smooths even across edges that have three faces.
    return Fans(mesh, sharp).corner_fans if sharp.any() else mesh.corner_verts


class _Reading(NamedTuple):
    """The polygons for which the normals of a mesh may have been computed."""

    polygons: Mesh
    points: Floats
    is_kept: Flags
    """Which of the mesh's corners they have."""

    def facet_normals(self) -> Floats:
        """For each corner of the mesh, its polygon's normal."""
        # A corner that is left out follows one of its polygon that is kept.
        return self._normals()[:, self.polygons.corner_faces[np.cumsum(self.is_kept) - 1]]

    def smooth_normals(self, corner_fans: Ints) -> Floats:
        """For each corner of the mesh, its fan's normal."""
        fans = corner_fans[self.is_kept], int(corner_fans.max()) + 1
        return fan_normals(self.polygons, self.points, self._normals(), *fans)[:, corner_fans]

    def _normals(self) -> Floats:
        return unit(face_vectors(self.polygons, self.points))


def _readings(mesh: Mesh, points: Floats) -> list[_Reading]:
    """The mesh as it is, and with the quads that an exporter may have cut into two triangles.

    Those follow one another. Their six corners lie in one of two ways::

        5---2,4      2,5--4
        |  /  |      |  \\  |       A quad is corners 0, 1, 2, 5 or 0, 1, 4, 5.
        0,3---1      0--1,3
    """
    as_it_is = _Reading(mesh, points, np.ones(len(mesh.corner_verts), dtype=bool))
    firsts = np.flatnonzero((mesh.face_sizes[:-1] == 3) & (mesh.face_sizes[1:] == 3))
    start = mesh.face_starts[firsts]
    firsts = firsts[(mesh.twin[start + 2] == start + 3) | (mesh.twin[start + 1] == start + 5)]
    # A triangle is in one quad at most, so of several pairs in a row every second counts.
    row_starts = np.maximum.accumulate(np.where(np.diff(firsts, prepend=-2) > 1, firsts, 0))
    firsts = firsts[(firsts - row_starts) % 2 == 0]
    if not len(firsts):
        return [as_it_is]
    start = mesh.face_starts[firsts]
    left_out = [start + 3, np.where(mesh.twin[start + 2] == start + 3, start + 4, start + 2)]
    is_kept = ~flags_at(np.hstack(left_out), len(mesh.corner_verts))
    sizes = mesh.face_sizes.copy()
    sizes[firsts] = 4
    corners = mesh.corner_verts[is_kept], mesh.corner_edges[is_kept]
    quads = Mesh(mesh.vertex_count, mesh.edges, np.delete(sizes, firsts + 1), *corners)
    return [as_it_is, _Reading(quads, points, is_kept)]


def _faceted_islands(mesh: Mesh, fans: Mesh, off_facet: Floats) -> Flags:
    """The faces of islands that have folds, and only their faces' normals.

    That is flat shading, in a format that has no other way to say so.
    """
    islands = mesh.vertex_islands[mesh.corner_verts]
    is_fold = (mesh.twin >= 0) & (fans.twin < 0)
    tallies = np.stack([np.ones(len(islands)), is_fold, off_facet > _SAME, off_facet])
    corners, folds, curved, error = sum_by(islands, tallies, mesh.vertex_count)
    is_faceted: Flags = (folds > 0) & (curved == 0) & (error <= _ROUNDING * corners)
    return is_faceted[islands[mesh.face_starts[:-1]]]


def _following(fans: Mesh, given: Floats, own: Floats) -> Floats:
    """For each fan, from 0 to 1, how far the given normals turn with the surface round it.

    Tilted normals turn with it fully. Those that were set to hide its form (all up, on grass;
    weighted, beside a bevel) do not, and so must not show the new form either.
    """

    def turning(normals: Floats) -> Floats:
        steps = normals[:, fans.corner_verts[fans.next]] - normals[:, fans.corner_verts]
        sums: Floats = np.bincount(fans.corner_faces, dot(steps, steps)) + _ROUNDING**2
        return sums

    following = np.ones(fans.vertex_count)
    shares = np.sqrt(turning(given) / turning(own))
    np.minimum.at(following, fans.corner_verts, shares[fans.corner_faces])
    return following


def _turned(vectors: Floats, start: Floats, end: Floats) -> Floats:
    """Turned the way that ``start`` turns to ``end``: two reflections. All have length 1."""
    halfway = unit(start + end)
    turned: Floats = vectors - 2 * dot(vectors, halfway) * halfway + 2 * dot(vectors, start) * end
    return turned


def _nearest(normals: Floats, choices: list[Floats]) -> Floats:
    """About the angle from each normal to the nearest choice; 0 if a choice has no direction."""
    distances = [np.where(each.any(axis=0), norm(normals - each), 0) for each in choices]
    nearest: Floats = np.min(distances, axis=0)
    return nearest
