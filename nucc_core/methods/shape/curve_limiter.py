"""Keeping straights straight: how much of a vertex's bend each of its edges may take on.

A bend lends its second derivative to both of its edges. That is right on a smooth shape, but it
bows a long or flat edge beside a bevel. The weights here take it away there. They are continuous
in the points, and exactly 1 on smooth data, which so keeps its order.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Values, norm, ramp
from ...constants import (
    CHAMFER_TURN,
    FLAT_CONTRAST,
    GENTLE_GRACE,
    GENTLE_TURN,
    LEAK,
    LONG,
    LONG_GRACE,
    STUB,
)
from .rule import GUARDS

_SHORTEST, _, _ROUNDING = GUARDS[np.dtype(np.float64)]


class Spans(NamedTuple):
    """Edges, each seen from one of its vertices, ``v``. All fields have one shape.

    ::

                       turn             far_turn
        o---------------v==================w---------------o
              near             length             far

    A turn is the distance between two unit vectors. ``far`` is 0 if the row ends at ``w``.
    """

    near: Floats
    length: Floats
    far: Floats
    turn: Floats
    far_turn: Floats

    def weights(self) -> Floats:
        """From 0, where the edge is to stay straight at ``v``, to 1."""
        return np.minimum(self.long_weights(), self.flat_weights())

    def long_weights(self, grace: Floats | float = 1.0) -> Floats:
        """0 where the edge is far longer than its neighbours."""
        # A short edge at the near end alone must be the square of that ratio shorter.
        far = np.maximum(self.near, np.minimum(self.far, self.length))
        sharpness = np.maximum(np.minimum(self.turn / GENTLE_TURN, 1) / grace, 1 / GENTLE_GRACE)
        return 1 - ramp(sharpness * self.length / np.sqrt(self.near * far), *LONG)

    def cutting_weights(self) -> Floats:
        """What the lengths allow corner cutting, which bows a long edge less than a cubic does."""
        chamfer = ramp(np.minimum(self.turn, self.far_turn), *CHAMFER_TURN)
        # Cutting spreads ``d`` half-way along the far edge, which must not be very long.
        leak = LEAK * self.length / (self.far + _SHORTEST)
        weights: Floats = np.minimum(
            self.long_weights(LONG_GRACE + chamfer * (1 - LONG_GRACE)), leak
        )
        return weights

    def flat_weights(self, slack: float | None = None) -> Floats:
        """0 where the row runs straight on through ``w``.

        The slack is the part of the second derivative that only slides points along: by default,
        how uneven the edges are. Where that is all there is, rounding must not decide the weight.
        """
        uneven = abs(self.length - self.near) / (self.length + self.near)
        weights = np.maximum(
            FLAT_CONTRAST * self.far_turn / (self.turn + _ROUNDING),
            1 - FLAT_CONTRAST * self.turn / (slack or uneven + _ROUNDING),
        )
        proof = 1 - ramp(self.length / (self.far + _ROUNDING * self.length), *STUB)
        limited: Floats = 1 - proof * np.maximum(1 - weights, 0)
        return limited


def unit_vectors(vectors: Floats) -> tuple[Floats, Floats]:
    """The directions of ``(dim, ...)`` edges, and their lengths, which are never 0."""
    lengths = norm(vectors) + _SHORTEST
    return vectors / lengths, lengths


def side_vectors(points: Floats, edges: Ints) -> Floats:
    """``(dim, sides)``: each edge as seen from each of its sides (see `topology.chains`)."""
    vectors: Floats = points.take(at_far_side(edges), axis=1) - points.take(edges.ravel(), axis=1)
    return vectors


def side_spans(directions: Floats, lengths: Floats, opposite: Ints) -> Spans:
    """One for each side. ``opposite`` continues each through its vertex; at an end it is itself."""
    near, turns = lengths[opposite], norm(directions + directions.take(opposite, axis=1))
    far = at_far_side(np.where(opposite == np.arange(len(opposite)), 0.0, near))
    return Spans(near, lengths, far, turns, at_far_side(turns))


def curve_weights(points: Floats, edges: Ints, opposite: Ints) -> Floats:
    """For each side of some curves, the factor on its vertex's second derivative."""
    spans = side_spans(*unit_vectors(side_vectors(points, edges)), opposite)
    own = np.minimum(spans.flat_weights(), spans.cutting_weights())
    weights: Floats = np.minimum(own, own[opposite])
    return weights


def at_far_side(values: Values) -> Values:
    """For each side, the value at the other side of its edge."""
    return values.reshape(-1, 2)[:, ::-1].ravel()
