"""A cubic on each edge, between tangents that the limiter keeps from overshooting.

Where nothing is limited, a tangent is that of the parabola through a point and its two neighbours
at their knots, as in Catmull-Rom's spline. Beside a straight it leans to follow the straight, and
between two straights the point becomes a corner.

Arrays are ``(dim, points, ...)``. A run of ``n`` edges takes ``n + 5`` points. For two::

    points      0-------1-------2=======3=======4-------5-------6
    edges           0       1       2       3       4       5
    turns               0       1       2       3       4
    joints                      0       1       2
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, norm, scatter
from ...blocks import map_blocks
from ...constants import ARC_STRETCH, KNOT_EXPONENTS
from ...settings import Settings
from ...topology.chains import Stencils, opposite_sides
from ..shape.curve_limiter import Spans, unit_vectors

_TINY = 1e-300


class Joints(NamedTuple):
    """How the cubics meet at each of a run's own points. Each number is from 0 to 1."""

    lean: Floats
    """The tangent's direction: that of the edge behind at 0, and of the edge ahead at 1."""
    smooth: Floats
    """At 0 each edge keeps its own direction instead."""
    full: Floats
    """At 0 the tangent is only as fast as the slower edge, so that it cannot overrun the other."""
    end: Floats
    """At 1 the curve ends here."""

    @classmethod
    def of(cls, points: Floats, ends: Floats, knot_exponent: float) -> "Joints":
        """``ends`` is 1 at each point that ends the curve, and 0 at the others."""
        directions, lengths = unit_vectors(np.diff(points, axis=1))
        turns = norm(np.diff(directions, axis=1))
        turn, l0, l1 = turns[1:-1], lengths[1:-2], lengths[2:-1]
        w0 = Spans(l1, l0, lengths[:-3] * (1 - ends[1:-3]), turn, turns[:-2]).weights()
        w1 = Spans(l0, l1, lengths[3:] * (1 - ends[3:-1]), turn, turns[2:]).weights()
        share0, share1 = _shares(l0, l1, knot_exponent)
        lean = w0 * share1 / (w1 * share0 + w0 * share1 + _TINY)
        return cls(lean, np.maximum(w0, w1), np.minimum(w0, w1), ends[2:-2])


def cubics(points: Floats, joints: Joints, levels: int, knot_exponent: float) -> Floats:
    """``(dim, n 2^levels + 1, ...)`` points."""
    vectors = np.diff(points[:, 1:-1], axis=1)
    behind, ahead = _tangents(vectors, joints, knot_exponent)
    edges, inner = vectors[:, 1:-1], joints.smooth * (1 - joints.end)
    # How each edge's tangents differ from the edge itself. An end makes its edge a parabola.
    at_start, at_end = inner[:-1] * (ahead[:, :-1] - edges), inner[1:] * (behind[:, 1:] - edges)
    at_start, at_end = at_start - joints.end[:-1] * at_end, at_end - joints.end[1:] * at_start

    dim, count, *batch = edges.shape
    pieces = 1 << levels
    a = (np.arange(pieces) / pieces).reshape(-1, *[1] * len(batch))
    along = points[:, 2:-3, None] + a * edges[:, :, None]
    along += a * (1 - a) ** 2 * at_start[:, :, None]
    along -= a**2 * (1 - a) * at_end[:, :, None]
    return np.concatenate([along.reshape(dim, count * pieces, *batch), points[:, -3:-2]], axis=1)


def _shares(l0: Floats, l1: Floats, knot_exponent: float) -> tuple[Floats, Floats]:
    """The parabola's velocity is the sum of its two edges' directions, with these factors."""
    h0, h1 = l0**knot_exponent, l1**knot_exponent
    return l0 / h0 * h1 / (h0 + h1), l1 / h1 * h0 / (h0 + h1)


def _tangents(vectors: Floats, joints: Joints, knot_exponent: float) -> tuple[Floats, Floats]:
    """At each joint, the tangents of the edge behind and of the edge ahead."""
    directions, lengths = unit_vectors(vectors)
    u0, u1, l0, l1 = directions[:, :-1], directions[:, 1:], lengths[:-1], lengths[1:]
    sine = norm(u1 - u0) * norm(u1 + u0) / 2
    speed = np.add(*_shares(l0, l1, knot_exponent)) * (1 + ARC_STRETCH * sine**2)
    slower = np.minimum(l0, l1) ** (1 - knot_exponent)
    speed = slower + joints.full * (speed - slower)
    velocity = speed * (u0 + joints.lean * (u1 - u0))
    return velocity * l0**knot_exponent, velocity * l1**knot_exponent


class ThroughChains:
    """Some edges, and the rows of the result that their points go to."""

    def __init__(self, edges: Ints, pinned: Flags, rows: Ints, levels: int) -> None:
        """As `methods.interface.Curves` has them."""
        self._stencils = Stencils.of(edges, opposite_sides(edges, pinned))
        self._rows, self._levels = rows, levels

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        chosen = np.flatnonzero(moved[self._stencils.points].any(axis=0))
        exponent = KNOT_EXPONENTS[settings.spacing]

        def refine(block: slice) -> Floats:
            points, is_end = self._stencils.gather(cage, chosen[block])
            ends = np.pad(is_end, ((1, 1), (0, 0))).astype(np.float64)
            return cubics(points, Joints.of(points, ends, exponent), self._levels, exponent)

        for block, refined in map_blocks(refine, len(chosen), cage[:, :1].nbytes * len(self._rows)):
            scatter(out, self._rows[:, chosen[block]], refined)
