"""Joining rounded triangles again, so that quads give quads and an n-gon stays one face."""

import numpy as np

from ...arrays import Flags, Ints, dot, flags_at, norm
from ...topology.graphs import components, walk
from ...topology.halving import Lineage
from ...topology.mesh import Mesh
from ...topology.triangles import ahead, behind
from .rounds import Rounds

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def polygons(cage: Mesh, rounds: Rounds) -> tuple[Ints, Ints]:
    """The size of each face, and the triangles' corners that it is made of, in the cage's order."""
    triangles, facets = rounds.skin.triangles, rounds.needs.surface.facets
    faces = facets.cage_faces[triangles.sources]
    if (cage.face_sizes == 3).all():
        return np.full(len(faces), 3), np.arange(3 * len(faces))

    is_new = (triangles.origins < 0) | (triangles.verts >= cage.vertex_count)
    is_whole = ~flags_at(faces.repeat(3)[is_new], len(cage.face_sizes))[faces]
    inner = np.flatnonzero(np.append(facets.cage_edges, -1)[triangles.origins] < 0)
    inner = inner[triangles.is_welded(inner) & (cage.face_sizes[faces[inner // 3]] > 3)]
    inner = inner[faces[inner // 3] == faces[triangles.twin[inner] // 3]]
    in_quad = cage.face_sizes[faces[inner // 3]] == 4
    is_joined = np.where(in_quad, _diagonals(cage, rounds, inner), _are_flat(rounds, inner))
    is_open = flags_at(inner[is_whole[inner // 3] | is_joined], len(is_new))
    is_open &= is_open[triangles.twin]

    groups, sides, following = _outlines(rounds, is_open)
    # A face starts as it did, or else at a diagonal, which is where Blender will cut it.
    places = np.append(facets.cage_corners, 0)[np.where(is_new, -1, triangles.wedges)[sides]]
    places = np.where(is_whole[sides // 3], places, ~is_open[behind(sides)])
    order = np.lexsort((places, groups, faces[sides // 3]))
    ranks = np.argsort(order)
    previous = np.empty_like(order)
    previous[ranks[following]] = ranks
    firsts, steps = walk(previous)
    corners = np.empty_like(sides)
    corners[firsts + steps] = sides[order]
    return np.unique(firsts, return_counts=True)[1], corners


def _outlines(rounds: Rounds, is_open: Flags) -> tuple[Ints, Ints, Ints]:
    """For the corners round each group that open edges join: the group, the corner and the next.

    A group that is no simple polygon stays triangles.
    """
    triangles, count = rounds.skin.triangles, len(is_open) // 3
    opened, sides = np.flatnonzero(is_open), np.flatnonzero(~is_open)
    groups = components(count, opened // 3, triangles.twin[opened] // 3)
    tails, heads = (
        groups[sides // 3] * rounds.skin.points.shape[1] + triangles.verts[end]
        for end in (sides, ahead(sides))
    )
    order = np.argsort(tails)
    is_bad = (
        np.bincount(groups[sides // 3], minlength=count) != np.bincount(groups, None, count) + 2
    )
    is_bad[groups[sides[order[1:][np.diff(tails[order]) == 0]] // 3]] = True
    if (spoiled := is_open & is_bad[groups].repeat(3)).any():
        return _outlines(rounds, is_open & ~spoiled)
    return groups[sides // 3], sides, order[np.searchsorted(tails[order], heads)]


def _are_flat(rounds: Rounds, corners: Ints) -> Flags:
    """Whether the two triangles at each of these edges lie in one plane."""
    triangles = rounds.skin.triangles
    across = behind(triangles.twin[corners])
    a, b, c, d = rounds.skin.at(corners, ahead(corners), behind(corners), across)
    own, other = np.cross(b - a, c - a, axis=0), np.cross(d - a, b - a, axis=0)
    leeway = 4 * rounds.skin.rounding * np.maximum(norm(own), norm(other))
    are_flat: Flags = abs(dot(own, d - a)) <= leeway
    return are_flat


def _diagonals(cage: Mesh, rounds: Rounds, corners: Ints) -> Flags:
    """Whether each of these edges, if its face was a quad, cuts a small square of it in two."""
    first = rounds.needs.surface.facets.cage_corners
    places = _SQUARE[(first - cage.face_starts[cage.corner_faces[first]]) % 4]
    places = Lineage(rounds.wedge_parents).mixed(places)
    a, b, c = (
        places[rounds.skin.triangles.wedges[end]]
        for end in (corners, ahead(corners), behind(corners))
    )
    is_diagonal: Flags = (a != b).all(axis=1) & (c == a).any(axis=1) & (c == b).any(axis=1)
    return is_diagonal
