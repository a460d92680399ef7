"""Telling a machined part from a character, a scan, a terrain or a subdivision cage.

Faces that lie in one plane make a *facet*, so the answer is the same in triangles as in n-gons.
A part is a solid or a panel, mostly of planes and *strips*: facets that bend one way only, as on
a cylinder. A strip that bends as much to either side lies on an *arc*. No character has such exact
faces; a cage may, but it has no arcs and no notches from a boolean, or it has support loops.

Areas are doubled throughout. Points are ``(3, n)``, and about 1 in size.
"""

import math
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, angle_between, dot, flags_at, max_by, min_by, norm, sum_by
from ..constants import CAP_SIDES
from ..topology.fans import Fans
from ..topology.mesh import Mesh
from .normals import FLAT_FOLD, FLAT_SHARE, corner_angles, face_regions, face_vectors, unit

# A greater fold than `FLAT_FOLD` is a step along a curve, a step of a coarse cage, or else an edge.
_GENTLE, _COARSE = math.radians(41), math.radians(65)
# A fillet does not bend the plane beside it, which is at least this many times as large.
_LARGER = 2.5
# Two folds are the same within this factor.
_SAME_FOLD = 1.02
# Planes and strips count in full. Flat facets that bend both ways, as on a ball or a vase, count by
# half. So this asks a quarter of a turned shape to be planes and strips.
_EXACT_SHARE = 0.625
# Without arcs, only the outlines of planes speak for a part, and more of it must be exact.
_EXACT_SHARE_WITHOUT_ARCS = 0.75
# A solid that was cut out has this share of flat polygons, and one with an angle above this.
_POLYGON_SHARE, _NOTCH = 0.75, math.radians(190)
# A wall leans by at most 3°, as a moulded part's does. Less than this share of the area is noise.
_UPRIGHT, _STRAY = math.sin(math.radians(3)), 1e-3
SLENDER_SHARE = 0.25
"""CAD programs leave more than this share of their triangles slender."""


def is_machined(mesh: Mesh, points: Floats, needs_edges: bool = False) -> bool:
    """Whether it is a part. With ``needs_edges``, only one that has a sharp edge counts."""
    vectors = face_vectors(mesh, points)
    if _is_terrain(vectors):
        return False
    facets = _Facets(mesh, points, vectors)
    if needs_edges and not (facets.folds[facets.paired] > _COARSE).any():
        return False
    if facets.has_loops and facets.has_supported_edges():
        return False
    if facets.is_cut_out():
        return True
    # A part that was bored into a subdivided block has loops too, but many of its facets are arcs.
    if facets.has_loops and facets.arcs.sum() < np.count_nonzero(facets.areas) / 4:
        return False
    exact_share = facets.exact_share()
    if exact_share < _EXACT_SHARE:
        return False
    outlines = facets.sides[facets.one_way & facets.has_filler]
    has_round_outline = facets.gentle.any() and (outlines >= CAP_SIDES).any()
    is_cut_round = has_round_outline and exact_share > _EXACT_SHARE_WITHOUT_ARCS
    return bool(facets.exact_arcs().sum() > 1 or is_cut_round or facets.is_exported())


def is_slender(longest_edges: Floats, areas: Floats) -> Flags:
    """The triangles that are over four times as long as wide."""
    return longest_edges**2 > 4 * areas


def _is_terrain(vectors: Floats) -> bool:
    """A solid's faces cancel out. A terrain's look up, and unlike a panel's, none stand upright."""
    areas, up = norm(vectors), vectors.sum(axis=1, keepdims=True)
    is_wall = abs(dot(vectors, unit(up))) < _UPRIGHT * areas
    return bool(norm(up)[0] >= areas.sum() / 2 and areas[is_wall].sum() <= _STRAY * areas.sum())


class _Facets:
    """A mesh's facets. Each has the number of its lowest face; the other numbers have no area."""

    def __init__(self, mesh: Mesh, points: Floats, vectors: Floats) -> None:
        self.mesh, self.count = mesh, len(mesh.face_sizes)
        faces, others = mesh.corner_faces, mesh.corner_faces[mesh.twin]
        areas, normals = norm(vectors), unit(vectors)
        self._points, self._normals = points, normals

        # For each corner, of its edge:
        corners = points.take(mesh.corner_verts, axis=1)
        self._chords = corners.take(mesh.next, axis=1) - corners
        self.lengths = norm(self._chords)
        self.paired = (mesh.twin >= 0) & (areas[faces] > 0) & (areas[others] > 0)
        own, across = normals.take(faces, axis=1), normals.take(others, axis=1)
        self.folds = np.where(self.paired, angle_between(own, across), np.pi)
        self.turns = across - own * dot(own, across)
        """Which way the normal tips across the edge, in the face's plane."""
        self.outline = self.folds >= FLAT_FOLD
        self.gentle = self.outline & (self.folds < _GENTLE)
        of_faces = face_regions(mesh, ~self.outline)
        self.of_corners = of_faces[faces]

        # For each facet:
        self.areas = np.bincount(of_faces, areas, self.count)
        heights = abs(dot(corners - corners.take(mesh.face_starts[faces], axis=1), own))
        is_warped = heights > FLAT_FOLD / 2 * np.sqrt(areas[faces])
        # On a dense mesh, folds too small to count can add up to a curve.
        self.is_flat = norm(sum_by(of_faces, vectors, self.count)) > FLAT_SHARE * self.areas
        self.is_flat[self.of_corners[is_warped]] = False
        self.is_slender = is_slender(max_by(faces, self.lengths, self.count), areas)
        is_bent = _LARGER * self.areas[of_faces[others]] > self.areas[self.of_corners]
        self.bends = self.outline & (self.folds < _COARSE) & is_bent
        """The corners whose edges bend their facets."""

    @cached_property
    def idle(self) -> Flags:
        """The vertices that shape nothing, as they lie inside a facet or along a straight fold."""
        verts, count = self.mesh.corner_verts, self.mesh.vertex_count
        is_inner = flags_at(verts, count) & ~flags_at(verts[~self.paired], count)
        return is_inner & (np.bincount(verts[self.outline], minlength=count) <= 2)

    @cached_property
    def sides(self) -> Ints:
        """How many straight sides each facet has."""
        starts_a_side = self.outline & ~self.idle[self.mesh.corner_verts]
        return np.bincount(self.of_corners[starts_a_side], minlength=self.count)

    @cached_property
    def is_polygon(self) -> Flags:
        """The flat facets of over three sides. Any triangle is flat."""
        return self.is_flat & (self.sides > 3)

    @cached_property
    def has_filler(self) -> Flags:
        """The facets with an n-gon, a sliver or a fan. A cage fills long outlines with quads."""
        mesh, sizes = self.mesh, self.mesh.face_sizes
        is_filler = (sizes > 4) | (sizes == 3) & self.is_slender
        is_hub = self.idle & (mesh.valences >= CAP_SIDES)
        corners = is_filler[mesh.corner_faces] | is_hub[mesh.corner_verts]
        return flags_at(self.of_corners[corners], self.count)

    @cached_property
    def one_way(self) -> Flags:
        """The flat facets that bend in one direction, or in none."""
        ways, weights = unit(self.turns[:, self.bends]), (self.lengths * self.folds)[self.bends]
        products = (ways[:, None] * ways * weights).reshape(9, -1)
        curvature = sum_by(self.of_corners[self.bends], products, self.count)
        # Its norm is as large as its trace just if one of its eigenvalues is all there is.
        is_single: Flags = norm(curvature) >= 0.95 * curvature[::4].sum(axis=0)
        return self.is_flat & is_single

    @cached_property
    def on_cylinders(self) -> Flags:
        """The facets between two gentle folds that are parallel, equal and twice their width."""
        is_side = self.gentle & (self.lengths**2 > self.areas[self.of_corners])
        has_end = flags_at(self.of_corners[self.outline & ~is_side], self.count)
        return self.is_flat & has_end & self._turns_cancel(unit(self.turns), is_side, 0.002)

    @cached_property
    def arcs(self) -> Flags:
        """The strips whose gentle bends cancel out, and a cylinder's, whatever it runs into."""
        is_even = self._turns_cancel(self.turns, self.bends & self.gentle, 0.15)
        return self.one_way & is_even | self.on_cylinders

    def exact_arcs(self) -> Flags:
        """Those that are too regular to turn up in a cage by chance."""
        facets, folds = self.of_corners[self.gentle], self.folds[self.gentle]
        most, least = max_by(facets, folds, self.count), min_by(facets, folds, self.count)
        return self.arcs & (most < _SAME_FOLD * least) | self.on_cylinders

    def _turns_cancel(self, turns: Floats, corners: Flags, share: float) -> Flags:
        """The facets in which these corners' turns, times their lengths, leave less than this."""
        turns = (turns * self.lengths)[:, corners]
        return _cancel(turns, self.of_corners[corners], self.count, share)

    def exact_share(self) -> float:
        """How much of the area is planes and strips. A triangle must be slender, or on an arc."""
        is_ruled = self.is_slender & flags_at(self.of_corners[self.bends], self.count)
        is_exact = self.arcs | self.one_way & (self.is_polygon | is_ruled)
        return float(np.average(np.maximum(is_exact, self.is_polygon / 2), weights=self.areas))

    @cached_property
    def has_loops(self) -> bool:
        """Whether its flats hold many vertices: support loops, or the raster of a lake."""
        return bool(self.idle.sum() > np.count_nonzero(self.mesh.vertex_face_counts) / 8)

    def has_supported_edges(self) -> bool:
        """Whether most of its edges have a loop close by."""
        verts, count = self.mesh.corner_verts, self.mesh.vertex_count
        ends = verts[self.mesh.next]
        is_short = 3 * self.lengths < max_by(verts, self.lengths, count)[verts]
        on_edges = flags_at(verts[self.folds > _GENTLE], count) & ~self.idle
        steps = self.idle[verts] & on_edges[ends] & is_short
        # A loop along the middle of a thin wall is as close to one edge as to the other.
        is_midway = _cancel(self._chords[:, steps], verts[steps], count, 0.5)
        return bool(2 * flags_at(ends[steps & ~is_midway[verts]], count).sum() >= on_edges.sum())

    def is_exported(self) -> bool:
        """Whether it has a CAD program's slivers, and is more than a box to be rounded."""
        mesh = self.mesh
        # A box has 12 triangles to 8 vertices, and all that has more corners has a higher ratio.
        is_box = 2 * self.count <= 3 * np.count_nonzero(mesh.vertex_face_counts)
        are_slivers = (mesh.face_sizes == 3).all() and self.is_slender.mean() > SLENDER_SHARE
        return bool(are_slivers and not is_box and not self.idle.any())

    def is_cut_out(self) -> bool:
        """Whether it is of flat polygons, and one has a notch or a hole, as a boolean leaves.

        An extruded outline of few sides, such as a star, is taken for a cage all the same.
        """
        mesh, sizes = self.mesh, self.mesh.face_sizes
        in_n_gons = np.bincount(mesh.corner_verts[sizes[mesh.corner_faces] > 4])
        is_prism = len(sizes) - 2 == sizes.max() < CAP_SIDES and (in_n_gons < 2).all()
        if is_prism or np.average(self.is_polygon, weights=self.areas) < _POLYGON_SHARE:
            return False
        suspects = self.is_polygon & self.has_filler
        return bool(suspects.any() and self._are_concave()[suspects].any())

    def _are_concave(self) -> Flags:
        mesh = self.mesh
        fans = Fans(mesh, flags_at(mesh.corner_edges[self.outline], len(mesh.edges)))
        angles = np.bincount(fans.corner_fans, corner_angles(mesh, self._points, self._normals))
        return flags_at(self.of_corners[fans.first[~fans.closed & (angles > _NOTCH)]], self.count)


def _cancel(vectors: Floats, groups: Ints, count: int, share: float) -> Flags:
    """The groups whose vectors add up to less than this share of their lengths."""
    left_over = norm(sum_by(groups, vectors, count))
    cancel: Flags = left_over < share * np.bincount(groups, norm(vectors), count)
    return cancel
