"""The normals of faces and of fans of corners, as Blender computes them. Points are ``(3, n)``."""

import numpy as np

from ..arrays import Floats, Ints, dot, norm, sum_by
from .faces import face_normals
from .mesh import Mesh


def unit(vectors: Floats) -> Floats:
    """``(dim, ...)`` vectors of length 1, or of 0 where they have none."""
    lengths = norm(vectors)
    units: Floats = vectors / np.where(lengths > 0, lengths, 1)
    return units


def face_areas(mesh: Mesh, points: Floats) -> Floats:
    """``(3, faces)``: each face's normal, as long as twice its area."""
    xy, xz, yz = face_normals(mesh, points)
    return np.stack([yz, -xz, xy])


def fan_normals(
    mesh: Mesh, points: Floats, faces: Floats, corner_fans: Ints, fan_count: int
) -> Floats:
    """``(3, fans)``: the mean of these faces' normals in each fan, by their angles there."""
    corners = points.take(mesh.corner_verts, axis=1)
    ahead = unit(corners.take(mesh.next, axis=1) - corners)
    angles = np.arccos(np.clip(-dot(ahead, ahead.take(mesh.previous, axis=1)), -1, 1))
    own = faces.take(mesh.corner_faces, axis=1)
    return unit(sum_by(corner_fans, own * angles, fan_count))
