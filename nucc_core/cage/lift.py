r"""Lifting new points from the faces of a mesh onto the surface that those stand for.

Old points stay. With true normals the lift is exact on planes, cylinders and spheres, whatever the
triangulation. Points and normals are ``(3, n)``::

        n0         lifted         n1
          \    . -- + -- .      /
           \ '      |      ' . /
           p0 ----- x ------- p1
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, norm, sum_by
from ..blocks import solved
from ..topology.fans import Fans
from ..topology.mesh import Mesh
from .normals import face_vectors, fan_normals, unit

# Relaxing takes a fixed number of steps, so that a normal depends only on what lies near it.
_STEPS, _MOMENTUM = 30, 0.6
# How firmly a normal is held to where it started, against 1 for each of its edges.
_PULL = 0.02
# Sides whose normals are nearer than about this count as one surface.
_PARALLEL = np.radians(3)


def corner_normals(mesh: Mesh, points: Floats, sharp: Flags) -> Floats:
    """The surface's normal at each corner. It jumps only at these edges, and at unpaired ones."""
    fans = Fans(mesh, sharp)
    own, faces = fans.corner_fans, unit(face_vectors(mesh, points))
    start = fan_normals(mesh, points, faces, own, len(fans.first))
    # A smooth edge is seen from both of its faces, and counts once.
    once = sharp[mesh.corner_edges] | (mesh.twin < np.arange(len(own)))
    links = np.stack([own[once], own[mesh.next[once]]])
    return relaxed(start, points[:, fans.vertices], links)[:, own]


def relaxed(normals: Floats, points: Floats, links: Ints, is_free: Flags | bool = True) -> Floats:
    """The normals at these points, turned toward ``(n0 + n1) . (p1 - p0) = 0`` on ``(2, n)`` links.

    That holds between any two points of a plane, a cylinder or a sphere, and nearly so between
    near points of any smooth surface.
    """
    count, (tails, heads) = normals.shape[1], links
    along = unit(points.take(heads, axis=1) - points.take(tails, axis=1))

    def at_ends(values: Floats) -> Floats:
        return sum_by(tails, values, count) + sum_by(heads, values, count)

    # Each normal takes Newton's step in its tangent plane, as if the others stood still.
    tangent = np.eye(3) - normals.T[:, :, None] * normals.T[:, None]
    stiffness = at_ends((along[:, None] * along).reshape(9, -1)).T.reshape(-1, 3, 3)
    give = solved(tangent @ stiffness @ tangent + 5 * _PULL * np.eye(3), tangent)
    give = np.ascontiguousarray(give.transpose(1, 2, 0)) * is_free

    start, step = normals, np.zeros_like(normals)
    for _ in range(_STEPS):
        misfits = dot(along, normals.take(tails, axis=1) + normals.take(heads, axis=1))
        force = at_ends(along * misfits) + _PULL * (normals - start)
        force -= normals * dot(normals, force)
        step = _MOMENTUM * step - np.einsum("ijn,jn->in", give, force)
        normals = unit(normals + step)
    return normals


def lifted(points: Floats, normals: Floats, heights: Floats) -> Floats:
    """Points on edges or in faces, lifted.

    All three are mixed from the corners with the same weights. A corner's height is ``p . n``, and
    the mixed normals are left as short as they come.
    """
    return points + unit(normals) * (heights - dot(points, normals)) / (1 + norm(normals))


def middle_lifts(chords: Floats, tail_normals: Floats, head_normals: Floats) -> Floats:
    """How far the middles of edges lie under the surface, along the mean of their normals."""
    bends = dot(chords, head_normals - tail_normals)
    return bends / (4 + 2 * norm(tail_normals + head_normals))


def meeting(normals: Floats, lifts: Floats, other_normals: Floats, other_lifts: Floats) -> Floats:
    """The shortest move that lifts a point as far as both sides of its edge ask.

    Where the two are nearly one surface and yet disagree, it is the mean of what they ask.
    """
    together, apart = (normals + other_normals) / 2, (normals - other_normals) / 2
    move = np.zeros_like(normals)
    # These two are at right angles, so each can be met without spoiling the other.
    for direction, lift in ((together, lifts + other_lifts), (apart, lifts - other_lifts)):
        square = dot(direction, direction)
        move += direction * (lift / 2 * square / (square**2 + (_PARALLEL / 2) ** 4))
    return move


def edge_lifts(mesh: Mesh, points: Floats, normals: Floats) -> Floats:
    """``(3, edges)``: the move from each edge's middle to the surface, given `corner_normals`.

    On a sharp edge it leads to where both sides meet. An edge with no face, or with faces that do
    not pair up, stays straight.
    """
    corners, ahead = points.take(mesh.corner_verts, axis=1), normals.take(mesh.next, axis=1)
    lifts = middle_lifts(corners.take(mesh.next, axis=1) - corners, normals, ahead)
    directions = unit(normals + ahead)
    other = np.where(mesh.twin >= 0, mesh.twin, np.arange(len(lifts)))
    moves = np.zeros((3, len(mesh.edges)))
    moves[:, mesh.corner_edges] = meeting(directions, lifts, directions[:, other], lifts[other])
    moves[:, mesh.unpaired_edges & (mesh.edge_face_counts > 1)] = 0
    return moves
