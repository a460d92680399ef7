"""The set-up and the published errors of the paper's Table 1."""

from collections.abc import Callable

import numpy as np

from nucc_core import refine_values

# B. Jeong, H. Yang, J. Yoon, "A non-uniform corner-cutting subdivision scheme with an improved
# accuracy", Table 1, for spacings of 1, 1/2, ..., 1/512.
PUBLISHED_ERRORS = [
    *(5.0305e-02, 6.2276e-03, 6.2632e-04, 7.5863e-05, 9.2633e-06),
    *(1.1537e-06, 1.4397e-07, 1.7986e-08, 2.2479e-09, 2.8126e-10),
]


def franke(t: np.ndarray) -> np.ndarray:
    """The paper's test function."""
    s = 9 * t / 8
    bumps = 0.75 * np.exp(-((s - 2) ** 2) / 4) + 0.75 * np.exp(-((s + 1) ** 2) / 49)
    return bumps + 0.5 * np.exp(-((s - 7) ** 2) / 4) - 0.2 * np.exp(-((s - 4) ** 2))


def largest_error(
    row: int, function: Callable[[np.ndarray], np.ndarray] = franke, **settings: object
) -> float:
    """On [0, 8] after 8 levels, from samples ``2**-row`` apart that reach past both ends."""
    step = 2.0**-row
    times = 0.5 + step * (np.arange(-int(0.5 / step) - 5, 8 / step + 6) - 0.5)
    values, positions = refine_values(function(times), 8, **settings)
    refined_times = times[0] + step * positions
    inside = (refined_times >= 0) & (refined_times <= 8)
    return float(abs(values - function(refined_times))[inside].max())
