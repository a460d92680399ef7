"""The Shape rule for one new point, as ``docs/scheme.md`` states it."""

from ...nucc_core.constants import LARGEST_X_SQUARED, STEEPEST
from ..nodes.formulas import cos, dot, exp, inverse_sqrt, maximum, sin, sqrt
from ..nodes.groups import Bool, Float, Vector
from ..nodes.sockets import Socket, frame
from .versions import group

SHORTEST = 1e-15
"""No edge counts as shorter, so that lengths can divide. Single precision can still square it."""

# Below this x², the lift is its value at 0 in single precision.
_LEAST_TURN = 1e-8


@group(".NUCC Shape Rule", point=Vector)
def shape_rule(
    start: Vector, edge: Vector, sag: Vector, softness: Float, is_middle: Bool
) -> Socket:
    """Place the new point that belongs a quarter of the way along an edge, or in its middle.

    ``sag`` is the second derivative times the squared knot step.
    """
    with frame("Split the sag along and across the edge, and damp it"):
        sag_squared = dot(sag, sag)
        per_square = 1 / maximum(dot(edge, edge) + sag_squared * STEEPEST**-2, SHORTEST**2)
        along = dot(sag, edge) * per_square
        across = sag - edge * along
        damping = 1 / (1 + softness * sqrt(sag_squared * per_square))
        turn = dot(across, across) * per_square * damping
        stretch = along * damping
        a = 0.25 + 0.25 * is_middle
    with frame("Lift: (cos((1/2 - a) x) / cos(x / 2) - 1) / x²"):
        cap = inverse_sqrt(1 + turn * turn * LARGEST_X_SQUARED**-2)
        x_squared = maximum(turn * cap, _LEAST_TURN)
        half = 0.5 * sqrt(x_squared)
        part = a * half
        # As a product, because the difference cancels in single precision.
        lift = 2 * sin(half - part) * sin(part) / (cos(half) * x_squared) * cap * damping
    with frame("Slide: (exp(a y) - 1) / (exp(y) - 1)"):
        y = stretch * inverse_sqrt(1 + 0.25 * stretch * stretch)
        # With z = exp(y / n) that is 1 / (1 + z + ... + z^(n-1)), which has no 0 / 0.
        z = exp(a * y)
        slide = 1 / ((1 + z) * (1 + z * z * ~is_middle))
    with frame("The new point"):
        return start + (edge * slide - across * lift)
