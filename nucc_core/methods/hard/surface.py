"""The surface that a part's facets stand for: its creases, planes, fitted regions and the rest."""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, max_by, norm, sum_by
from ...cage.bends import is_beyond
from ...cage.lift import meeting, relaxed
from ...cage.machined import is_slender
from ...cage.normals import face_regions, fan_normals, unit
from ...topology.fans import Fans
from ...topology.triangles import Triangles, ahead
from .facets import Facets
from .fits import Fits
from .revolved import Kind
from .sections import read_sections
from .skin import Skin
from .straights import overlong, squared_to_edges

# Up to this a fold is smooth unless it looks like a crease: twelve sides make a circle.
_GENTLE = np.radians(31)
# Up to this it is smooth if it looks round. Eight sides make an octagon,
_STEEP = np.radians(41)
# but a circle where the artist has marked other edges as the sharp ones.
_UNMARKED = np.radians(50)
# Up to this a single fold may be an accident of uneven triangles.
_WALL = np.radians(70)
# Surfaces that meet at less than this run on into one another.
_TANGENT = np.radians(4)
# A vertex whose faces all lean this far from its normal is the tip of a cone.
_TIP = np.radians(28)
# No triangle leans this far from a smooth surface. There it is pinched, as at a loft's corner.
_PINCH = np.radians(35)
# From a point under the surface, new points climb back to it at about this slope.
_CLIMB = 0.02
# No edge is lifted by more than this share of its length.
_HIGHEST = 0.35


class Surface:
    """Tables are for the triangles and corners of the facets. Points are ``(3, n)``."""

    def __init__(self, facets: Facets, marked: Flags, corner_angle: float) -> None:
        self.facets, mesh = facets, facets.mesh
        marked, walls, steep, sheer = _by_angle(facets, facets.on_edges(marked), corner_angle)
        sections = read_sections(facets, walls, steep, sheer)
        fans, normals = self._fan_normals(sections.sharp)
        fits = Fits(facets, sections, normals[:, fans.corner_fans])
        self._labels, self._revolved = fits.labels, fits.surfaces
        self._leeways, self.planes = fits.leeways, fits.planes

        is_known = (self.planes | (fits.labels >= 0)).repeat(3)
        known = self._known_normals(np.append(fits.kinds, -1)[fits.labels] == Kind.CONE)
        self.sharp: Flags = marked | self._creases(sections.sharp, known, is_known)
        pinch = max(_PINCH, corner_angle) if corner_angle < np.pi else _PINCH
        normals = np.where(is_known, known, self._free_normals(known, is_known, pinch))
        triangles = Triangles.of(mesh.corner_verts, mesh.twin)
        self.skin = Skin(triangles, facets.points, normals, facets.rounding)

        kinds = np.where(self.planes, -2, fits.labels)
        self.regions = face_regions(mesh, ~self.sharp & (kinds.repeat(3) == facets.beside(kinds)))
        """Each triangle's smooth piece of one plane, one fitted surface, or neither."""
        self.is_ruled: Flags = np.append(fits.kinds <= Kind.CONE, False)[fits.labels]

    def moves(self, skin: Skin, corners: Ints, mends: bool = True) -> Floats:
        """The way from the middle of each of these edges to the surface.

        It is as far under a fit as its ends are or, if it ``mends`` such dents, a little less.
        """
        twins = skin.triangles.twin[corners]
        sides = np.stack([corners, np.where(twins >= 0, twins, corners)])
        sources, (tails, heads) = (
            skin.triangles.sources[sides // 3],
            skin.at(corners, ahead(corners)),
        )
        middles, lengths, labels = (tails + heads) / 2, norm(heads - tails), self._labels[sources]

        # A fillet that runs round a hole swings sideways too, which no normal shows.
        own, moves = np.flatnonzero(labels.max(axis=0) >= 0), np.zeros_like(middles)
        surfaces = self._revolved.take(labels[:, own].max(axis=0))
        moves[:, own] = surfaces.between(tails[:, own], heads[:, own]) - middles[:, own]

        # Each side asks for a plane, and the point goes to where they meet. A fit then asks anew.
        normals = [skin.normal(side, ahead(side)) for side in sides]
        # Within one region the two planes are meant to be one, and may meet anywhere.
        is_inner = np.equal(*self.regions[sources])
        normals = [np.where(is_inner, unit(normals[0] + normals[1]), each) for each in normals]
        sags = [skin.sags(side, ahead(side)) for side in sides]
        fitted = [np.flatnonzero(each >= 0) for each in labels]
        fits = [self._revolved.take(each[each >= 0]) for each in labels]
        for side, own in enumerate(fitted):
            dents = (fits[side].at(tails[:, own])[0] + fits[side].at(heads[:, own])[0]) / 2
            climbs = (abs(dents) - self._leeways[labels[side, own]]).clip(0, _CLIMB * lengths[own])
            sags[side][own] = dents - np.sign(dents) * climbs * mends
        for _ in range(2):
            lifts = [sags[side] - dot(normals[side], moves) for side in (0, 1)]
            for side, own in enumerate(fitted):
                misses, normals[side][:, own] = fits[side].at(middles[:, own] + moves[:, own])
                lifts[side][own] = sags[side][own] - misses
            moves += meeting(normals[0], lifts[0], normals[1], lifts[1])
        for normal, each in zip(normals, sources, strict=True):
            moves -= normal * dot(normal, moves) * self.planes[each]
        moves *= np.minimum(1, _HIGHEST * lengths / (norm(moves) + skin.rounding * 1e-9))
        return moves

    def middle_normals(self, skin: Skin, corners: Ints, middles: Floats) -> Floats:
        """The normal on each corner's side, at the new point of its edge."""
        normals = skin.normal(corners, ahead(corners))
        labels = self._labels[skin.triangles.sources[corners // 3]]
        own = np.flatnonzero(labels >= 0)
        normals[:, own] = self._revolved.take(labels[own]).at(middles[:, own])[1]
        return normals

    def _fan_normals(self, sharp: Flags) -> tuple[Fans, Floats]:
        facets, mesh = self.facets, self.facets.mesh
        fans = Fans(mesh, flags_at(mesh.corner_edges[sharp], len(mesh.edges)))
        own = fans.corner_fans, len(fans.first)
        return fans, fan_normals(mesh, facets.points, facets.normals, *own)

    def _creases(self, seeming: Flags, known: Floats, is_known: Flags) -> Flags:
        """Between a fit and another known surface their normals tell; elsewhere the sections."""
        mesh, labels, others = (
            self.facets.mesh,
            self._labels.repeat(3),
            self.facets.beside(self._labels),
        )
        jumps = norm(known - known[:, mesh.next[mesh.twin]])
        is_crease = (labels != others) & (jumps + jumps[mesh.twin] > 2 * _TANGENT)
        is_told = (
            is_known & is_known[mesh.twin] & (mesh.twin >= 0) & (np.maximum(labels, others) >= 0)
        )
        return np.where(is_told, is_crease, seeming)

    def _known_normals(self, cones: Flags) -> Floats:
        """The corners' normals on fitted surfaces, and elsewhere those of their triangles."""
        facets, labels = self.facets, self._labels.repeat(3)
        own = np.flatnonzero(labels >= 0)
        normals, surfaces = facets.normals.repeat(3, axis=1), self._revolved.take(labels[own])
        radii = norm(surfaces.split(facets.corners[:, own])[0])
        is_tip = cones[own // 3] & (
            radii < facets.lengths.reshape(-1, 3).min(axis=1)[own // 3] / 10
        )
        normals[:, own] = surfaces.at(facets.corners[:, own])[1] * ~is_tip
        return normals

    def _free_normals(self, known: Floats, is_known: Flags, pinch: float) -> Floats:
        """Each corner's normal, relaxed between the known ones, unless it leans by ``pinch``."""
        facets, mesh = self.facets, self.facets.mesh
        fans, normals = self._fan_normals(self.sharp)
        own, count = fans.corner_fans, len(fans.first)
        facing = max_by(own, dot(normals[:, own], facets.normals.repeat(3, axis=1)), count)
        normals *= facing > np.cos(_TIP)
        given = unit(sum_by(own, known * is_known, count))
        is_free = (norm(given) == 0) & (norm(normals) > 0)
        normals = np.where(given.any(axis=0), given, normals)
        # A facet's diagonal says nothing that its sides do not, and says it less exactly.
        once = self.sharp | (mesh.twin < np.arange(len(own))) & ~facets.is_flat
        links = np.stack([own, own[mesh.next]])[:, once & ~is_known]
        used, links = np.unique(links, return_inverse=True)
        points, links = facets.points[:, fans.vertices[used]], links.reshape(2, -1)
        normals[:, used] = relaxed(normals[:, used], points, links, is_free[used])
        # A crease, or an edge beside a single triangle, may bend by itself, but not along a sliver.
        may_bend = self.sharp | facets.on_edges(facets.is_lone.repeat(3))
        may_bend &= ~is_slender(facets.lengths, norm(facets.vectors).repeat(3))
        corners = overlong(facets, np.flatnonzero(once & ~is_known), own, may_bend)
        normals = squared_to_edges(facets, corners, own, normals, is_free)
        flat = facets.normals.repeat(3, axis=1)
        return np.where((dot(normals, flat) < np.cos(pinch)) & normals.any(axis=0), flat, normals)


def _by_angle(
    facets: Facets, marked: Flags, corner_angle: float
) -> tuple[Flags, Flags, Flags, Flags]:
    """The edges that the artist wants sharp, and the walls, the steep and the sheer ones."""
    mesh, folds = facets.mesh, abs(facets.folds)
    if corner_angle < np.pi:
        marked = marked | is_beyond(folds, corner_angle)
        return marked, marked | (mesh.twin < 0), np.zeros_like(marked), np.zeros_like(marked)
    walls = marked | (mesh.twin < 0) | (folds > _WALL)
    regions = face_regions(mesh, ~walls & (folds < _UNMARKED)).repeat(3)
    is_marked_out = flags_at(regions[marked], len(regions))[regions]
    steep, sheer = (
        folds > np.where(is_marked_out, _UNMARKED, limit) for limit in (_GENTLE, _STEEP)
    )
    return marked, walls, steep, sheer
