"""The rule as published, on each coordinate by itself: ``method="axes"``.

B. Jeong, H. Yang, J. Yoon, "A non-uniform corner-cutting subdivision scheme with an improved
accuracy". The ranges of the masks and the choice between them are ours: see ``docs/scheme.md``.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...arrays import Flags, Floats
from ..shape.rule import Edges, Fraction

MaskName: TypeAlias = Literal["auto", "sinh", "exp"]

# Within these ranges each weight stays within 1/4 of Chaikin's.
_SINH_RANGE = (-3.0, 7.0)
_EXP_RANGE = (-2.4, 2.4)
# sinh(x) / x as a series in x², exact to rounding within the range. For x² < 0 it is sin(x) / x.
_SINH_SERIES = [1 / math.factorial(2 * power + 1) for power in range(12, -1, -1)]

# The sinh mask is preferred where rise² is at most this many times |value x sag|: far from a zero.
_ZERO_CLEARANCE = 16
# Below this y, the exp mask is Chaikin's to the last digit, and its quotient would be 0 / 0.
_FLAT_EXP = 1e-30
# An epsilon as good as infinite, which can still multiply 0.
_HUGE = 1e100


@dataclass(frozen=True)
class PaperRule:
    """Depends on the origin and the unit, as is right for samples of a function."""

    epsilon: float
    mask: MaskName = "auto"

    def displacement(self, edges: Edges, sag: Floats, at: Fraction, origin: float) -> Floats:
        """See `Rule.displacement`."""
        start, rise = edges.start, edges.vector
        own = start + rise * {0.25: 0.0, 0.5: 0.5, 0.75: 1.0}[at]
        epsilon = min(self.epsilon, _HUGE)
        x_squared, sinh_fits = _parameter(sag, own, epsilon, _SINH_RANGE)
        y, exp_fits = _parameter(sag, rise, epsilon * edges.step, _EXP_RANGE)

        if self.mask == "auto":
            far_from_zero = rise * rise <= _ZERO_CLEARANCE * np.abs(own * sag)
            use_sinh = sinh_fits & (far_from_zero | ~exp_fits)
        else:
            use_sinh = np.full(sag.shape, self.mask == "sinh")

        whole = np.polyval(_SINH_SERIES, x_squared)
        start_gain, end_gain = (
            weight * (np.polyval(_SINH_SERIES, weight**2 * x_squared) / whole - 1)
            for weight in (1 - at, at)
        )
        exp_weight = np.divide(
            np.expm1(at * y), np.expm1(y), out=y * 0 + at, where=abs(y) > _FLAT_EXP
        )
        offset = np.where(
            use_sinh, start_gain * start + end_gain * (start + rise), (exp_weight - at) * rise
        )
        displacement: Floats = offset + (at - origin) * rise
        return displacement


def _parameter(
    sag: Floats, size: Floats, epsilon: float | Floats, limits: tuple[float, float]
) -> tuple[Floats, Flags]:
    """``sag / (size ± epsilon)`` and where it is in range. Elsewhere it is 0: Chaikin's mask."""
    divisor = np.abs(size) + epsilon
    signed_sag = np.where(size < 0, -sag, sag)
    fits = (limits[0] * divisor < signed_sag) & (signed_sag < limits[1] * divisor)
    return np.divide(signed_sag, divisor, out=np.zeros_like(sag), where=fits), fits
