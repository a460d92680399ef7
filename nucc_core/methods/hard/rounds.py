r"""Halving edges round by round, and flipping others so that few need to be halved.

A plane, a cylinder or a cone is a *sheet*. Only its outline is halved at first. Flips then turn its
inner edges along the straight lines of the surface, and out of the way of a rim that bulges::

    +-------+        +---+---+        +---+---+
    |     / |        |  /  / |        |  /|  /|
    |   /   |   ->   | / / / |   ->   | / | / |
    | /     |        |/ /  / |        |/  |/  |
    +-------+        +---+---+        +---+---+
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm
from ...cage.normals import unit
from ...errors import TooLargeError
from ...settings import Settings
from ...topology.triangles import Triangles, ahead, behind
from .needs import EDGE_SHARE, STRAIGHT_OF_SAG, Needs
from .surface import sags

# Triangles whose `_shapes` are below this are flipped, if that helps.
_POOR = 0.05
# A triangle that leans further from the surface than this cosine has folded over.
_FOLDED = 0.2
_MOST_ROUNDS, _MOST_FLIPS = 60, 300


def check_size(settings: Settings, count_at: Callable[[int], int]) -> None:
    """`Settings.check_size`, which names the tolerance if that is the cause."""
    if not settings.tolerance:
        settings.check_size(count_at)
    elif (count := count_at(0)) > settings.max_points:
        raise TooLargeError(
            f"`tolerance={settings.tolerance:g}` would make about {count:,} points, above the "
            f"limit of {settings.max_points:,}. Raise `tolerance`, or `max_points`"
        )


class Rounds:
    """The triangles of a part, once refined. Points and normals are ``(3, n)``."""

    def __init__(
        self, needs: Needs, verts: Ints, held: Flags, seams: Flags, settings: Settings
    ) -> None:
        """``held`` triangles keep their facets, and ``seams`` are never flipped."""
        self.needs, self._surface, self._settings = needs, needs.surface, settings
        facets = needs.surface.facets
        self.triangles = Triangles.of(verts, facets.mesh.twin)
        self.points, self.normals = facets.points, needs.surface.normals
        self.point_parents: list[Ints] = []
        """See `Lineage`."""
        self.wedge_parents: list[Ints] = []
        # One more entry, for the origin -1 of new edges.
        self.is_stuck = np.append(facets.on_edges(held.repeat(3)) | facets.is_stuck, False)
        self._is_fixed = np.append(facets.on_edges(seams) | needs.surface.sharp, False)
        self._is_fixed |= self.is_stuck

        if settings.tolerance:
            allowed = np.full(len(held), EDGE_SHARE * settings.tolerance)
            for _ in range(_MOST_ROUNDS):
                if not (self._halve(False, allowed) or self._halve(True, allowed)):
                    break
            return
        shrink = 4.0**-settings.levels
        for _ in range(settings.levels):
            self._halve(False, STRAIGHT_OF_SAG * shrink * needs.sags, by_origin=True)
        for _ in range(settings.levels):
            if not self._halve(True, needs.deepest * shrink / EDGE_SHARE):
                break

    def folded(self) -> Ints:
        """The triangles with a new point that face the wrong way."""
        facets, triangles = self._surface.facets, self.triangles
        is_new = (triangles.verts >= facets.points.shape[1]) | (triangles.origins < 0)
        firsts = 3 * np.flatnonzero(is_new.reshape(-1, 3).any(axis=1))
        points, normals = self._at(firsts, firsts + 1, firsts + 2)
        vectors = np.cross(points[1] - points[0], points[2] - points[0], axis=0)
        up = normals[0] + normals[1] + normals[2]
        slack = 2 * facets.rounding * (norm(points[1] - points[0]) + norm(points[2] - points[0]))
        return firsts[dot(vectors, unit(up)) < _FOLDED * norm(vectors) - slack] // 3

    def _halve(self, inner: bool, allowed: Floats, by_origin: bool = False) -> bool:
        """Halve the edges inside sheets, or the others, that lift by more than is allowed."""
        surface, triangles = self._surface, self.triangles
        twin, origins, sources = triangles.twin, triangles.origins, triangles.sources
        corners = np.flatnonzero((twin < np.arange(len(twin))) & ~self.is_stuck[origins])
        others = np.where(twin[corners] >= 0, twin[corners], corners)
        own, other = sources[corners // 3], sources[others // 3]
        is_inner = (self.needs.sheets[own] == self.needs.sheets[other]) & (
            self.needs.sheets[own] >= 0
        )
        is_inner &= ~np.append(surface.sharp, False)[origins[corners]]
        is_tried = (is_inner == inner) & ~(surface.planes[own] & surface.planes[other])
        is_tried &= np.append(self.needs.lifts > 0, True)[origins[corners]]
        corners, others = corners[is_tried], others[is_tried]

        # Beside an edge that keeps its sag, halving the others would only make a wall.
        floors = (
            (np.append(self.needs.lifts, 0) * self.is_stuck)[origins].reshape(-1, 3).max(axis=1)
        )
        limits = np.maximum(allowed[sources], floors)
        limits = np.maximum(limits[corners // 3], limits[others // 3])
        moves = surface.moves(triangles, self.points, self.normals, corners)
        is_chosen = norm(moves) > np.where(by_origin & (origins[corners] >= 0), -1, limits)
        if is_chosen.any():
            self._split(corners[is_chosen], moves[:, is_chosen])
        return bool(is_chosen.any())

    def _split(self, corners: Ints, moves: Floats) -> None:
        triangles, count = self.triangles, len(corners)
        paired = np.flatnonzero(triangles.twin[corners] >= 0)
        sides = np.hstack([corners, triangles.twin[corners[paired]]])
        edges = np.hstack([np.arange(count), paired])
        # Each side of a crack gets a point of its own, and both move alike.
        is_own = np.hstack([np.ones(count, dtype=bool), ~triangles.is_welded(corners[paired])])
        verts = np.where(is_own, np.cumsum(is_own) - 1, edges) + self.points.shape[1]
        check_size(self._settings, lambda _: self.points.shape[1] + int(is_own.sum()))
        ends = triangles.verts[np.stack([sides, ahead(sides)])]
        tails, heads = (self.points.take(end, axis=1) for end in ends)
        middles = (tails + heads) / 2 + moves[:, edges]
        normals = self._surface.middle_normals(triangles, self.points, self.normals, sides, middles)

        self.point_parents.append(ends[:, is_own])
        self.wedge_parents.append(triangles.wedges[np.stack([sides, ahead(sides)])])
        wedges = np.arange(len(sides)) + self.normals.shape[1]
        self.triangles = triangles.split(sides, verts, wedges, norm(heads - tails))
        is_new = (self.triangles.verts >= self.points.shape[1]).reshape(-1, 3).any(axis=1)
        self.points = np.hstack([self.points, middles[:, is_own]])
        self.normals = np.hstack([self.normals, normals])
        self._flip_round(np.flatnonzero(is_new))

    def _flip_round(self, changed: Ints) -> None:
        """Flip what is worth it at these triangles, and then at those that this changes."""
        triangles, surface = self.triangles, self._surface
        sources = triangles.sources[changed]
        is_active = (self.needs.sheets[sources] >= 0) & ~surface.planes[sources]
        firsts = 3 * changed[~is_active]
        is_active[~is_active] = _shapes(*self._at(firsts, firsts + 1, firsts + 2)) < _POOR
        changed = changed[is_active]
        for _ in range(_MOST_FLIPS):
            corners = (3 * changed[:, None] + np.arange(3)).ravel()
            corners = np.unique(np.minimum(corners, triangles.twin[corners]))
            corners = corners[(corners >= 0) & ~self._is_fixed[triangles.origins[corners]]]
            corners = self._worth_flipping(corners[triangles.is_welded(corners)])
            if not len(corners):
                return
            # Of two edges in a triangle one must wait. A scattered order keeps such queues short.
            corners = corners[np.argsort(corners * 0.618 % 1)]
            pairs = np.stack([corners, triangles.twin[corners]], axis=1) // 3
            changed, firsts = np.unique(pairs, return_index=True)
            triangles.flip(corners[np.bincount(firsts // 2, minlength=len(corners)) == 2])

    def _worth_flipping(self, corners: Ints) -> Ints:
        """Those of these edges whose flip mends a poor triangle, or lessens the sag in a sheet."""
        triangles, regions = self.triangles, self._surface.regions
        twins = triangles.twin[corners]
        own, other = triangles.sources[corners // 3], triangles.sources[twins // 3]
        (a, b, c, d), (na, nb, nc, nd) = self._at(corners, twins, behind(corners), behind(twins))
        before = np.minimum(_shapes([a, b, c], [na, nb, nc]), _shapes([b, a, d], [nb, na, nd]))
        after = np.minimum(_shapes([d, c, a], [nd, nc, na]), _shapes([c, d, b], [nc, nd, nb]))
        sags_less = abs(sags(d - c, nc, nd)) < 0.8 * abs(sags(b - a, na, nb))
        sags_less &= (self.needs.sheets[own] == self.needs.sheets[other]) & (
            self.needs.sheets[own] >= 0
        )
        sags_less &= ~self._surface.planes[own]
        is_better = np.where(before < _POOR, after > before + 1e-9, sags_less & (after > _POOR))
        are_apart = triangles.verts[behind(corners)] != triangles.verts[behind(twins)]
        return corners.compress(is_better & are_apart & (regions[own] == regions[other]))

    def _at(self, *corners: Ints) -> tuple[list[Floats], list[Floats]]:
        """The points of each list of corners, and their normals."""
        return (
            [self.points.take(self.triangles.verts[each], axis=1) for each in corners],
            [self.normals.take(self.triangles.wedges[each], axis=1) for each in corners],
        )


def _shapes(points: list[Floats], normals: list[Floats]) -> Floats:
    """The sine of each triangle's widest angle, seen along the normal. It is negative if folded.

    A long and narrow triangle may be a good one. One whose corners lie in a row is not.
    """
    sides = [points[i] - points[i - 1] for i in range(3)]
    areas = dot(np.cross(sides[0], sides[1], axis=0), unit(normals[0] + normals[1] + normals[2]))
    a, b, c = map(norm, sides)
    shapes: Floats = areas * np.maximum(np.maximum(a, b), c) / (a * b * c + np.finfo(float).tiny)
    return shapes
