"""The rule in the edge's own frame: ``method="shape"``.

The paper's sinh mask acts across the edge and its exp mask along it, about the centre of
curvature. For the point at ``a`` on the edge ``e``, with ``D = d Δt²``::

    s = D·e / |e|²      N = D - s e      θ² = |N|² / |e|²
    g = 1 / (1 + ε |D| / |e|)
    m = 1 / √(1 + (g θ² / (π/2)²)²)
    x² = m g θ²         y = g s / √(1 + (g s / 2)²)
    new = p + slide(y) e - lift(x²) m g N

This is the innermost loop, so each symbol is built up in place, in an array of its own.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ...arrays import Floats, dot
from ...constants import LARGEST_X_SQUARED, STEEPEST

Fraction: TypeAlias = float
"""Where on its edge a new point lies: 0.25, 0.5 or 0.75."""
# For each precision, the degree of the lift's polynomial. It errs by 3e-11, or by 5e-7.
_LIFT_DEGREES = {np.dtype(np.float64): 3, np.dtype(np.float32): 1}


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
    np.dtype(np.float32): Guards(shortest=1e-12, steepest=STEEPEST, rounding=1e-6),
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


@dataclass(frozen=True)
class ShapeRule:
    """Unchanged by moving, turning, mirroring, scaling or reversing the input."""

    epsilon: float

    def displacement(self, edges: Edges, sag: Floats, at: Fraction, origin: float) -> Floats:
        """See `Rule.displacement`."""
        along, across = self._factors(edges, sag, at, origin)
        displacement: Floats = edges.vector * along
        displacement -= np.multiply(across, sag, out=sag)
        return displacement

    def _factors(
        self, edges: Edges, sag: Floats, at: Fraction, origin: float
    ) -> tuple[Floats, Floats]:
        """``along`` and ``across``, such that the new point lies at ``along e - across D``."""
        s, sag_squared = _in_edge_frame(edges, sag)
        g = _damping(sag_squared, self.epsilon)
        across = _across(sag_squared, s, g, at)
        del sag_squared  # The slide is where a block needs the most memory.
        along = _slide(np.multiply(g, s, out=g), at, origin)
        along += np.multiply(across, s, out=s)  # Because N = D - s e.
        return along, across


def _in_edge_frame(edges: Edges, sag: Floats) -> tuple[Floats, Floats]:
    """``s``, and ``|D|² / |e|²``."""
    guards = GUARDS[sag.dtype]
    sag_squared = dot(sag, sag)
    # The floors keep both quotients finite on an edge of no length, whose offset is then 0.
    length_squared = sag_squared * guards.steepest**-2
    length_squared += edges.length_squared
    length_squared += guards.shortest**2
    sag_squared /= length_squared
    s = dot(sag, edges.vector)
    s /= length_squared
    return s, sag_squared


def _damping(sag_squared: Floats, epsilon: float) -> Floats:
    """``g``, which damps sharp bends and fades on gentle ones."""
    divisor = np.sqrt(sag_squared)
    # As good as infinite, but can multiply 0.
    divisor *= min(epsilon, GUARDS[divisor.dtype].steepest ** 2)
    divisor += 1
    g: Floats = np.divide(1.0, divisor, out=divisor)
    return g


def _across(sag_squared: Floats, s: Floats, g: Floats, at: Fraction) -> Floats:
    """``lift(x²) m g``. It overwrites ``sag_squared``."""
    # The margin outweighs rounding, so that θ² is never too small and the cap always holds.
    g_theta_squared = np.multiply(sag_squared, 1 + GUARDS[s.dtype].rounding, out=sag_squared)
    g_theta_squared -= s * s
    g_theta_squared *= g
    m = _cap(g_theta_squared)
    across = _lift(np.multiply(m, g_theta_squared, out=g_theta_squared), at)
    across *= m
    across *= g
    return across


def _cap(g_theta_squared: Floats) -> Floats:
    """``m``, which keeps ``x`` below π/2."""
    divisor = g_theta_squared * g_theta_squared
    divisor += LARGEST_X_SQUARED**2
    np.sqrt(divisor, out=divisor)
    m: Floats = np.divide(LARGEST_X_SQUARED, divisor, out=divisor)
    return m


def _slide(g_s: Floats, at: Fraction, origin: float) -> Floats:
    """``expm1(a y) / expm1(y) - origin``.

    With ``a = 1 / n`` and ``z = exp(y / n)`` the quotient is ``1 / (1 + z + ... + z^(n-1))``, which
    has no 0 / 0. Three quarters along is one quarter back from the far end, with ``-y``.
    """
    a, sign, base = (at, 1.0, -origin) if at <= 0.5 else (1 - at, -1.0, 1 - origin)
    root = g_s * g_s
    root += 4
    np.sqrt(root, out=root)
    exponent = np.divide(g_s, root, out=root)  # y / 2
    exponent *= 2 * a * sign
    z = np.exp(exponent, out=exponent)
    series = z + 1
    if a == 0.25:  # 1 + z + z² + z³ = (1 + z) (1 + z²)
        factor = np.multiply(z, z, out=z)
        factor += 1
        series *= factor
    slide: Floats = np.divide(sign, series, out=series)
    if base:
        slide += base
    return slide


def _lift(x_squared: Floats, at: Fraction) -> Floats:
    """``(cos((1/2 - a) x) / cos(x / 2) - 1) / x²``, as a polynomial in ``x²`` and a pole."""
    residue, polynomial = _lift_fit(at, _LIFT_DEGREES[x_squared.dtype])
    lift = x_squared * polynomial[0]
    for coefficient in polynomial[1:-1]:
        lift += coefficient
        lift *= x_squared
    lift += polynomial[-1]
    to_pole = math.pi**2 - x_squared
    lift += np.divide(residue, to_pole, out=to_pole)
    return lift


@cache
def _lift_fit(at: Fraction, degree: int) -> tuple[float, list[float]]:
    """The lift's pole at x = π, and a polynomial through what is left at Chebyshev's nodes."""
    residue = 4 / math.pi * math.cos((0.5 - at) * math.pi)
    shares = (np.arange(degree + 1) + 0.5) / (degree + 1)
    x_squared = LARGEST_X_SQUARED * np.sin(shares * math.pi / 2) ** 2
    x = np.sqrt(x_squared)
    exact = (np.cos((0.5 - at) * x) / np.cos(x / 2) - 1) / x_squared
    left = exact - residue / (math.pi**2 - x_squared)
    return residue, np.polyfit(x_squared, left, degree).tolist()
