"""Moving the cage so that its limit comes back to where the cage was, as ``docs/fair.md`` states.

The modifier builds the same formulas from nodes: change both together. The constants were fitted
to models of many kinds, for the closest result that bends at most a tenth more than the limit.
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by
from ...constants import (
    CANCELLED,
    FIRST_BLUR,
    FIRST_CAP,
    FLATTENING,
    LEAN,
    ROUNDS,
    SLIDE,
    SLIVER,
    STEP_BLUR,
    STEP_CAP,
    STRAIN,
    STRAIN_ROUNDS,
)
from ...topology.mesh import Mesh
from .sharpness import Sharpness

# Keeps a division by nothing finite. The cage is scaled to a size of about 1.
TINY = 1e-30


class Spokes:
    """Each edge twice: as a *spoke* from either of its vertices to the other."""

    def __init__(self, cage: Floats, edges: Ints, counts: Floats, shares: Floats) -> None:
        """``counts`` says how much each edge counts, ``shares`` each vertex. Both are 0 to 1."""
        self.near, self.far, self._count = edges.ravel(), edges[:, ::-1].ravel(), len(shares)
        self.counts = np.repeat(counts, 2)
        self.vectors = self.differences(cage)
        self.lengths = norm(self.vectors) + TINY
        self.directions = self.vectors / self.lengths
        self.valences = self.sum(self.counts) + TINY
        closeness = self.sum(self.counts / self.lengths) + TINY
        self.short_lengths = self.valences / closeness
        """The harmonic mean of each vertex's edges, which the shortest decides."""
        self.typical_lengths = np.sqrt((self.sum(self.counts * self.lengths) + TINY) / closeness)
        """The geometric mean of that and their plain mean."""
        joined = self.counts * shares[self.near] * shares[self.far]
        self._even_weights = joined / self.valences[self.near]
        self._near_weights = joined / self.lengths / closeness[self.near]

    def differences(self, values: Floats) -> Floats:
        """For each spoke, the far vertex's value less the near one's."""
        return values.take(self.far, axis=-1) - values.take(self.near, axis=-1)

    def sum(self, values: Floats) -> Floats:
        """One number or vector on each spoke gives the sum at each vertex."""
        sums = sum_by(self.near, np.atleast_2d(values), self._count)
        return sums.reshape(*values.shape[:-1], self._count)

    def mean(self, values: Floats) -> Floats:
        """The mean of the neighbours. For one that has no share, the vertex itself stands in."""
        return values + self.sum(self._even_weights * self.differences(values))

    def near_mean(self, values: Floats) -> Floats:
        """The same, weighted by 1 / length."""
        return values + self.sum(self._near_weights * self.differences(values))


class CageMove:
    """The move for one topology. A fractional crease is partly a chain and partly surface."""

    def __init__(self, mesh: Mesh, sharpness: Sharpness) -> None:
        self._mesh = mesh
        # Each level of sharpness halves what is rounded off a crease.
        hardness, free = 1 - 0.5**sharpness.edges, 0.5**sharpness.vertices
        self._chain_edges, self._hardness = mesh.edges[hardness > 0], hardness[hardness > 0]
        powers = np.repeat([self._hardness, self._hardness**2], 2, axis=1)
        total, squares = sum_by(self._chain_edges.ravel(), powers, mesh.vertex_count)
        one_edge = squares / (total + TINY)
        has_two, has_three = (np.clip(total - count * one_edge, 0, 1) for count in (1, 2))
        self._on_chain, self._on_surface = free * (has_two - has_three), free * (1 - has_two)

    def apply(self, cage: Floats, epsilon: float) -> Floats:
        """The moved ``(dim, n)`` cage."""
        # The caps' factor. It falls fast, so that the slider ends at plain Subdivision Surface.
        freedom = (1.5 / (1 + 2 * epsilon)) ** 2
        if freedom < TINY:
            return cage
        # A power of two, so that scaling rounds nothing.
        size = float(2.0 ** np.frexp(np.abs(cage).max(initial=0))[1])
        points, move = cage / size, np.zeros_like(cage)
        if self._on_chain.any():
            spokes = Spokes(points, self._chain_edges, self._hardness, self._on_chain)
            move = self._on_chain * _chain_move(spokes, freedom)
            move = _relieved(move, spokes, self._on_chain)
        if self._on_surface.any():
            edges = self._mesh.edges
            spokes = Spokes(points, edges, np.ones(len(edges)), self._on_surface)
            move += self._on_surface * _surface_move(self._mesh, points, spokes, freedom)
            move = _relieved(move, spokes, self._on_surface)
        return cage + size * move

    def reach(self, moved: Flags) -> Flags:
        """The vertices whose move can depend on these."""
        if moved.all():
            return moved
        edges, moved = self._mesh.edges, self._mesh.grown(moved)
        # A round looks two edges further. The relief looks one, on chains and on surfaces.
        for _ in range(2 * ROUNDS + 2 * STRAIN_ROUNDS):
            moved = moved | flags_at(edges[moved[edges[:, 0]] | moved[edges[:, 1]]], len(moved))
        return moved


def _chain_move(spokes: Spokes, freedom: float) -> Floats:
    """The limit of a point p between a and b is (a + 4 p + b) / 6."""
    shrink = -spokes.sum(spokes.counts * spokes.vectors) / spokes.valences / 3
    across = -spokes.sum(spokes.counts * spokes.directions) / spokes.valences / 3
    across *= spokes.short_lengths
    slide = (shrink - across) / (SLIDE * spokes.short_lengths)
    return _vector_move(spokes, across * np.exp(-dot(slide, slide)), 1 / 3, freedom)


def _vector_move(spokes: Spokes, wanted: Floats, pull: Floats | float, freedom: float) -> Floats:
    """The move that shifts the limit as wanted, if neighbours pull on a limit point this much."""
    move, cap = np.zeros_like(wanted), freedom * STEP_CAP * spokes.typical_lengths
    for _ in range(ROUNDS):
        miss = wanted - _mix(move, spokes.mean(move), pull)
        step = miss * _capping(norm(miss), cap)
        move += _mix(step, spokes.near_mean(step), STEP_BLUR)
    return move


def _surface_move(mesh: Mesh, points: Floats, spokes: Spokes, freedom: float) -> Floats:
    """Along the normals, and sideways only as far as the neighbours' normals lean."""
    corners = points.take(mesh.corner_verts, axis=1)
    centres = sum_by(mesh.corner_faces, corners, len(mesh.face_sizes)) / mesh.face_sizes
    arms = centres.take(mesh.corner_faces, axis=1) - corners
    pull = 6 / (spokes.valences + 5)
    to_neighbours = spokes.sum(spokes.vectors) + 2 * sum_by(mesh.corner_verts, arms, len(pull))
    shrink = -pull * to_neighbours / (3 * spokes.valences)
    if len(points) != 3:
        # No normals. In the plane there is nothing to shrink; elsewhere an even cage is assumed.
        evenness = (spokes.short_lengths / spokes.typical_lengths) ** 2
        return _vector_move(spokes, shrink * evenness * (len(points) != 2), pull, freedom)
    normals = _normals(mesh, arms, spokes)
    wanted = _wanted_heights(spokes, normals, shrink, pull)

    # The middle of an n-gon does not shrink, so all of its vertices' move makes it bulge.
    sizes = np.bincount(mesh.corner_verts, mesh.face_sizes[mesh.corner_faces], len(pull))
    quadness = np.minimum(4 * mesh.vertex_face_counts / (sizes + TINY), 1)
    room = freedom * spokes.typical_lengths * quadness**2 + TINY

    def spread(heights: Floats, cap: float, blur: float) -> Floats:
        heights = heights * _capping(heights, cap * room)
        theirs = spokes.near_mean(heights * normals)
        sideways = theirs - dot(theirs, normals) * normals
        return _mix(heights, spokes.near_mean(heights), blur) * normals + blur * LEAN * sideways

    move = spread(wanted, FIRST_CAP, FIRST_BLUR)
    for _ in range(ROUNDS):
        miss = wanted - dot(normals, _mix(move, spokes.mean(move), pull))
        move += spread(miss, STEP_CAP, STEP_BLUR)
    return move


def _normals(mesh: Mesh, arms: Floats, spokes: Spokes) -> Floats:
    halves = np.cross(arms, arms.take(mesh.next, axis=1), axis=0) / 2
    areas = sum_by(mesh.corner_faces, halves, len(mesh.face_sizes))
    perimeters = np.bincount(mesh.corner_faces, spokes.lengths[mesh.corner_sides])
    of_faces = areas / (norm(areas) + SLIVER * perimeters**2) ** FLATTENING
    sums = sum_by(mesh.corner_verts, of_faces.take(mesh.corner_faces, axis=1), mesh.vertex_count)
    normals: Floats = sums / np.maximum(norm(sums), CANCELLED * np.sqrt(spokes.typical_lengths))
    return normals


def _wanted_heights(spokes: Spokes, normals: Floats, shrink: Floats, pull: Floats) -> Floats:
    """The shrinking along the normal, without what the edges of a bevel or a support loop add.

    There the limit slides toward the long edge. The edges across the slide still count, so a long
    tube keeps its girth while a chamfered board stays flat.
    """
    near, height = spokes.near, dot(shrink, normals)
    slide = (shrink - height * normals) / (SLIDE * spokes.short_lengths)
    doubts = dot(slide.take(near, axis=1), spokes.directions) ** 2
    trust = np.exp(-spokes.sum(doubts))
    drops = -dot(normals.take(near, axis=1), spokes.vectors)
    by_edges = spokes.sum((np.exp(-doubts) - trust[near]) * drops) * pull / spokes.valences
    wanted: Floats = trust * height + by_edges
    return wanted


def _relieved(move: Floats, spokes: Spokes, shares: Floats) -> Floats:
    """The move, evened out along the edges that it would turn over or crush."""
    for _ in range(STRAIN_ROUNDS):
        differences = spokes.differences(move)
        stretch = np.maximum(dot(differences, spokes.directions), 0)
        strain = (dot(differences, differences) - stretch**2) / (STRAIN * spokes.lengths) ** 2
        ties = spokes.counts * strain**2
        move = move + shares * spokes.sum(ties * differences) / (1 + 2 * spokes.sum(ties))
    return move


def _capping(sizes: Floats, caps: Floats) -> Floats:
    """The factors that keep these sizes softly below their caps."""
    factors: Floats = caps / np.hypot(caps, sizes)
    return factors


def _mix(own: Floats, other: Floats, share: Floats | float) -> Floats:
    return own + share * (other - own)
