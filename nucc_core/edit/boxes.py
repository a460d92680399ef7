"""The edges and corners that the Edit Mode tools keep without being told.

Old vertices stay where they are, so rounding these would blow a plank or a short cylinder up to a
ball, and a plane of two triangles to a disc. A *side* is the faces that lie in one plane.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, max_by, min_by, norm, wedge
from ..cage.normals import FLAT_FOLD, corner_angles, face_regions, face_vectors, unit
from ..cage.prepared import Creases, fold_angles
from ..topology.mesh import Mesh

# No limit is a round number, at which rounding would decide and a model lose its symmetry.
# A box's edges and corners turn by at least this.
_SQUARE = np.radians(79)
# A cube does become a ball. Its sides have edges that are equal within this factor.
_OBLONG = 1.22
# The angles round the tip of a spike add up to less than this. A tetrahedron's make 180°.
_POINTED = np.radians(176)
# Rounding a fold this steep would swell a face that is this many times as wide as the next.
_STEEP, _WIDER = np.radians(64), 2.6


def kept_by_relax(mesh: Mesh, points: Floats) -> Creases:
    """Thin rims, and the square sides that have an n-gon. Voxels' sides are noise."""
    edges, is_n_gon = _shell_rims(mesh, points), mesh.face_sizes > 4
    if is_n_gon.any():
        rims, sides, is_square, face_sides = _Sides.of(mesh, fold_angles(mesh, points))
        has_n_gon = flags_at(face_sides[is_n_gon], len(is_n_gon))
        edges[rims[(is_square & has_n_gon)[sides]]] = True
    return Creases(1.0 * edges, np.zeros(mesh.vertex_count))


def kept_by_set_flow(mesh: Mesh, points: Floats) -> Creases:
    """Thin rims and boxes. A ridge or a spike may be what is to be put back."""
    edges = _shell_rims(mesh, points) | _box_edges(mesh, points, fold_angles(mesh, points))
    return Creases(1.0 * edges, np.zeros(mesh.vertex_count))


def kept_by_subdivide(mesh: Mesh, points: Floats) -> Creases:
    """Boxes, any steep fold beside a narrow face, and all that is pointed."""
    folds = fold_angles(mesh, points)
    edges = _box_edges(mesh, points, folds)
    steep = np.flatnonzero(folds[mesh.corner_edges] > _STEEP)
    edges[mesh.corner_edges[steep[_is_narrow(mesh, points, steep)]]] = True
    return Creases(1.0 * edges, 1.0 * _points_and_corners(mesh, points, folds))


class _Sides(NamedTuple):
    """A mesh's sides. Each has the number of its lowest face."""

    rim_edges: Ints
    rim_sides: Ints
    """These two are for each corner on a rim."""
    is_square: Flags
    """The sides that are square to all their neighbours."""
    of_faces: Ints

    @classmethod
    def of(cls, mesh: Mesh, folds: Floats) -> "_Sides":
        on_rim = (folds[mesh.corner_edges] > FLAT_FOLD) | (mesh.twin < 0)
        of_faces = face_regions(mesh, ~on_rim)
        edges, sides = mesh.corner_edges[on_rim], of_faces[mesh.corner_faces[on_rim]]
        return cls(edges, sides, ~flags_at(sides[folds[edges] < _SQUARE], len(of_faces)), of_faces)


def _box_edges(mesh: Mesh, points: Floats, folds: Floats) -> Flags:
    """The rims of the square sides, but for a cube's."""
    rims, sides, is_square, _ = _Sides.of(mesh, folds)
    count = len(is_square)
    lengths = norm(points[:, mesh.edges[rims, 0]] - points[:, mesh.edges[rims, 1]])
    longest, shortest = max_by(sides, lengths, count), min_by(sides, lengths, count)
    is_no_cube = (longest > _OBLONG * shortest) | (np.bincount(sides, minlength=count) > 4)
    sharp = flags_at(rims[(is_square & is_no_cube)[sides]], len(folds))
    # Nor is a side beside one of those.
    is_no_cube[sides[sharp[rims]]] = True
    return flags_at(rims[(is_square & is_no_cube)[sides]], len(folds))


def _shell_rims(mesh: Mesh, points: Floats) -> Flags:
    """Both sides of a row of narrow quads over which the surface turns back."""
    in_quads, opposite = mesh.face_sizes[mesh.corner_faces] == 4, mesh.next[mesh.next]
    beyond = unit(face_vectors(mesh, points)).take(mesh.corner_faces[mesh.twin], axis=1)
    turns_back = dot(beyond, beyond.take(opposite, axis=1)) < np.cos(2 * _STEEP)
    corners = np.flatnonzero(in_quads & turns_back & (mesh.twin >= 0) & (mesh.twin[opposite] >= 0))
    is_strip = _is_narrow(mesh, points, corners) & _is_narrow(mesh, points, opposite[corners])
    rims = flags_at(mesh.corner_edges[corners[is_strip]], len(mesh.edges))
    # A crumpled quad can be all that, but not a row of them.
    in_rows: Flags = rims & (mesh.count_at_vertices(rims)[mesh.edges] > 1).all(axis=1)
    return in_rows


def _is_narrow(mesh: Mesh, points: Floats, corners: Ints) -> Flags:
    """Whether the face beyond each corner's edge is much wider than the corner's own."""

    def width_times_length(own: Ints) -> Floats:
        after, before = mesh.next[own], mesh.previous[own]
        rows = mesh.corner_verts[np.stack([after, mesh.next[after], before])]
        edges, *spokes = (points[:, each] - points[:, mesh.corner_verts[own]] for each in rows)
        widths: Floats = np.max([norm(wedge(edges, spoke)) for spoke in spokes], axis=0)
        return widths

    return width_times_length(mesh.twin[corners]) > _WIDER * width_times_length(corners)


def _points_and_corners(mesh: Mesh, points: Floats, folds: Floats) -> Flags:
    """The tips of spikes, the corners of sheets, and where a sheet is flat its inner corners."""
    count, angles = mesh.vertex_count, corner_angles(mesh, points, unit(face_vectors(mesh, points)))
    sums = np.bincount(mesh.corner_verts, angles, count)
    on_boundary = mesh.unpaired_vertices
    is_flat = ~flags_at(mesh.edges[folds > FLAT_FOLD], count)
    is_corner = (sums < np.pi - _SQUARE) | (is_flat & (sums > np.pi + _SQUARE))
    stay: Flags = np.where(on_boundary, is_corner, sums < _POINTED) & (mesh.vertex_face_counts > 0)
    return stay
