"""What a rule is given, and what it returns."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ..arrays import Floats, dot

Fraction: TypeAlias = float
"""Where on its edge a new point lies: 0.25, 0.5 or 0.75."""


class Guards(NamedTuple):
    """What keeps the arithmetic finite on degenerate edges, in one precision."""

    shortest: float
    """No edge counts as shorter than this."""
    steepest: float
    """No edge's ``D = d Δt²`` counts as more than this many times its length."""
    rounding: float
    """More than the relative error of a few operations."""


# Single precision is used only on points that are scaled to size 1.
GUARDS = {
    np.dtype(np.float64): Guards(shortest=1e-60, steepest=1e50, rounding=1e-14),
    np.dtype(np.float32): Guards(shortest=1e-12, steepest=1e8, rounding=1e-6),
}


@dataclass
class Edges:
    """Any number of edges: ``start`` and ``vector`` are ``(dim, ...)``, ``step`` is ``(...)``."""

    start: Floats
    vector: Floats
    step: Floats
    """The knot step."""
    length_squared: Floats = field(init=False)
    step_squared: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.length_squared = dot(self.vector, self.vector)
        self.step_squared = self.step * self.step


class Rule(Protocol):
    """Places the new point that Chaikin's scheme would put at a fraction of each edge."""

    def displacement(self, edges: Edges, sag: Floats, at: Fraction, origin: float) -> Floats:
        """``(dim, ...)``: the new points, seen from the fraction ``origin`` of their edges.

        ``sag`` is ``D = d Δt²``, with the second derivative ``d`` there. It may be overwritten.
        """
