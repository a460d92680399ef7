"""The picture of a tolerance, Béziers and Weld for lines."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from nucc_core import fit_bezier, refine_curve, refine_curves

from .plots import BLUE, GREY, ORANGE

_ROAD = [
    (0, 0),
    (2, 0),
    (4, 0),
    (6, 0),
    (8, 1),
    (8, 3),
    (6, 4),
    (3, 3),
    (1, 4),
    (1, 6),
    (4, 7),
    (8, 7),
]
_MAP = (
    [(0, 0), (4, 0), (3, 2), (4, 4), (2, 3), (0, 4)],
    [(4, 0), (8, 0), (8, 5), (6, 5), (4, 4), (3, 2)],
    [(0, 4), (2, 3), (4, 4), (6, 5), (8, 5), (6, 7), (2, 7)],
)


def make(path: Path) -> None:
    """Write it."""
    figure = Figure(figsize=(11, 2.3), layout="constrained")
    levels, few, bezier, *maps = panels = figure.subplots(1, 5, sharex=True, sharey=True)
    for axes, name, settings in (
        (levels, "Levels 3", {"levels": 3}),
        (few, "Tolerance", {"tolerance": 0.03}),
    ):
        axes.plot(*np.transpose(_ROAD), ":", color=GREY, lw=0.8)
        axes.plot(*(points := refine_curve(_ROAD, **settings)).T, ".-", color=BLUE, lw=1, ms=4)
        axes.set_title(f"{name}: {len(points)} points", fontsize=10)

    knots = fit_bezier(_ROAD, tolerance=0.03)
    controls = knots.reshape(-1, 2)[1:-1]
    codes = [Outline.MOVETO] + [Outline.CURVE4] * (len(controls) - 1)
    bezier.add_patch(PathPatch(Outline(controls, codes), fill=False, color=BLUE, lw=1))
    knots[0, 0], knots[-1, 2] = knots[0, 1], knots[-1, 1]
    bezier.plot(*knots.T, ".-", color=ORANGE, lw=0.6, ms=2)
    bezier.plot(*knots[:, 1].T, "o", color=BLUE, ms=3)
    bezier.set_title(f"Béziers: {len(knots)} knots", fontsize=10)

    for axes, weld in zip(maps, (False, True), strict=True):
        rings = refine_curves(_MAP, 4, closed=True, weld=weld)
        for ring, color in zip(rings, (BLUE, ORANGE, GREY), strict=True):
            axes.fill(*ring.T, color=color, alpha=0.5, lw=0.8)
        axes.set_title("Weld" if weld else "Without Weld", fontsize=10)
    for axes in panels:
        axes.set(aspect="equal")
        axes.axis("off")
    figure.savefig(path, dpi=90)
