"""Where a mesh stays sharp: the edges that are refined as curves, and the vertices that stay."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, flags_at
from .caps import FEWEST_SIDES
from .creases import SHARP_WEIGHT, Creases
from .fans import Fans
from .mesh import Mesh


class Features(NamedTuple):
    """The sharp edges and the pinned vertices."""

    edges: Flags
    vertices: Flags
    fans: Fans
    """The mesh's corners, cut apart at those edges."""


def find_features(mesh: Mesh, creases: Creases) -> Features:
    """From the creases, and from where faces are missing or do not agree."""
    sharp = (creases.edges >= SHARP_WEIGHT) | mesh.unpaired_edges
    sharp_counts = np.bincount(mesh.edges[sharp].ravel(), minlength=mesh.vertex_count)
    pinned = (creases.vertices >= SHARP_WEIGHT) | (sharp_counts == 1) | (sharp_counts > 2)

    face_counts = mesh.vertex_face_counts
    pinned |= flags_at(mesh.edges[mesh.loose_edges], mesh.vertex_count) & (face_counts > 0)
    # The corner of a sheet stays a corner, but the outline of an n-gon turns round.
    in_small_face = mesh.corner_verts[mesh.face_sizes[mesh.corner_faces] <= 4]
    pinned |= flags_at(in_small_face, mesh.vertex_count) & (face_counts == 1)

    # So does the tip of a many-sided cone with a sharp rim, which would swell to a pleated dome.
    faces_rim = (mesh.face_sizes[mesh.corner_faces] == 3) & sharp[mesh.corner_edges[mesh.next]]
    rim_counts = np.bincount(mesh.corner_verts[faces_rim], minlength=mesh.vertex_count)
    pinned |= (rim_counts >= FEWEST_SIDES) & (rim_counts == face_counts) & (sharp_counts == 0)

    # Where whole surfaces touch in one vertex, each would pull it its own way.
    fans = Fans(mesh, sharp)
    goes_round = mesh.corner_edges[fans.last] == mesh.corner_edges[mesh.previous[fans.first]]
    pinned[fans.vertices[goes_round & (fans.sizes < face_counts[fans.vertices])]] = True
    return Features(sharp, pinned, fans)
