"""Taking the noise out of a curve or a surface, and not the size.

Averaging neighbours removes noise, but the mean of points on a bend lies inside it. Their
*directions* (tangents or normals) tell how far, so they are averaged too, and the mean is lifted
back. That is exact on lines, circles, planes, cylinders and spheres, however they are sampled::

            .  q  .             p  the mean of the points
        .      |      .         q  that, lifted
      o . . .  p  . . . o
"""

import math
from itertools import combinations

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, norm, ramp, sum_by, wedge
from ..blocks import for_blocks
from ..cage.lift import lifted
from ..cage.normals import unit
from ..topology.mesh import Mesh
from .averaging import Links, ratio, strides

# A point stops averaging when the mean of the directions has shrunk to this length. They then
# spread by about 40°, which is shape and not noise.
_LEAST_AGREEMENT = 0.78
# No point is taken to be further off its place than this many times the noise around it.
_NOISE_REACH, _NOISE_PASSES = 2.5, 2
# An edge of a curve says little about its direction unless it is this many times as long as that.
_SURE_LENGTH = 50
# A curve is also relaxed this many times as long. That result counts where it differs by no more
# than noise would: by this share of what is removed already.
_LONGER, _LIKE_NOISE = 4, (0.7, 0.35)
# A sliding point may turn by this many radians in all. Beyond that, it no longer knows the surface.
_MOST_TURN = 0.15
# Nor does it slide on a fold, where its neighbours' directions agree as little as this.
_FOLD_AGREEMENT = (0.88, 0.96)


class Tangents:
    """The directions of curves, whose ``(n, 2)`` edges each start where the one before ends."""

    def __init__(self, edges: Ints, curves: Ints) -> None:
        """``curves`` is the number of each point's curve."""
        self.edges, self._curves = edges, curves
        self.guide_passes: Floats = np.minimum(np.bincount(curves)[curves] ** 2 / 150, 12)
        """How far points are blurred before directions are read. A short curve would collapse."""

    def pace(self, links: Links, points: Floats) -> Floats:
        """Each point's share of a pass, which so reaches no further where points are sparse."""
        lengths, curves = norm(links.steps(points)), self._curves[links.tails]
        usual = np.bincount(curves, lengths)[curves] / np.bincount(curves)[curves]
        return links.mean(_share(usual, lengths)[None] ** 2)

    def at(self, points: Floats, doubts: Floats) -> Floats:
        """At each point, that of the circle through it and its neighbours, if not in doubt."""
        tails, heads = self.edges.T
        steps = points.take(heads, axis=1) - points.take(tails, axis=1)
        squares, least, count = dot(steps, steps), (_SURE_LENGTH * doubts) ** 2, points.shape[1]
        ahead, behind = (steps * ratio(1, squares + least[ends]) for ends in (tails, heads))
        return unit(sum_by(tails, ahead, count) + sum_by(heads, behind, count))

    def across(self, vectors: Floats, directions: Floats) -> Floats:
        """The part of each vector that leaves the shape."""
        return vectors - directions * dot(vectors, directions)

    def moments(self, points: Floats, directions: Floats) -> Floats:
        """What must be averaged beside these two for `lifted`."""
        return wedge(points, directions)

    def lifted(self, points: Floats, directions: Floats, moments: Floats) -> Floats:
        """The point on the shape, from three means."""
        areas = (moments - wedge(points, directions)) / (1 + norm(directions))
        moved, along = points.copy(), unit(directions)
        for area, (i, j) in zip(areas, combinations(range(len(points)), 2), strict=True):
            moved[i] += area * along[j]
            moved[j] -= area * along[i]
        return moved


class Normals:
    """The directions of a surface in space. Its members mean what they do in `Tangents`."""

    guide_passes = np.array(2.0)

    def __init__(self, mesh: Mesh) -> None:
        vertices, self.edges = mesh.corner_verts, mesh.edges
        self._corners = np.stack([vertices, vertices[mesh.next], vertices[mesh.previous]])

    def at(self, points: Floats, doubts: Floats | None = None) -> Floats:
        """At each vertex, that of the sphere through it and its neighbours, if there is one."""
        areas = np.empty((6, self._corners.shape[1]))

        def work(block: slice) -> None:
            here, after, before = (points.take(each, axis=1) for each in self._corners[:, block])
            after -= here
            before -= here
            areas[:3, block] = wedge(after, before)
            areas[3:, block] = areas[:3, block] * ratio(1, dot(after, after) * dot(before, before))

        for_blocks(work, areas.shape[1], areas[:, :1].nbytes)
        _, (xy, xz, yz) = sums = np.split(sum_by(self._corners[0], areas, points.shape[1]), 2)
        # A concave corner between short edges can outweigh the others, and turn the sum over.
        return unit(np.stack([yz, -xz, xy]) * np.sign(dot(*sums)))

    def across(self, vectors: Floats, directions: Floats) -> Floats:
        """See `Tangents.across`."""
        return directions * dot(vectors, directions)

    def moments(self, points: Floats, directions: Floats) -> Floats:
        """See `Tangents.moments`."""
        return dot(points, directions)[None]

    def lifted(self, points: Floats, directions: Floats, moments: Floats) -> Floats:
        """See `Tangents.lifted`."""
        return lifted(points, directions, moments[0])


class Denoiser:
    """Moves the ``free`` points of a shape. At a ``held`` point, the shape ends or has a kink."""

    def __init__(self, shape: Tangents | Normals, free: Flags, held: Flags) -> None:
        # A point that stays may have another direction for each neighbour. So each link to one
        # gets a copy of it, a *ghost*. The ghosts are numbered after the points.
        links, self._shape, self._count = Links.along(shape.edges, free), shape, len(free)
        to_ghost = ~free[links.heads]
        self._ghosts, self._hosts = links.heads[to_ghost], links.tails[to_ghost]
        self._is_held = held[self._ghosts]
        heads = np.where(to_ghost, self._count + np.cumsum(to_ghost) - 1, links.heads)
        self._links = Links(self._count + len(self._ghosts), links.tails, heads, links.weights)

    def relax(self, points: Floats, passes: int) -> Floats:
        """``(dim, n)`` points with less noise. They slide along the shape by no more than that."""
        if not passes:
            return points
        points = self._with_ghosts(points)
        reach = _NOISE_REACH * self._noise(points)
        # Lengths and directions are read from a guide, as they are noisier than the points.
        wanted = np.minimum(np.broadcast_to(self._shape.guide_passes, self._count), passes)
        most = math.ceil(wanted.max(initial=1))
        blurred = self._links.blurred(points, most, self._with_ghosts(wanted[None] / most))
        guide = points + (blurred - points) * _share(reach, norm(blurred - points))
        links, directions = self._links.by_nearness(guide), self._directions(guide, reach)
        pace = self._shape.pace(links, guide) if isinstance(self._shape, Tangents) else 1.0

        def moves(passes: int) -> Floats:
            smooth, turned, rates = self._averaged(links, points, directions, passes, pace)
            # A chord of a circle is square to the mean of the directions at its ends.
            noise = self._shape.across(points - smooth, unit(directions + turned))
            slides: Floats = smooth - points + noise
            shares = _share(reach, norm(slides))
            # What survives blurring is no noise, but shape that no circle could follow.
            noise, slides = (v - links.blurred(v, passes, rates) for v in (noise, shares * slides))
            return self._on_shape(slides, directions, shares * (turned - directions)) - noise

        move = moves(passes)
        if isinstance(self._shape, Tangents):
            # A point of a curve has few neighbours to average with, so more noise is left.
            further = moves(_LONGER * passes) - move
            sizes = np.stack([norm(self._shape.across(v, directions)) for v in (further, move)])
            more, removed = links.blurred(sizes**2, _LONGER * passes)
            trust = ramp(np.sqrt(ratio(more, removed, 1)), *_LIKE_NOISE)
            # Blurring fades it toward the ends, whose own noise it would spread further.
            move += further * links.blurred(trust[None], _LONGER * passes) ** 2
        return (points + move)[:, : self._count]

    def spread(self, points: Floats, passes: int) -> Floats:
        """``(dim, n)`` points, slid along the shape toward the middle of their neighbours."""
        points = self._with_ghosts(points)
        turn_left = np.full(self._links.count, _MOST_TURN)
        for _ in range(passes):
            directions = self._directions(points)
            means = self._links.blurred(directions, 1)
            turns = unit(means) - directions
            shares = np.minimum(ramp(norm(means), *_FOLD_AGREEMENT), _share(turn_left, norm(turns)))
            turn_left = np.maximum(turn_left - shares * norm(turns), 0)
            pulls = shares * self._links.pull(points)
            points = points + self._on_shape(pulls, directions, shares * turns)
        return points[:, : self._count]

    def _on_shape(self, moves: Floats, directions: Floats, turns: Floats) -> Floats:
        """The moves along the shape, whose directions change by ``turns`` on the way."""
        return moves - self._shape.across(moves, unit(directions + turns / 2))

    def _with_ghosts(self, values: Floats) -> Floats:
        return np.hstack([values, values.take(self._ghosts, axis=1)])

    def _directions(self, points: Floats, doubts: Floats | None = None) -> Floats:
        """A ghost goes on bending as its host does, unless its own direction bends less."""
        shape, doubts = self._shape, np.zeros(self._count) if doubts is None else doubts
        directions = self._with_ghosts(shape.at(points[:, : self._count], doubts))
        own, steps = directions[:, self._count :], points[:, self._count :] - points[:, self._hosts]
        hosts = directions[:, self._hosts]
        continued = hosts - 2 * shape.across(hosts, unit(steps))  # As if the step were a chord.
        is_flatter = norm(shape.across(steps, own)) < norm(shape.across(steps, continued))
        own[:] = np.where(is_flatter & ~self._is_held, own, continued)
        return directions

    def _noise(self, points: Floats) -> Floats:
        """For each point, by how much the edges near it miss being chords of circles."""
        links, directions = self._links, self._directions(points)
        misses = np.empty((1, len(links.tails)))

        def work(block: slice) -> None:
            tails, heads = links.tails[block], links.heads[block]
            between = unit(directions.take(tails, axis=1) + directions.take(heads, axis=1))
            miss = self._shape.across(
                points.take(heads, axis=1) - points.take(tails, axis=1), between
            )
            misses[0, block] = dot(miss, miss)

        for_blocks(work, len(links.tails), 2 * points[:, :1].nbytes)
        squares: Floats = links.blurred(links.mean(misses), _NOISE_PASSES)[0]
        return np.sqrt(squares)

    def _averaged(
        self, links: Links, points: Floats, directions: Floats, passes: int, pace: Floats | float
    ) -> tuple[Floats, Floats, Floats]:
        """The lifted means, their directions, and the share of the passes that each has taken."""
        dim, rates, taken = len(points), np.ones((1, links.count)), np.zeros((1, links.count))
        values = np.vstack([points, directions, self._shape.moments(points, directions)])
        points, directions, moments = np.split(values, [dim, 2 * dim])
        for stride in strides(passes):
            pulls, agreement = links.pull(values), norm(directions)
            loss = stride * (agreement - norm(directions + pulls[dim : 2 * dim]))
            allowed = _share(np.maximum(agreement - _LEAST_AGREEMENT, 0), loss)
            # Those near a point that has stopped slow down too, or they would bulge beside it.
            rates = np.minimum(allowed, rates + stride * links.pull(rates))
            pulls *= (step := stride * pace * rates)
            values += pulls
            taken += step
        return self._shape.lifted(points, directions, moments), unit(directions), taken / passes


def _share(allowed: Floats, wanted: Floats) -> Floats:
    """How much of what is wanted is allowed, up to 1."""
    return ratio(np.minimum(allowed, wanted), wanted, 1)
