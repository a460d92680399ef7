"""The flat pictures: one for each setting that acts on curves, and the paper's three examples."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from examples import shapes
from nucc_core import refine_curve, refine_values

from .. import measures, paper

BLUE, ORANGE, GREY = "#2b6cd4", "#e8702a", "#777777"
_BLOB = np.array([(0, 0), (1.6, -0.5), (3, 0.2), (3.1, 1.7), (1.5, 2.5), (-0.2, 1.6)]) + 20


def make_all(folder: Path) -> None:
    """Write them all."""
    star, zigzag, leaf = shapes.star(), shapes.zigzag(), shapes.leaf()
    box = np.array([(-1, -0.5), (1, -0.5), (1, 0.5), (-1, 0.5)])
    steps = np.stack([np.linspace(-1, 1, 9), [0.1, 0.1, 0.1, 0.9, 0.9, 0.3, 0.5, 0.1, 0.1]], 1)
    methods = {
        "Shape": {},
        "Fair": {"method": "fair"},
        "Through Points": {"method": "through"},
        "Per Axis (Paper)": {"method": "axes", "epsilon": 0},
    }
    spacings = {"Balanced": "centripetal", "Equal Edges": "uniform", "By Length": "chord"}
    pictures: dict[str, tuple[np.ndarray, bool, dict[str, dict[str, Any]]]] = {
        "levels": (star, True, {f"Levels {n}": {"levels": n} for n in (1, 2, 4)}),
        "epsilon": (star, True, {f"Softness {e}": {"epsilon": e} for e in (0, 0.25, 2, 100)}),
        "corner-angle": (
            leaf,
            True,
            {f"Corner Angle {a}°": {"corner_angle": math.radians(a)} for a in (180, 90, 45)},
        ),
        "method": (steps, False, methods),
        "spacing": (zigzag, False, {label: {"spacing": name} for label, name in spacings.items()}),
        "roundness": (star, True, {f"Roundness {r}": {"roundness": r} for r in (0, 1)}),
        "keep-size": (box, True, {"Off": {}, "Keep Size": {"keep_size": True}}),
    }
    for name, (cage, closed, variants) in pictures.items():
        figure, panels = _panels(len(variants), sharey=True)
        for axes, (title, settings) in zip(panels, variants.items(), strict=True):
            refined = refine_curve(cage, closed=closed, **{"levels": 5} | settings)
            if name == "keep-size":
                title += f": area {measures.area(refined) / measures.area(cage):.0%}"
            _draw(axes, title, cage, closed, {BLUE: refined})
        _save(figure, folder / f"{name}.png")
    _save(_cutting(), folder / "idea-cutting.png")
    _save(_moving(), folder / "idea-fair.png")
    _save(_smoothness(), folder / "paper-smoothness.png")
    _save(_order(), folder / "paper-order.png")
    _save(_fitting(), folder / "paper-fitting.png")


def _save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file smaller."""
    figure.savefig(path)
    picture = Image.open(path).convert("RGB")
    picture.quantize(255, dither=Image.Dither.NONE).save(path, optimize=True)


def _panels(count: int, sharey: bool = False) -> tuple[Figure, Any]:
    figure = Figure((2.3 * count, 2.2), dpi=90, layout="constrained")
    return figure, figure.subplots(1, count, sharex=True, sharey=sharey, squeeze=False)[0]


def _draw(axes: Any, title: str, cage: np.ndarray, closed: bool, curves: dict) -> None:
    for colour, points in ({ORANGE: cage} | curves).items():
        x, y = np.vstack([points, points[: int(closed)]]).T[:2]
        is_cage = colour == ORANGE
        axes.plot(x, y, "o-" if is_cage else "-", color=colour, lw=0.7 if is_cage else 1.6, ms=3)
    axes.set(title=title, aspect="equal")
    axes.title.set_fontsize(10)
    axes.set_axis_off()


def _cutting() -> Figure:
    figure, (plain, adapted, limits) = _panels(3, sharey=True)
    # Quarter points, which only `refine_values` gives. Its masks want data far from zero.
    chaikin, ours = (
        refine_values(_BLOB, 1, epsilon=epsilon, closed=True, axis=0).values
        for epsilon in (math.inf, 0)
    )
    _draw(plain, "Chaikin cuts on the edges", _BLOB, True, {GREY: chaikin})
    _draw(adapted, "NUCC cuts where the curve is", _BLOB, True, {BLUE: ours})
    plain.plot(*chaikin.T, "o", color=GREY, ms=3)
    adapted.plot(*ours.T, "o", color=BLUE, ms=3)
    shrunk, kept = (refine_curve(_BLOB, 5, closed=True, epsilon=e) for e in (math.inf, 0.25))
    _draw(limits, "Again and again", _BLOB, True, {GREY: shrunk, BLUE: kept})
    return figure


def _moving() -> Figure:
    figure, (plain, moving, fair) = _panels(3, sharey=True)
    shrunk, kept = (
        refine_curve(_BLOB, 5, closed=True, method="fair", epsilon=e) for e in (math.inf, 0.25)
    )
    # A B-spline's limit is (1, 4, 1) / 6 of its cage, so that gives the moved cage back.
    own = np.eye(len(_BLOB))
    moved = np.linalg.solve((np.roll(own, 1, 0) + 4 * own + np.roll(own, -1, 0)) / 6, kept[::32])
    _draw(plain, "Subdivision shrinks", _BLOB, True, {GREY: shrunk})
    _draw(moving, "Fair moves the cage out", _BLOB, True, {GREY: moved})
    _draw(fair, "and subdivides that", _BLOB, True, {BLUE: kept})
    return figure


def _smoothness() -> Figure:
    figure, panels = _panels(3)
    for label, epsilon, colour in (("Chaikin", math.inf, GREY), ("NUCC", 1, BLUE)):
        values, places = refine_values(np.eye(11)[5], 8, epsilon=epsilon, mask="sinh")
        for axes, title in zip(panels, ("limit", "slope", "second derivative"), strict=True):
            axes.plot(places - 5, values, color=colour, label=label)
            axes.set(title=title, xlim=(-3, 3))
            values, places = np.diff(values) / np.diff(places), (places[1:] + places[:-1]) / 2
    panels[0].legend(fontsize=7, loc="upper left")
    return figure


def _order() -> Figure:
    figure, (axes,) = _panels(1)
    figure.set_size_inches(4.6, 2.8)
    rows = np.arange(10)
    axes.loglog(2.0**-rows, [paper.largest_error(r, epsilon=math.inf) for r in rows], color=GREY)
    axes.loglog(2.0**-rows, [paper.largest_error(r) for r in rows], color=BLUE)
    axes.loglog(2.0**-rows, paper.PUBLISHED_ERRORS, "o", color=ORANGE, ms=4)
    axes.set(xlabel="spacing", ylabel="largest error")
    axes.legend(["Chaikin", "refine_values", "published"], fontsize=8)
    return figure


def _fitting() -> Figure:
    figure, panels = _panels(3)
    cages = (shapes.zigzag(), False), (shapes.star(), True), (shapes.leaf(), True)
    for axes, (cage, closed) in zip(panels, cages, strict=True):
        chaikin, ours = (
            refine_values(cage, 5, epsilon=epsilon, closed=closed, mask="sinh", axis=0).values
            for epsilon in (math.inf, 1)
        )
        _draw(axes, "", cage, closed, {GREY: chaikin, BLUE: ours})
    return figure
