"""A rule together with the knots and the second derivatives that it is fed."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, dot
from ..settings import Settings
from .edges import Edges, Fraction, Rule
from .paper import MaskName, PaperRule
from .shape import ShapeRule

_KNOT_EXPONENTS = {"uniform": 0.0, "centripetal": 0.5, "chord": 1.0}
# This much damping is Chaikin's scheme to rounding, and unlike infinity it can multiply 0.
_LARGEST_EPSILON = 1e100


@dataclass(frozen=True)
class Scheme:
    """All that curves, grids and meshes need to know of the settings."""

    rule: Rule
    knot_exponent: float = 0.0
    far_weight: float = 0.0
    """The far end's share in the second derivative at a quarter point."""

    @classmethod
    def of(cls, settings: Settings, mask: MaskName = "auto") -> "Scheme":
        """The scheme that these settings describe."""
        epsilon = min(settings.epsilon, _LARGEST_EPSILON)
        if settings.method == "axes":
            return cls(PaperRule(epsilon, mask))
        exponent = _KNOT_EXPONENTS[settings.spacing]
        return cls(ShapeRule(epsilon), exponent, 5 / 12 * settings.roundness)

    def knot_steps(self, vectors: Floats) -> Floats:
        """The first knot steps of these ``(dim, ...)`` edges. Never 0, so they can divide."""
        lengths: Floats = np.sqrt(dot(vectors, vectors) + 1e-120)
        return lengths**self.knot_exponent

    def offset(self, edges: Edges, first: Floats, last: Floats, at: Fraction) -> Floats:
        """The rule's offset at 1/4, 1/2 or 3/4, given the second derivatives at both ends."""
        near, far = (first, last) if at < 0.5 else (last, first)
        if at == 0.5:
            near = near + far
            near *= 0.5
        elif self.far_weight:
            near = near + self.far_weight * (far - near)
        return self.rule.offset(edges, near, at)
