"""What a rule is given, and what it returns."""

from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

from ..arrays import Floats, dot

Fraction: TypeAlias = float
"""Where on its edge a new point lies: 0.25, 0.5 or 0.75."""


@dataclass
class Edges:
    """Any number of edges: ``start`` and ``vector`` are ``(dim, ...)``, ``step`` is ``(...)``."""

    start: Floats
    vector: Floats
    step: Floats
    """The knot step."""
    length_squared: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.length_squared = dot(self.vector, self.vector)


class Rule(Protocol):
    """Gives the offset of a new point from Chaikin's, which lies on the edge."""

    def offset(self, edges: Edges, bend: Floats, at: Fraction) -> Floats:
        """The ``(dim, ...)`` offsets, for these second derivatives with respect to the knots."""
