"""A rule together with the knots and the second derivatives that it is fed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...arrays import Floats, dot
from ...constants import KNOT_EXPONENTS, ROUNDEST_SHARE
from ...settings import Settings
from .rule import GUARDS, Edges, Fraction, Rule, ShapeRule


@dataclass(frozen=True)
class Scheme:
    """All that curves, grids and meshes need to know of the settings."""

    rule: Rule
    knot_exponent: float = 0.0
    far_weight: float = 0.0
    """The far end's share in the second derivative at a quarter point."""
    is_limited: bool = False
    """Whether the second derivatives pass through the limiter."""
    single: bool = False
    """Whether single precision will do, and the rule is one that allows it."""

    @classmethod
    def in_edge_frames(cls, settings: Settings, single: bool) -> "Scheme":
        """The Shape method's scheme."""
        return cls(
            ShapeRule(settings.epsilon),
            knot_exponent=KNOT_EXPONENTS[settings.spacing],
            far_weight=ROUNDEST_SHARE * settings.roundness,
            is_limited=True,
            single=single,
        )

    @property
    def number_bytes(self) -> int:
        """The size of one number of a surface."""
        return 4 if self.single else 8

    def knot_steps(self, vectors: Floats) -> Floats:
        """The first knot steps of these ``(dim, ...)`` edges. Never 0, so they can divide."""
        lengths: Floats = np.sqrt(dot(vectors, vectors) + GUARDS[vectors.dtype].shortest ** 2)
        return lengths**self.knot_exponent

    def point(
        self, edges: Edges, d_start: Floats, d_end: Floats, at: Fraction, out: Floats | None = None
    ) -> Floats:
        """The new points at 1/4, 1/2 or 3/4, given the second derivatives at both ends."""
        moved = self.rule.displacement(edges, self._sag(edges, d_start, d_end, at), at, origin=0)
        points: Floats = np.add(edges.start, moved, out=moved if out is None else out)
        return points

    def offset(self, edges: Edges, d_start: Floats, d_end: Floats, at: Fraction) -> Floats:
        """How far those points lie from Chaikin's."""
        return self.rule.displacement(edges, self._sag(edges, d_start, d_end, at), at, origin=at)

    def _sag(self, edges: Edges, d_start: Floats, d_end: Floats, at: Fraction) -> Floats:
        """``D = d Δt²`` at the new points, in a new array."""
        if at == 0.5:
            sag = d_start + d_end
            sag *= 0.5 * edges.step_squared
            return sag
        d_near, d_far = (d_start, d_end) if at < 0.5 else (d_end, d_start)
        d = d_near + self.far_weight * (d_far - d_near) if self.far_weight else d_near
        return d * edges.step_squared


SchemeFor: TypeAlias = Callable[[Settings, bool], Scheme]
"""Gives the scheme for some settings, and for whether single precision will do."""
