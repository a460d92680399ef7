"""Halving the edges of a part round by round: first the outlines of its sheets, then the rest."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm
from ...cage.normals import unit
from ...errors import TooLargeError
from ...settings import Settings
from ...topology.triangles import Triangles, ahead, behind
from .flips import flip_round
from .needs import EDGE_SHARE, Needs
from .skin import Skin, in_blocks

# Any tolerance that the size allows is reached in far fewer.
_MOST_ROUNDS = 60
# Later rounds would only make ever sharper pits round the dents that a boolean leaves.
_MENDING_ROUNDS = 2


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
    """The triangles of a part, once refined."""

    def __init__(
        self, needs: Needs, verts: Ints, held: Flags, seams: Flags, settings: Settings
    ) -> None:
        """``held`` triangles keep their facets, and ``seams`` are never flipped."""
        self.needs, self._settings, surface = needs, settings, needs.surface
        facets = surface.facets
        self.skin = surface.skin._replace(triangles=Triangles.of(verts, facets.mesh.twin))
        self.point_parents: list[Ints] = []
        """See `Lineage`."""
        self.wedge_parents: list[Ints] = []
        self.wedge_sources = np.arange(len(verts)) // 3
        """The first triangle that each wedge was made in."""
        self.is_stuck = facets.on_edges(held.repeat(3)) | facets.is_stuck

        self._counts = [0, 0]
        """The rounds so far: outside sheets, and in them."""

        # These are for the edges' origins, so each ends with an entry for new edges.
        self._is_sharp = np.append(surface.sharp, False)
        self._is_fixed = np.append(facets.on_edges(seams) | surface.sharp | self.is_stuck, False)
        self._may_lift = np.append(needs.may_lift & ~self.is_stuck, True)
        self._kept_lifts = np.append(needs.lifts * self.is_stuck, 0)

        if settings.tolerance:
            allowed = np.full(len(held), EDGE_SHARE * settings.tolerance)
            for _ in range(_MOST_ROUNDS):
                if not (self._round(False, allowed) or self._round(True, allowed)):
                    break
            return
        for _ in range(settings.levels):
            self._round(False, np.full(len(held), -1.0))
        for _ in range(settings.levels):
            if not self._round(True, needs.deepest * 4.0**-settings.levels / EDGE_SHARE):
                break

    def _round(self, in_sheets: bool, allowed: Floats) -> bool:
        """Halve the edges inside sheets, or the others, that lift by more than is allowed."""
        corners, moves = self._chosen(in_sheets, allowed)
        if not len(corners):
            return False
        if (is_early := self._overtake(corners, moves)).any():
            # Flips clear the way for these, before any point is put where they are going.
            first_new = self.skin.points.shape[1]
            self._halve(corners[is_early], moves[:, is_early])
            corners, moves = self._chosen(in_sheets, allowed)
            triangles = self.skin.triangles
            newest = np.maximum(triangles.verts[corners], triangles.verts[ahead(corners)])
            is_left = (newest < first_new) | (triangles.origins[corners] < 0)
            corners, moves = corners[is_left], moves[:, is_left]
        self._halve(corners, moves)
        self._counts[in_sheets] += 1
        return True

    def _chosen(self, in_sheets: bool, allowed: Floats) -> tuple[Ints, Floats]:
        """A corner for each edge to halve, and the move of its middle."""
        skin, surface, triangles = self.skin, self.needs.surface, self.skin.triangles
        twin, origins, sources = triangles.twin, triangles.origins, triangles.sources
        corners = np.flatnonzero((twin < np.arange(len(twin))) & self._may_lift[origins])
        sides = np.stack([corners, np.where(twin[corners] >= 0, twin[corners], corners)])
        own, other = sources[sides // 3]
        is_inner = self.needs.in_one_sheet(own, other) & ~self._is_sharp[origins[corners]]
        is_between_planes = surface.planes[own] & surface.planes[other] & (twin[corners] >= 0)
        sides = sides[:, (is_inner == in_sheets) & ~is_between_planes]

        mends = self._counts[in_sheets] < _MENDING_ROUNDS
        moves = in_blocks(partial(self.needs.moves, skin, mends=mends), sides[0])
        # Beside an edge that keeps its sag, halving the others would only make a wall.
        kept = self._kept_lifts[origins].reshape(-1, 3).max(axis=1)
        limits = np.where(kept > 0, np.maximum(allowed[sources], kept), allowed[sources])
        is_chosen = norm(moves) > limits[sides // 3].max(axis=0)
        for side in sides:
            is_chosen &= ~self._rise_beside_rims(side, moves)
        return sides[0, is_chosen], moves[:, is_chosen]

    def _rise_beside_rims(self, corners: Ints, moves: Floats) -> Flags:
        """Which of these edges run so close along a sharp one that their lifts would be a fin."""
        origins = self.skin.triangles.origins
        ends = np.stack([corners, ahead(corners), behind(corners)])
        are_sharp = self._is_sharp[origins[ends]]
        tried = np.flatnonzero(~are_sharp[0] & are_sharp.any(axis=0))
        a, b, c = self.skin.at(*ends[:, tried])
        is_long = np.array([norm(c - b), norm(c - a)]) > norm(b - a) / 2
        is_steep = norm(moves[:, tried]) > norm(np.cross(unit(b - a), c - a, axis=0)) / 2
        return flags_at(
            tried[is_steep & (is_long & are_sharp[1:, tried]).any(axis=0)], len(corners)
        )

    def _overtake(self, corners: Ints, moves: Floats) -> Flags:
        """Which of these edges are rims that bulge past the middles of a thin triangle's others."""
        triangles, regions = self.skin.triangles, self.needs.surface.regions
        twins, rows = triangles.twin[corners], np.full(len(triangles.twin), len(corners))
        rows[corners] = rows[np.where(twins >= 0, twins, corners)] = np.arange(len(corners))
        is_rim = regions[triangles.sources[corners // 3]] != regions[triangles.sources[twins // 3]]
        sides = np.hstack([corners[is_rim], twins[is_rim & (twins >= 0)]])
        sides = sides[self.needs.sheets[triangles.sources[sides // 3]] < 0]
        # The last row is for the edges that are not halved.
        ends, moves = (sides, ahead(sides), behind(sides)), np.pad(moves, ((0, 0), (0, 1)))
        a, b, c = self.skin.at(*ends)
        inward = np.cross(self.skin.normal(*ends[:2]), b - a, axis=0)
        closing = [dot(inward, moves[:, rows[sides]] - moves[:, rows[end]]) for end in ends[1:]]
        return flags_at(rows[sides[np.maximum(*closing) > dot(inward, c - a) / 4]], len(corners))

    def _halve(self, corners: Ints, moves: Floats) -> None:
        (triangles, points, normals, rounding), count = self.skin, len(corners)
        paired = np.flatnonzero(triangles.twin[corners] >= 0)
        sides = np.hstack([corners, triangles.twin[corners[paired]]])
        edges = np.hstack([np.arange(count), paired])
        # Each side of a crack gets a point of its own, and both move alike.
        is_own = np.hstack([np.ones(count, dtype=bool), ~triangles.is_welded(corners[paired])])
        check_size(self._settings, lambda _: points.shape[1] + int(is_own.sum()))
        ends = np.stack([sides, ahead(sides)])
        self.point_parents.append(triangles.verts[ends[:, is_own]])
        self.wedge_parents.append(triangles.wedges[ends])
        self.wedge_sources = np.hstack([self.wedge_sources, triangles.sources[sides // 3]])

        tails, heads = self.skin.at(*ends)
        middles = (tails + heads) / 2 + moves[:, edges]
        verts = np.where(is_own, np.cumsum(is_own) - 1, edges) + points.shape[1]
        wedges = np.arange(len(sides)) + normals.shape[1]
        self.skin = Skin(
            triangles.split(sides, verts, wedges, norm(heads - tails)),
            np.hstack([points, middles[:, is_own]]),
            np.hstack([normals, self.needs.surface.middle_normals(self.skin, sides, middles)]),
            rounding,
        )
        is_new = (self.skin.triangles.verts >= points.shape[1]).reshape(-1, 3).any(axis=1)
        flip_round(self.skin, np.flatnonzero(is_new), self.needs, self._is_fixed)
