"""Finding the regions of a part that are cylinders, cones, spheres or tori.

A boolean leaves *dents*: points on a rim that lie on the facets, and so under the true surface.
They must neither spoil a fit nor let a wrong one pass.
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, max_by, norm, starts_of, sum_by
from ...cage.normals import face_regions, unit
from ...topology.triangles import corners_of
from .facets import Facets
from .revolved import Kind, Revolved, fit
from .sections import Sections
from .straights import overlong

_SAMPLES = 40
# A fit counts if so many points lie on it, and this share of those that no boolean made.
_PROOFS = {Kind.CYLINDER: 8, Kind.CONE: 9, Kind.TORUS: 12, Kind.SPHERE: 10}
_LEAST_SHARE = 0.6
# A piece may hold a scrap of another surface, with this share of its points.
_MOST_STRAYS = 0.12
# A point lies on a surface within this share of the facets' sag, or this many roundings.
_ON, _ROUNDINGS = 0.01, 4
# A bevel round a polygon is mitred, and so off a torus: by up to these shares of sag and radius.
_MITRE, _MITRE_OF_RADIUS = 0.1, 0.02
# How little a point that may be a dent counts in a fit.
_DOUBTED = 0.02
# How far a triangle may lean from its surface; and if it has a dent, and so might be a chamfer.
_LEAN, _DENTED_LEAN = np.radians([40, 18])
# A fit may bow an overlong edge by this share of its length, or by more on this share of its area.
_SLIGHT_BOW, _MOST_BOWED = 0.02, 0.2
# A triangle that it would bow by more than a hexagon's side is a flat, as on a hopper.
_WIDEST_BOW = 0.15
# Some exporters put the points of a rim off its surface, by up to this share of the sag.
_LOOSE_RIM = 0.6
# No dent is deeper than this many sags, and a facet that is deeper is a flat.
_DEEPEST = 2.2


class Fits:
    """The surfaces that were found, and the triangles on each."""

    def __init__(self, facets: Facets, sections: Sections, rough_normals: Floats) -> None:
        self._facets, self._rough_normals = facets, rough_normals
        self._is_on_rim = flags_at(facets.mesh.corner_verts[sections.sharp], facets.points.shape[1])
        self._may_be_dent = self._is_on_rim.copy()
        self._passable = ~sections.walls
        # The folds of a fillet between two mitres are straight, though nothing continues them.
        on_rim = self._is_on_rim[facets.mesh.corner_verts]
        joins_rims = on_rim & on_rim[facets.mesh.next]
        self._may_bend = sections.sharp | facets.is_lone.repeat(3) | ~joins_rims
        self._flats = sections.planes & ~facets.is_lone
        self.labels = np.full(len(facets.labels), -1)
        """Each triangle's surface, or -1."""
        self.surfaces = Revolved(np.empty((3, 0)), np.empty((3, 0)), np.empty((4, 0)))
        self.kinds, self._sags = np.empty(0, dtype=np.intp), np.empty(0)

        smooth = ~sections.sharp & ~facets.on_edges(sections.straight)
        is_lone = facets.is_lone.repeat(3)
        is_short = facets.lengths < 0.7 * facets.lengths.reshape(-1, 3).max(axis=1).repeat(3)
        in_strip = (is_lone == facets.beside(facets.is_lone)) & ~facets.on_edges(is_lone & is_short)
        # Sections misread uneven triangles, so all that lies between walls is tried first.
        self._try(self._passable, [Kind.CYLINDER, Kind.CONE])
        self._try(smooth, list(Kind))
        # A pipe that runs into a blend shows by its strips, and without it the blend may fit too.
        self._try(self._passable & in_strip & (smooth | is_lone), [Kind.CYLINDER])
        self._try(~sections.sharp, list(Kind))
        self.planes: Flags = (sections.planes | self._flats) & (self.labels < 0)
        self.leeways = self._leeways(self.surfaces, self._sags)
        """How far from each surface a point may lie that is no dent."""

    def _try(self, joins: Flags, kinds: list[Kind]) -> None:
        """Fit each kind to each piece, of what is left, that these edges join."""
        facets = self._facets
        for kind in kinds:
            is_left = (self.labels < 0) & ~self._flats
            is_inner = joins & is_left.repeat(3) & facets.beside(is_left)
            pieces = face_regions(facets.mesh, is_inner)
            triangles = np.flatnonzero(is_left & (np.bincount(pieces)[pieces] >= _PROOFS[kind] - 2))
            if len(triangles):
                numbers = np.unique(pieces[triangles], return_inverse=True)[1]
                self._fit(kind, triangles, numbers, is_inner)
        self._grow()

    def _fit(self, kind: Kind, triangles: Ints, pieces: Ints, is_inner: Flags) -> None:
        facets, mesh, corners = self._facets, self._facets.mesh, corners_of(triangles)
        # A node is a vertex in a piece.
        keys = pieces.repeat(3) * mesh.vertex_count + mesh.corner_verts[corners]
        keys, nodes = np.unique(keys, return_inverse=True)
        owners, verts = np.divmod(keys, mesh.vertex_count)
        points, sizes = facets.points[:, verts], np.bincount(owners)
        is_inside = ~flags_at(nodes[~is_inner[corners]], len(keys))
        if kind <= Kind.CONE:
            # The folds of a cylinder or a cone are lines on it, however a boolean cuts them.
            is_fold = is_inner & ~facets.is_flat
            is_sure = flags_at(nodes[(is_fold | is_fold[mesh.previous])[corners]], len(keys))
            normals = facets.vectors[:, corners // 3]
        else:
            is_sure, normals = ~self._is_on_rim[verts], self._rough_normals[:, corners]
        normals, samples = unit(sum_by(nodes, normals, len(keys))), _samples(sizes)
        weights = np.where(is_sure, 1, _DOUBTED)[samples]
        sampled = points[:, samples]
        if kind == Kind.CONE:
            # A rim alone lies on many cones. The middles of its edges to the tip say which it is.
            tips = np.flatnonzero(np.bincount(nodes) == np.bincount(pieces)[owners])
            sampled[:, owners[tips], ::2] += points[:, tips, None]
            sampled[:, owners[tips], ::2] /= 2
        surfaces = fit(kind, sampled, normals[:, samples], weights)

        sags = self._sags_under(triangles, surfaces.take(pieces))
        is_flat = self._are_milled(triangles, pieces, sags) & (kind == Kind.CYLINDER)
        sags = max_by(pieces, sags * ~is_flat, len(sizes))
        misses = abs(surfaces.take(owners).at(points)[0])
        is_on = misses <= self._leeways(surfaces, sags)[owners]
        depths = np.where(is_sure, _LOOSE_RIM * self._is_on_rim[verts], _DEEPEST) * sags[owners]
        fits = np.bincount(owners, is_on) >= _PROOFS[kind]
        fits &= np.bincount(owners, is_sure * (is_on - _LEAST_SHARE)) > 0
        fits &= np.bincount(owners, ~is_on & (misses > depths)) <= _MOST_STRAYS * sizes
        if kind > Kind.CONE:
            # Between two rims alone anything may bulge, and any rim and tip lie on a sphere.
            fits &= np.bincount(owners, is_inside) > 1
            fits &= ~surfaces.are_spheres() | (kind == Kind.SPHERE)
        tried = np.flatnonzero(fits[pieces])
        is_bowed = self._bow_straight_edges(triangles[tried], surfaces.take(pieces[tried]))
        areas = norm(facets.vectors[:, triangles[tried]])
        fits &= np.bincount(pieces[tried], areas * (is_bowed - _MOST_BOWED), len(fits)) <= 0

        labels = np.where(fits, len(self.kinds) + np.cumsum(fits) - 1, -1)[pieces]
        tables = zip(self.surfaces, surfaces.take(np.flatnonzero(fits)), strict=True)
        self.surfaces = Revolved(*map(np.hstack, tables))
        self.kinds = np.append(self.kinds, np.full(fits.sum(), kind))
        self._sags = np.append(self._sags, sags[fits])
        self._flats[triangles] = is_flat & fits[pieces]
        self._may_be_dent[verts[fits[owners] & (misses <= depths)]] = True
        self._offer(triangles[labels >= 0], labels[labels >= 0])

    def _bow_straight_edges(self, triangles: Ints, surfaces: Revolved) -> Flags:
        """Which triangles have an edge that must be straight, and that their surface would bow."""
        facets, corners = self._facets, corners_of(triangles)
        tails, chords = facets.corners[:, corners], facets.chords[:, corners]
        surfaces = surfaces.take(np.arange(len(corners)) // 3)
        middles = surfaces.between(tails, tails + chords)
        bows = norm(middles - tails - chords / 2) + abs(surfaces.at(middles)[0])
        is_bowed = (bows > _SLIGHT_BOW * facets.lengths[corners]) & ~facets.is_flat[corners]
        straight = overlong(facets, corners[is_bowed], facets.mesh.corner_verts, self._may_bend)
        is_wide = (bows > _WIDEST_BOW * facets.lengths[corners]).reshape(-1, 3).any(axis=1)
        has_straight = flags_at(straight // 3, len(self.labels))[triangles]
        return has_straight | is_wide & facets.is_lone[triangles]

    def _grow(self) -> None:
        """Give each surface the triangles beside it that lie on it too."""
        twin, triangles = self._facets.mesh.twin, np.flatnonzero(self.labels >= 0)
        while len(triangles):
            corners = corners_of(triangles)
            corners = corners[self._passable[corners] & (self.labels[twin[corners] // 3] < 0)]
            triangles = self._offer(twin[corners] // 3, self.labels[corners // 3])

    def _offer(self, triangles: Ints, labels: Ints) -> Ints:
        """Give these labels to the triangles' facets, where those lie wholly on their surfaces."""
        facets, offers = self._facets.labels, np.full(len(self.labels), -1)
        fits = self._lie_on(triangles, labels)
        offers[facets[triangles[fits]]] = labels[fits]
        triangles = np.flatnonzero(offers[facets] >= 0)
        offers[facets[triangles[~self._lie_on(triangles, offers[facets[triangles]])]]] = -1
        triangles = triangles[offers[facets[triangles]] >= 0]
        self.labels[triangles] = offers[facets[triangles]]
        return triangles

    def _lie_on(self, triangles: Ints, labels: Ints) -> Flags:
        facets, surfaces, sags = self._facets, self.surfaces.take(labels), self._sags[labels]
        verts = facets.mesh.corner_verts.reshape(-1, 3)[triangles].T
        misses = np.array([abs(surfaces.at(facets.points[:, each])[0]) for each in verts])
        is_on = misses <= self._leeways(surfaces, sags)
        is_dent = self._may_be_dent[verts] & (misses <= _DEEPEST * sags)
        normals = surfaces.at(facets.points[:, verts].mean(axis=1))[1]
        lean = np.where(is_on.all(axis=0), _LEAN, _DENTED_LEAN)
        fits: Flags = np.all(is_on | is_dent, axis=0)
        fits &= dot(normals, facets.normals[:, triangles]) > np.cos(lean)
        fits &= facets.is_lone[triangles] | (
            self._sags_under(triangles, surfaces) <= _DEEPEST * sags
        )
        return fits

    def _leeways(self, surfaces: Revolved, sags: Floats) -> Floats:
        bends = abs(surfaces.profiles[0]) * sags
        mitres = np.where(
            bends > 0, _MITRE_OF_RADIUS / np.maximum(bends, _MITRE_OF_RADIUS / _MITRE), 0
        )
        leeways: Floats = (_ON + mitres) * sags + _ROUNDINGS * self._facets.rounding
        return leeways

    def _sags_under(self, triangles: Ints, surfaces: Revolved) -> Floats:
        """How far each triangle's edges sag under its surface."""
        corners = [self._facets.corners[:, 3 * triangles + corner] for corner in range(3)]
        misses = [surfaces.at(corner)[0] for corner in corners]
        middles = [surfaces.at((corners[i] + corners[i - 1]) / 2)[0] for i in range(3)]
        sags: Floats = abs(middles - (misses + np.roll(misses, 1, axis=0)) / 2).max(axis=0)
        return sags

    def _are_milled(self, triangles: Ints, pieces: Ints, sags: Floats) -> Flags:
        """A flat on a shaft has all its points on the cylinder, but is wider than the facets."""
        facets, labels = self._facets, self._facets.labels[triangles]
        logs = np.log(max_by(labels, sags, len(self.labels))[labels] + facets.rounding)
        areas = norm(facets.vectors[:, triangles]) + np.finfo(float).tiny
        usual = np.bincount(pieces, areas * logs) / np.bincount(pieces, areas)
        are_milled: Flags = (logs > usual[pieces] + np.log(_DEEPEST)) & ~facets.is_lone[triangles]
        return are_milled


def _samples(sizes: Ints) -> Ints:
    """``(runs, _SAMPLES)`` items from runs of these sizes: all of a short one, again and again."""
    counts, steps = sizes[:, None], np.arange(_SAMPLES)
    # Steps of the golden ratio fall in with no pattern of the numbering.
    places = np.where(counts > _SAMPLES, steps * 0.618 % 1 * counts, steps % counts)
    return starts_of(sizes)[:-1, None] + places.astype(np.intp)
