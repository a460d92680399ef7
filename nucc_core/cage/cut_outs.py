"""Telling a flat cut-out, such as text that became a mesh, from a coast or a sheet."""

import math

import numpy as np

from ..arrays import Floats, angle_between, dot, norm
from ..constants import CAP_SIDES
from ..topology.mesh import Mesh
from .normals import FLAT_SHARE, face_vectors

# An edge zigzags if its ends turn opposite ways, both within these angles.
_LEAST_TURN, _CORNER = math.radians(2), math.radians(65)
# Fewer than this share of a letter's edges do, and more of most coasts'.
_RAGGED_SHARE = 1 / 7
# A CAD program adds a few inner points. A sheet has more of its corners at those, and so has a fan.
_INNER_SHARE = 0.2


def is_flat_cut_out(mesh: Mesh, points: Floats) -> bool:
    """Whether triangles only fill long, clean outlines in a plane. Points are ``(3, n)``."""
    verts, border = mesh.corner_verts, np.flatnonzero(mesh.twin < 0)
    if (mesh.face_sizes != 3).any() or len(border) < CAP_SIDES:
        return False
    if 1 - mesh.unpaired_vertices[verts].mean() > _INNER_SHARE:
        return False
    vectors = face_vectors(mesh, points)
    up = vectors.sum(axis=1, keepdims=True)
    if norm(up)[0] <= FLAT_SHARE * norm(vectors).sum():
        return False

    tails, heads = verts[border], verts[mesh.next[border]]
    leaving = np.zeros(mesh.vertex_count, dtype=np.intp)
    leaving[tails] = np.arange(len(border))
    chords, following = points[:, heads] - points[:, tails], leaving[heads]
    next_chords = chords[:, following]
    turns = angle_between(chords, next_chords)
    sides = np.sign(dot(np.cross(chords, next_chords, axis=0), up))
    sides *= (turns > _LEAST_TURN) & (turns < _CORNER)
    return bool((sides * sides[following] < 0).mean() < _RAGGED_SHARE)
