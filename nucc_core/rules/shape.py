"""The rule in the edge's own frame: ``method="shape"``.

The paper's sinh mask acts across the edge and its exp mask along it, about the centre of
curvature. ``docs/scheme.md`` has the formulas. This is the innermost loop, so it works in place.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Floats, dot
from .edges import GUARDS, Edges, Fraction

_TURN_CAP = (math.pi / 2) ** 2


@dataclass(frozen=True)
class ShapeRule:
    """Unchanged by moving, turning, mirroring, scaling or reversing the input."""

    epsilon: float

    def displacement(self, edges: Edges, sag: Floats, at: Fraction, origin: float) -> Floats:
        """See `Rule.displacement`."""
        along, turn, damping = _in_edge_frame(edges, sag, self.epsilon)

        cap = turn * turn
        cap += _TURN_CAP**2
        np.sqrt(cap, out=cap)
        np.divide(_TURN_CAP, cap, out=cap)
        turn *= cap
        lift = _lift(turn, at)
        lift *= cap
        lift *= damping

        damping *= along
        slide = _slide(damping, at, origin)
        # Only the part of the sag that lies across the edge lifts, so the rest is given back.
        along *= lift
        slide += along
        displacement: Floats = edges.vector * slide
        sag *= lift
        displacement -= sag
        return displacement


def _in_edge_frame(edges: Edges, sag: Floats, epsilon: float) -> tuple[Floats, Floats, Floats]:
    """The sag's part along the edge (s), its damped squared part across (g θ²), and g."""
    ratio, guards = dot(sag, sag), GUARDS[sag.dtype]
    # The floors keep every quotient finite on an edge of no length, whose offset is then 0.
    inverse = ratio * guards.steepest**-2
    inverse += edges.length_squared
    inverse += guards.shortest**2
    np.divide(1.0, inverse, out=inverse)
    ratio *= inverse
    along = dot(sag, edges.vector)
    along *= inverse

    damping = np.sqrt(ratio, out=inverse)
    damping *= min(epsilon, guards.steepest**2)  # As good as infinite, but can multiply 0.
    damping += 1
    np.divide(1.0, damping, out=damping)

    # The margin outweighs rounding, so that θ² is never too small and the cap always holds.
    ratio *= 1 + guards.rounding
    ratio -= along * along
    ratio *= damping
    return along, ratio, damping


def _slide(stretch: Floats, at: Fraction, origin: float) -> Floats:
    """``expm1(at y) / expm1(y) - origin``, for ``y = stretch`` squeezed into (-2, 2)."""
    part = min(at, 1 - at)
    root = stretch * stretch
    root += 4
    np.sqrt(root, out=root)
    np.divide(stretch, root, out=root)
    root *= 2 * part if at <= 0.5 else -2 * part
    np.exp(root, out=root)
    # With z = exp(y / n) the quotient is 1 / (1 + z + ... + z^(n-1)), which has no 0 / 0.
    series = root + 1
    if part == 0.25:
        root *= root
        root += 1
        series *= root
    # Three quarters along is one quarter back from the far end.
    sign, base = (1.0, -origin) if at <= 0.5 else (-1.0, 1 - origin)
    np.divide(sign, series, out=series)
    if base:
        series += base
    return series


def _lift(turn: Floats, at: Fraction) -> Floats:
    """``(cos((1/2 - at) x) / cos(x / 2) - 1) / x²`` within 1e-10, for ``x² = turn``."""
    residue, cubic = _lift_fit(at)
    lift = turn * cubic[0]
    for coefficient in cubic[1:-1]:
        lift += coefficient
        lift *= turn
    lift += cubic[-1]
    pole = math.pi**2 - turn
    lift += np.divide(residue, pole, out=pole)
    return lift


@cache
def _lift_fit(at: Fraction) -> tuple[float, list[float]]:
    """The lift's pole at x = π, and a cubic through what is left at Chebyshev's nodes."""
    residue = 4 / math.pi * math.cos((0.5 - at) * math.pi)
    turn = _TURN_CAP * np.sin(np.arange(1, 8, 2) * math.pi / 16) ** 2
    x = np.sqrt(turn)
    exact = (np.cos((0.5 - at) * x) / np.cos(x / 2) - 1) / turn
    return residue, np.polyfit(turn, exact - residue / (math.pi**2 - turn), 3).tolist()
