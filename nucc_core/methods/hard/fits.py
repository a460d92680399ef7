"""Finding the regions of a part that are cylinders, cones, spheres or tori."""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, max_by, norm, starts_of, sum_by
from ...cage.normals import face_regions, unit
from .facets import Facets
from .revolved import Kind, Revolved, fit
from .sections import Sections

_SAMPLES = 40
# A fit counts if so many points lie on it.
_PROOFS = {Kind.CYLINDER: 8, Kind.CONE: 9, Kind.SPHERE: 10, Kind.TORUS: 12}
# A point lies on a surface within this share of the facets' sag, or this many roundings.
_ON, _ROUNDINGS = 0.01, 4
# A boolean leaves points on the facets, under the surface. They count this little in a fit.
_DOUBTED = 0.02
# On a sphere or a torus nothing else tells them from points of another surface than their share.
_MOST_DENTS = 0.4
_LEAST_FACING = np.cos(np.radians(40))
# A triangle that sags this many times as much as a region's others is a flat that was milled on it.
_DEEPEST = 2.2


class Fits:
    """The surfaces that were found, and the triangles on each."""

    def __init__(
        self, facets: Facets, sections: Sections, walls: Flags, sheer: Flags, rough_normals: Floats
    ) -> None:
        self._facets, self._sections, self._rough_normals = facets, sections, rough_normals
        self._walls = walls | sheer & sections.sharp
        self.labels = np.full(len(facets.labels), -1)
        """Each triangle's surface, or -1."""
        self.surfaces = Revolved(np.empty((3, 0)), np.empty((3, 0)), np.empty((4, 0)))
        self.kinds, self._sags = np.empty(0, dtype=np.intp), np.empty(0)
        self._flats = sections.planes & ~facets.is_lone

        smooth = ~sections.sharp & ~facets.on_edges(sections.straight)
        is_lone = facets.is_lone.repeat(3)
        is_short = facets.lengths < 0.7 * facets.lengths.reshape(-1, 3).max(axis=1).repeat(3)
        in_strip = (is_lone == facets.beside(facets.is_lone)) & ~facets.on_edges(is_lone & is_short)
        # Sections misread uneven triangles, so all that lies between walls is tried first.
        self._fit(~self._walls, [Kind.CYLINDER, Kind.CONE])
        self._fit(smooth, list(Kind))
        # A pipe that runs into a blend shows by its strips, and without it the blend may fit too.
        self._fit(~self._walls & in_strip & (smooth | is_lone), [Kind.CYLINDER])
        self._fit(~sections.sharp, list(Kind))
        self.planes: Flags = (sections.planes | self._flats) & (self.labels < 0)

    def _fit(self, joins: Flags, kinds: list[Kind]) -> None:
        """Try each kind on each piece, of what is left, that these edges join."""
        facets = self._facets
        for kind in kinds:
            is_left = (self.labels < 0) & ~self._flats
            pieces = face_regions(facets.mesh, joins & is_left.repeat(3) & facets.beside(is_left))
            is_left &= np.bincount(pieces)[pieces] >= _PROOFS[kind] - 2
            if is_left.any():
                self._fit_kind(kind, np.where(is_left, pieces, -1))
        self._grow(~self._walls)

    def _fit_kind(self, kind: Kind, pieces: Ints) -> None:
        facets, mesh = self._facets, self._facets.mesh
        triangles = np.flatnonzero(pieces >= 0)
        own = np.unique(pieces[triangles], return_inverse=True)[1]
        corners = (3 * triangles[:, None] + np.arange(3)).ravel()
        # A node is a vertex in a piece.
        keys = own.repeat(3) * mesh.vertex_count + mesh.corner_verts[corners]
        keys, nodes = np.unique(keys, return_inverse=True)
        owners, points = keys // mesh.vertex_count, facets.points[:, keys % mesh.vertex_count]
        edges = np.stack([nodes, np.roll(nodes.reshape(-1, 3), -1, axis=1).ravel()])
        if kind <= Kind.CONE:
            # The folds of a cylinder or a cone are lines on it, however they are cut.
            is_inner = (facets.beside(pieces) == pieces.repeat(3)) & (mesh.twin >= 0)
            is_sure = flags_at(edges[:, (is_inner & ~facets.is_flat)[corners]], len(keys))
            normals = facets.vectors[:, corners // 3]
        else:
            is_sure = ~flags_at(edges[:, self._sections.sharp[corners]], len(keys))
            normals = self._rough_normals[:, corners]
        normals = unit(sum_by(nodes, normals, len(keys)))

        sizes = np.bincount(owners)
        # Steps of the golden ratio fall in with no pattern of the numbering. Few points all count.
        spread = np.where(sizes[:, None] > _SAMPLES, np.arange(_SAMPLES) * 0.618 % 1, 0)
        steps = np.where(spread > 0, spread * sizes[:, None], np.arange(_SAMPLES) % sizes[:, None])
        samples = starts_of(sizes)[:-1, None] + steps.astype(np.intp)
        weights = np.where(is_sure, 1, _DOUBTED)[samples]
        surfaces = fit(kind, points[:, samples], normals[:, samples], weights)

        misses = abs(surfaces.take(owners).at(points)[0])
        sags, faces_it = self._lie(triangles, surfaces.take(own))
        areas = norm(facets.vectors[:, triangles]) + np.finfo(float).tiny
        # A flat that was milled on a shaft has all its points on it, but is wider than its facets.
        sags = max_by(facets.labels[triangles], sags, len(pieces))[facets.labels[triangles]]
        logs = np.bincount(own, areas * np.log(sags + facets.rounding)) / np.bincount(own, areas)
        is_flat = (sags > _DEEPEST * np.exp(logs)[own]) & ~facets.is_lone[triangles]
        is_flat &= kind == Kind.CYLINDER
        sags = max_by(own, sags * ~is_flat, len(sizes))
        is_on = misses <= self._leeway(sags)[owners]
        is_stray = ~is_on & (is_sure | (misses > _DEEPEST * sags[owners]))
        proof = np.bincount(owners, is_on)
        fits = (proof >= _PROOFS[kind]) & (np.bincount(owners, is_stray) == 0)
        fits &= (kind <= Kind.CONE) | (proof >= (1 - _MOST_DENTS) * sizes)
        # Slivers along a rim may lean any way.
        fits &= np.bincount(own, areas * np.where(faces_it, 1, -20)) > 0

        labels = np.where(fits, len(self.kinds) + np.cumsum(fits) - 1, -1)
        self.labels[triangles] = np.where(is_flat, -1, labels[own])
        self._flats[triangles] = is_flat & fits[own]
        tables = zip(self.surfaces, surfaces.take(np.flatnonzero(fits)), strict=True)
        self.surfaces = Revolved(*map(np.hstack, tables))
        self.kinds = np.append(self.kinds, np.full(fits.sum(), kind))
        self._sags = np.append(self._sags, sags[fits])

    def _grow(self, joins: Flags) -> None:
        """Give each surface the triangles beside it that lie on it too."""
        facets, triangles = self._facets, np.flatnonzero(self.labels >= 0)
        while len(triangles):
            corners = (3 * triangles[:, None] + np.arange(3)).ravel()
            corners = corners[joins[corners] & (self.labels[facets.mesh.twin[corners] // 3] < 0)]
            triangles, labels = facets.mesh.twin[corners] // 3, self.labels[corners // 3]
            surfaces, limits = self.surfaces.take(labels), self._sags[labels]
            sags, fits = self._lie(triangles, surfaces)
            fits &= (sags <= _DEEPEST * limits) | facets.is_lone[triangles]
            for corner in range(3):
                misses = surfaces.at(facets.corners[:, 3 * triangles + corner])[0]
                fits &= abs(misses) <= self._leeway(limits)
            self.labels[triangles[fits]] = labels[fits]
            triangles = np.unique(triangles[fits])

    def _lie(self, triangles: Ints, surfaces: Revolved) -> tuple[Floats, Flags]:
        """How far each triangle's edges sag under its surface, and whether it faces that way."""
        corners = [self._facets.corners[:, 3 * triangles + corner] for corner in range(3)]
        misses = [surfaces.at(corner)[0] for corner in corners]
        sags = [
            surfaces.at((corners[i] + corners[i - 1]) / 2)[0] - (misses[i] + misses[i - 1]) / 2
            for i in range(3)
        ]
        normals = surfaces.at(np.mean(corners, axis=0))[1]
        facing = dot(normals, self._facets.normals[:, triangles])
        return np.abs(sags).max(axis=0), facing > _LEAST_FACING

    def _leeway(self, sags: Floats) -> Floats:
        return _ON * sags + _ROUNDINGS * self._facets.rounding
