"""Rounding off one part, from its faces to the result's."""

from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, flags_at, sum_by
from ...blocks import solved
from ...cage.normals import unit
from ...settings import Settings
from ...topology.halving import Halving, Lineage
from ...topology.mesh import Mesh
from .borders import Borders
from .crossings import Crossings
from .facets import Facets
from .needs import EDGE_SHARE, Needs
from .polygons import polygons
from .rounds import Rounds, check_size
from .surface import Surface

_NOTHING = "there is nothing to round: "
_ALL_FLAT = (
    "all its faces are flats that meet at sharp edges. If some stand for a round shape, raise "
    "`corner_angle` above their angle, or clear their creases and Sharp marks. To round the "
    "whole shape, use `method='fair'`"
)
_KEEPS = "facets, since rounding would push faces through one another or open a gap"
_FLIPPED = "some faces point the wrong way, and keep their facets; recalculate the normals"


class Marks(NamedTuple):
    """What the caller asks of a cage."""

    sharp: Flags
    """The edges that stay sharp."""
    seams: Flags
    """The edges that stay where they are, since data differ across them."""
    wanted: Flags
    """The faces of the islands to round."""


class Shades(NamedTuple):
    """How the result is to be shaded."""

    sharp: Flags
    """For each corner, whether its edge is sharp."""
    normals: Floats
    """``(3, corners)``: the surface's."""
    flat: Flags
    """The faces of planes."""


def sharp_edges_and_normals(
    cage: Mesh, points: Floats, marked: Flags, corner_angle: float
) -> tuple[Flags, Floats]:
    """What a `Part` would keep sharp, and its surface's ``(3, corners)`` normals."""
    facets = Facets(cage, points)
    surface = Surface(facets, facets.along(marked), corner_angle)
    sharp = flags_at(facets.cage_edges[surface.sharp & (facets.cage_edges >= 0)], len(cage.edges))
    return sharp, unit(sum_by(facets.cage_corners, surface.skin.normals, len(cage.next)))


class Part:
    """A cage with faces, rounded off. Points are ``(3, n)``."""

    def __init__(self, cage: Mesh, points: Floats, marks: Marks, settings: Settings) -> None:
        self._facets = facets = Facets(cage, points)
        sharp, seams = facets.along(marks.sharp), facets.along(marks.seams)
        self._surface = Surface(facets, sharp, settings.corner_angle)
        borders = Borders(self._surface, settings.corner_angle)
        needs = Needs(self._surface, borders, marks.wanted[facets.cage_faces])
        check_size(settings, lambda levels: needs.point_count(settings, levels))
        self._rounds = rounds = _safely_rounded(cage, needs, seams, settings)
        self.points = rounds.skin.points
        is_flipped = cage.flipped_edges[cage.corner_edges] & marks.wanted[cage.corner_faces]
        self.notes = [_FLIPPED] if is_flipped.any() else _notes(rounds, settings)
        """Why nothing was rounded, or how much was not."""

        triangles = rounds.skin.triangles
        sizes, self._corners = polygons(cage, rounds)
        self._sources = triangles.sources[self._corners[np.cumsum(sizes) - 1] // 3]
        self.halving = Halving(
            cage,
            sizes,
            triangles.verts[self._corners],
            triangles.wedges[self._corners],
            np.append(facets.cage_edges, -1)[triangles.origins[self._corners]],
            facets.cage_faces[self._sources],
            facets.cage_corners,
            Lineage(rounds.point_parents),
            Lineage(rounds.wedge_parents),
        )

    @cached_property
    def shades(self) -> Shades:
        """See `Shades`."""
        surface, origins = self._surface, self._rounds.skin.triangles.origins[self._corners]
        sharp = np.append(surface.sharp & (self._facets.mesh.twin >= 0), False)[origins]
        normals = self._rounds.skin.normals.take(self.halving.corner_wedges, axis=1)
        return Shades(sharp, normals, surface.planes[self._sources])

    def posed(self, points: Floats) -> Floats:
        """The result for other positions of the cage, such as a shape key's.

        Each new point's lift is stretched and turned as the round faces near it are.
        """
        facets, lineage = self._facets, self.halving.points
        moves, mesh = points - facets.points, facets.mesh
        corners = np.flatnonzero(self._rounds.needs.is_round.repeat(3) & (facets.lengths > 0))
        ends = mesh.corner_verts[np.stack([corners, mesh.next[corners]])]
        along = facets.chords[:, corners] / facets.lengths[corners]
        change = (moves[:, ends[1]] - moves[:, ends[0]]) / facets.lengths[corners]
        products = (along[:, None] * np.vstack([along, change])).reshape(18, -1)
        sums = sum_by(ends.ravel(), np.tile(products, 2), mesh.vertex_count)
        # A vertex at the end of an arc has only one facet, and learns the rest from its neighbours.
        sums = sums + sum_by(ends.ravel(), sums[:, ends[::-1].ravel()], mesh.vertex_count) / 1000
        sums = sums.T.reshape(-1, 3, 6)
        strains = solved(sums[..., :3] + 1e-12 * np.eye(3), sums[..., 3:]).reshape(-1, 9)
        strains[self.halving.cage.corner_verts[facets.cage_corners]] = strains[mesh.corner_verts]

        lifts = self.points.T - lineage.mixed(facets.points.T)
        stretch = np.einsum("ni,nij->nj", lifts, lineage.mixed(strains).reshape(-1, 3, 3))
        posed: Floats = self.points + (lineage.mixed(moves.T) + stretch).T
        posed[:, : mesh.vertex_count] = points
        return posed


def _safely_rounded(cage: Mesh, needs: Needs, seams: Flags, settings: Settings) -> Rounds:
    """Round again and again, while holding more of what folds over or crosses to its facets."""
    surface, facets, crossings = needs.surface, needs.surface.facets, Crossings(needs)
    verts, held = cage.corner_verts[facets.cage_corners], np.zeros_like(surface.planes)
    for attempt in count():
        rounds = Rounds(needs, verts, held, seams, settings)
        triangles, faults = rounds.skin.triangles, crossings.faults(rounds)
        if not len(faults) or held.all():
            break
        # First the triangles that the new points there were made in, then more and more.
        blamed = flags_at(triangles.verts.reshape(-1, 3)[faults], rounds.skin.points.shape[1])
        blamed[: cage.vertex_count] &= attempt > 2
        sources = rounds.wedge_sources[triangles.wedges[blamed[triangles.verts]]]
        is_near = flags_at(sources, len(held)) & needs.is_round
        if attempt > 1:
            corners = facets.mesh.corner_verts[is_near.repeat(3)]
            is_near = facets.mesh.faces_with(flags_at(corners, cage.vertex_count))
        if attempt > 4:
            is_near = flags_at(surface.regions[is_near], len(held))[surface.regions]
        held |= is_near & needs.is_round | (attempt > 7)
    return rounds


def _notes(rounds: Rounds, settings: Settings) -> list[str]:
    needs, surface = rounds.needs, rounds.needs.surface
    is_kept = rounds.is_stuck & (needs.lifts > EDGE_SHARE * settings.tolerance)
    kept = len(np.unique(surface.regions[is_kept.reshape(-1, 3).any(axis=1) & needs.is_round]))
    if kept:
        subject = (
            "1 region keeps some of its" if kept == 1 else f"{kept:,} regions keep some of their"
        )
        return [f"{subject} {_KEEPS}"]
    if rounds.point_parents:
        return []
    if needs.lifts.any():
        return [_NOTHING + "its faces are within `tolerance` of the surface already"]
    return [
        _NOTHING + (_ALL_FLAT if surface.planes.all() else "it is as round as its digits allow")
    ]
