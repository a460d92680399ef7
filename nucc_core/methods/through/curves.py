"""A cubic on each edge, between tangents that the limiter keeps from overshooting.

Where nothing is limited, a tangent is that of the parabola through a point and its two neighbours
at their knots, as in Catmull-Rom's spline. Beside a straight it leans to follow the straight, and
between two straights the point becomes a corner. Roundness turns that parabola into the circle
through the three points, and the cubic into an arc.

Arrays are ``(dim, points, ...)``. An edge depends on six points::

    points      0-------1-------2=======3-------4-------5
    edges           0       1       2       3       4
    turns               0       1       2       3
    joints                      0       1
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, angle_between, dot, norm, ramp, scatter
from ...blocks import map_blocks
from ...constants import ARC_STRETCH, HAIRPIN, KNOT_EXPONENTS, NO_BEND, ONE_CIRCLE
from ...settings import Settings
from ...topology.chains import Stencils
from ..shape.curve_limiter import Spans, unit_vectors
from .rows import Rows, fractions

_TINY = 1e-100


class Joints(NamedTuple):
    """How an edge meets its neighbour, at each of its two ends. Each number is from 0 to 1."""

    lean: Floats
    """The tangent's direction: that of the neighbour at 0, and of the edge at 1."""
    smooth: Floats
    """At 0 each of the two keeps its own direction instead."""
    full: Floats
    """At 0 the tangent is only as fast as the slower of them, so that it cannot overrun that."""
    on_circle: Floats
    """At 1 the five points round the joint lie on one circle."""
    end: Floats
    """At 1 the curve ends here."""
    turn: Floats
    """The distance between the two directions, which is up to 2."""

    @classmethod
    def of(cls, points: Floats, ends: Floats, settings: Settings) -> "Joints":
        """``ends`` is 1 at each of the inner four points that ends the curve, and else 0."""
        directions, lengths = unit_vectors(np.diff(points, axis=1))
        turns = norm(np.diff(directions, axis=1))
        turn, l0, l1 = turns[1:3], lengths[1:3], lengths[2:4]
        w0 = Spans(l1, l0, lengths[:2] * (1 - ends[:2]), turn, turns[:2]).weights()
        w1 = Spans(l0, l1, lengths[3:] * (1 - ends[2:]), turn, turns[2:]).weights()
        on_circle = np.zeros_like(turn)
        if settings.roundness:
            # On a circle, even a long edge is no straight.
            on_circle = _on_circle(directions, lengths, ends)
            w0, w1 = (np.maximum(w, settings.roundness * on_circle) for w in (w0, w1))
        share0, share1 = _shares(l0, l1, _knot_exponent(settings))
        back, forth = w1 * share0 + _TINY, w0 * share1 + _TINY
        lean = np.stack([forth[0], back[1]]) / (back + forth)
        return cls(lean, np.maximum(w0, w1), np.minimum(w0, w1), on_circle, ends[1:3], turn)


def arcs(ends: Floats, arriving: Floats, joints: Joints, count: int, settings: Settings) -> Floats:
    """The ``(dim, count, ...)`` new points between ``(dim, 2, ...)`` ends.

    Each end looks into the edge. ``arriving`` is the neighbouring edge that leads to it.
    """
    edges = ends[:, ::-1] - ends
    tangents = _tangents(arriving, edges, joints, settings)

    def at_both_ends(values: Floats) -> Floats:
        """Where the curve ends it mirrors the other end, which makes a parabola or a true arc."""
        inner = values * (joints.smooth * (1 - joints.end))
        mirrored: Floats = inner + joints.end * np.flip(inner, -joints.end.ndim)
        return mirrored

    a = fractions(count).reshape(-1, *[1] * (ends.ndim - 2))
    if settings.roundness:
        # Half the angle of the arc. Only points on a circle get more than a semicircle.
        widest = np.pi / 2 + joints.on_circle * (np.pi / 2 - HAIRPIN)
        angles = at_both_ends(np.minimum(angle_between(tangents, edges), widest))
        angle = settings.roundness * angles.min(axis=0) + _TINY
        chord = np.sin(a * angle) / np.sin(angle)
        along, cosine = chord * np.cos((1 - a) * angle), np.cos(angle)
    else:
        chord, along, cosine = a, a, 1  # The same at an angle of 0.
    bows, height = at_both_ends(tangents - cosine * edges), chord * chord[::-1]
    points: Floats = ends[:, :1] + along * edges[:, :1]
    points += (height * (1 - a)) * bows[:, :1]
    points += (height * a) * bows[:, 1:]
    return points


def _knot_exponent(settings: Settings) -> float:
    """With knots by length, the parabola's tangent has the direction of the circle's."""
    exponent = KNOT_EXPONENTS[settings.spacing]
    return exponent + settings.roundness * (1 - exponent)


def _shares(l0: Floats, l1: Floats, knot_exponent: float) -> tuple[Floats, Floats]:
    """The parabola's velocity is the sum of its two edges' directions, with these factors."""
    h0, h1 = l0**knot_exponent, l1**knot_exponent
    return l0 / h0 * h1 / (h0 + h1), l1 / h1 * h0 / (h0 + h1)


def _tangents(arriving: Floats, edges: Floats, joints: Joints, settings: Settings) -> Floats:
    """The edges' tangents. That of a true arc is as long as its edge."""
    (u0, l0), (u1, l1) = unit_vectors(arriving), unit_vectors(edges)
    exponent, turn = _knot_exponent(settings), u1 - u0
    direction, turn_squared = u0 + joints.lean * turn, dot(turn, turn)
    sine_squared = turn_squared * dot(u0 + u1, u0 + u1) / 4
    stretch = 1 + ARC_STRETCH * sine_squared
    if settings.roundness:
        stretch += settings.roundness * (1 / np.maximum(norm(direction), HAIRPIN / 2) - stretch)
    speed = np.add(*_shares(l0, l1, exponent)) * stretch
    slower = np.minimum(l0, l1) ** (1 - exponent)
    tangents: Floats = direction * ((slower + joints.full * (speed - slower)) * l1**exponent)
    return tangents


def _on_circle(directions: Floats, lengths: Floats, ends: Floats) -> Floats:
    """At both joints, whether each of its two edges gets the same arc from both of its points."""
    behind, ahead = directions[:, :-1], directions[:, 1:]
    tangents, _ = unit_vectors(behind * lengths[1:] + ahead * lengths[:-1])
    t0, t1, u = tangents[:, :-1], tangents[:, 1:], directions[:, 1:-1]
    # An arc's tangents are each other's images in its chord.
    apart, bend = norm(t0 + t1 - 2 * dot(t0, u) * u), norm(t0 - u) + norm(t1 - u)
    misfit = (apart + NO_BEND) / (bend + NO_BEND) * (1 - ends[:-1]) * (1 - ends[1:])
    opening = norm(behind + ahead)[1:3]
    fits = 1 - ramp(np.maximum(misfit[:-1], misfit[1:]), *ONE_CIRCLE)
    return fits * ramp(opening, HAIRPIN, 2 * HAIRPIN)


class ThroughChains:
    """Some edges, and the rows of the result that their points go to."""

    def __init__(self, rows: Rows) -> None:
        self._stencils = Stencils.of(rows.edges, rows.opposite)
        self._ends, self._rows = rows.ends[self._stencils.sides], rows.along

    def near(self, moved: Flags) -> Flags:
        """The edges that depend on these points."""
        return np.asarray(moved[self._stencils.points].any(axis=0))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        self.trace(out, cage, settings, np.flatnonzero(self.near(moved)))

    def trace(
        self, out: Floats, cage: Floats, settings: Settings, edges: Ints, keep: Floats | None = None
    ) -> None:
        """Write the points of these edges, and their joints to ``(fields, edges, 2)`` ``keep``."""

        def refine(block: slice) -> Floats:
            points, _ = self._stencils.gather(cage, edges[block])
            joints = Joints.of(points, self._ends[:, edges[block]].astype(np.float64), settings)
            if keep is not None:
                keep[:, edges[block]] = np.swapaxes(joints, 1, 2)
            ends = points[:, 2:4]
            inner = arcs(ends, ends - points[:, [1, 4]], joints, len(self._rows) - 2, settings)
            return np.concatenate([ends[:, :1], inner, ends[:, 1:]], axis=1)

        for block, refined in map_blocks(refine, len(edges), cage[:, :1].nbytes * len(self._rows)):
            scatter(out, self._rows[:, edges[block]], refined)
