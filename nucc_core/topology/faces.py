"""The planes of faces, and of regions of faces. Points are ``(dim, n)``."""

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, max_by, norm, sum_by, wedge
from .graphs import components
from .mesh import Mesh

_TINY = 1e-300


def face_normals(mesh: Mesh, points: Floats) -> Floats:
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
