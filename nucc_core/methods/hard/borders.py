"""The open borders of planes, which are rounded as if a wall hung from them."""

import numpy as np

from ...arrays import Floats, Ints, dot, norm
from ...cage.normals import unit
from ...topology.mesh import Mesh
from ...topology.triangles import ahead
from .facets import Facets
from .skin import Skin
from .surface import Surface

# This spares loose triangles and quads, of which a mesh may have very many.
_LEAST_EDGES = 5


class Borders:
    """Each edge of such a border becomes an arc of a circle, or stays straight."""

    def __init__(self, surface: Surface, corner_angle: float) -> None:
        self._facets = facets = surface.facets
        labels = facets.labels.repeat(3)
        is_open = (facets.mesh.twin < 0) & ~facets.is_stuck & surface.planes.repeat(3)
        corners = np.flatnonzero(is_open & (np.bincount(labels, is_open)[labels] >= _LEAST_EDGES))
        self._curvatures = np.zeros(len(labels) + 1)
        """For the edges' origins, so it ends with an entry for new edges. Outward is positive."""
        if len(corners):
            moves = _wall_moves(facets, corners, corner_angle)
            sags = dot(moves, self._outward(surface.skin, corners))
            squares = facets.lengths[corners] ** 2 + 4 * sags**2
            self._curvatures[corners] = 8 * sags / np.maximum(squares, facets.rounding**2)

    def moves(self, skin: Skin, corners: Ints) -> Floats:
        """The way from the middle of each of these edges to its arc; 0 if it has none."""
        moves = np.zeros((3, len(corners)))
        curvatures = self._curvatures[skin.triangles.origins[corners]]
        own = np.flatnonzero(curvatures)
        tails, heads = skin.at(corners[own], ahead(corners[own]))
        halves = norm(heads - tails) / 2
        sines = curvatures[own] * halves
        sags = halves * sines / (1 + np.sqrt(1 - sines**2))
        moves[:, own] = sags * self._outward(skin, corners[own])
        return moves

    def _outward(self, skin: Skin, corners: Ints) -> Floats:
        tails, heads = skin.at(corners, ahead(corners))
        up = self._facets.normals[:, skin.triangles.origins[corners] // 3]
        return unit(np.cross(heads - tails, up, axis=0))


def _wall_moves(facets: Facets, corners: Ints, corner_angle: float) -> Floats:
    """`Surface.moves` for these edges, each as the top of a quad that hangs under it::

    tail -------- head
     |              |
    tail' ------- head'
    """
    labels, count = facets.labels[corners // 3], facets.points.shape[1]
    # Planes that share a vertex each get a wall of their own.
    ends = facets.mesh.corner_verts[np.stack([corners, ahead(corners)])]
    keys, places = np.unique(labels * count + ends, return_inverse=True)
    (tails, heads), (owners, verts) = places.reshape(2, -1), np.divmod(keys, count)
    heights = np.bincount(labels, facets.lengths[corners])[owners] / np.bincount(labels)[owners]
    tops = facets.points[:, verts]
    points = np.hstack([tops, tops - heights * facets.normals[:, owners]])
    quads = np.column_stack([heads, tails, tails + len(keys), heads + len(keys)])
    wall = Facets(Mesh.from_faces(2 * len(keys), np.full(len(quads), 4), quads.ravel()), points)

    surface = Surface(wall, np.zeros_like(wall.is_flat), corner_angle)
    on_top = np.flatnonzero((wall.cage_corners % 4 == 0) & (wall.cage_edges >= 0))
    return surface.moves(surface.skin, on_top[np.argsort(wall.cage_corners[on_top])])
