"""The normals of faces, of regions of faces and of fans of corners. Points are ``(dim, n)``."""

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, max_by, norm, sum_by, wedge
from ..topology.graphs import components
from ..topology.mesh import Mesh

FLAT_FOLD = np.radians(0.25)
"""Faces that fold by less than this lie in one plane, but for rounding."""
FLAT_SHARE = 0.9999
"""Faces whose `face_vectors` add up to this share of their lengths all look one way."""
_TINY = 1e-300


def face_wedges(mesh: Mesh, points: Floats) -> Floats:
    """Each face's `wedge`, which is as long as twice its area."""
    corners = points.take(mesh.corner_verts, axis=1)
    spokes = corners - corners.take(mesh.face_starts[mesh.corner_faces], axis=1)
    triangles = wedge(spokes, spokes.take(mesh.next, axis=1))
    return sum_by(mesh.corner_faces, triangles, len(mesh.face_sizes))


def face_regions(mesh: Mesh, joins: Flags) -> Ints:
    """For each face, the lowest face that these corners' edges join it to."""
    faces = mesh.corner_faces
    return components(len(mesh.face_sizes), faces[joins], faces[mesh.twin[joins]])


def region_planes(mesh: Mesh, points: Floats, regions: Ints) -> tuple[Floats, Floats]:
    """For each face in space: its region's unit normal, and how far that region is from flat.

    The latter is the greatest distance from the plane, over the mean distance from the middle.
    """
    count, region = len(mesh.face_sizes), regions[mesh.corner_faces]
    corners = points.take(mesh.corner_verts, axis=1)
    middles = sum_by(region, corners, count) / np.bincount(region, minlength=count).clip(1)
    spokes = corners - middles.take(region, axis=1)
    normals = sum_by(region, np.cross(spokes, spokes.take(mesh.next, axis=1), axis=0), count)
    areas = norm(normals)
    normals /= areas + _TINY
    heights = max_by(region, abs(dot(spokes, normals.take(region, axis=1))), count)
    radii = np.bincount(region, norm(spokes), count) / np.bincount(region, minlength=count).clip(1)
    warps = np.where(areas > 0, heights / (radii + _TINY), np.inf)
    return normals.take(regions, axis=1), warps[regions]


def unit(vectors: Floats) -> Floats:
    """``(dim, ...)`` vectors of length 1, or of 0 where they have none."""
    lengths = norm(vectors)
    units: Floats = vectors / np.where(lengths > 0, lengths, 1)
    return units


def face_vectors(mesh: Mesh, points: Floats) -> Floats:
    """``(3, faces)``: each face's normal, as long as twice its area."""
    xy, xz, yz = face_wedges(mesh, points)
    return np.stack([yz, -xz, xy])


def corner_angles(mesh: Mesh, points: Floats, faces: Floats) -> Floats:
    """Each corner's inner angle, up to 2π, about these faces' normals; 0 at a doubled point."""
    corners = points.take(mesh.corner_verts, axis=1)
    ahead, behind = (corners.take(to, axis=1) - corners for to in (mesh.next, mesh.previous))
    sines = dot(np.cross(behind, ahead, axis=0), faces.take(mesh.corner_faces, axis=1))
    angles: Floats = np.pi + np.arctan2(sines, -dot(ahead, behind))
    angles[(norm(ahead) == 0) | (norm(behind) == 0)] = 0
    return angles


def fan_normals(
    mesh: Mesh, points: Floats, faces: Floats, corner_fans: Ints, fan_count: int
) -> Floats:
    """``(3, fans)``: the mean of these faces' normals in each fan, by their angles there."""
    corners = points.take(mesh.corner_verts, axis=1)
    ahead = unit(corners.take(mesh.next, axis=1) - corners)
    angles = np.arccos(np.clip(-dot(ahead, ahead.take(mesh.previous, axis=1)), -1, 1))
    own = faces.take(mesh.corner_faces, axis=1)
    return unit(sum_by(corner_fans, own * angles, fan_count))
