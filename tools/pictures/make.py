"""Make the manual's pictures, and two in ``build`` for looking for pinches, lumps and ripples."""

import math

import numpy as np

from examples import shapes

from .. import extension, real_data
from ..quiet import quietly
from ..run import ROOT
from . import lines, plots

FOLDER, BUILD = ROOT / "docs" / "images", ROOT / "build"
# A model that reaches this far from its middle fills a cell.
_RADIUS = 1.6


def main() -> None:
    """All but the screenshots, which the ``window`` command takes."""
    plots.make_all(FOLDER)
    lines.make(FOLDER / "lines.png")
    with quietly():
        extension.install()
        _for_the_manual()
        _for_inspection()
    print("Made", FOLDER, BUILD / "gloss.png", BUILD / "zebra.png", sep="\n  ")


def _for_the_manual() -> None:
    # Only now, so that Blender starts with the empty preferences that `install` gives it.
    from .. import parts
    from ..fairness import model
    from . import editing, hard
    from .paints import zebra
    from .renders import CAGE, SUBDIVISION, Cage, Cell, compare, picture

    editing.make_all(FOLDER)
    hard.make_all(FOLDER)
    fair, through, axes = ({"method": name} for name in ("FAIR", "THROUGH", "AXES"))
    suzanne, star = Cage(*_fitted(*model("Suzanne"))), Cage(1.45 * shapes.star())
    flange, faces = parts.triangulated(parts.flange())
    part, auto = Cage(*_fitted(flange, faces)), {"method": "AUTO", "levels": 3}
    clicks = {
        name: [Cell(cage, CAGE, wires=cage is star), Cell(cage, auto, wires=cage is star)]
        for name, cage in (("A character", suzanne), ("A part", part), ("A line", star))
    }
    picture(FOLDER / "first-click.png", clicks, 260)

    hills = Cage(*shapes.grid_mesh(1.15 * shapes.hills(6) - (0, 0, 0.2)))
    x = np.linspace(-1.4, 1.4, 10)
    plot = Cage(np.stack([x, np.sin(3.5 * x) * (1.6 - x) / 3, 0 * x], axis=1), closed=False)
    uses = {
        "Shape\nCurves and grids": [Cell(star, {})],
        "Hard Surface\nMachined parts": [Cell(part, auto, wires=False)],
        "Fair\nCharacters and other meshes": [Cell(suzanne, fair, wires=False)],
        "Through Points\nPaths and grids, hit exactly": [Cell(hills, through)],
        "Per Axis (Paper)\nPlotted data": [Cell(plot, axes)],
    }
    picture(FOLDER / "which-method.png", uses, 240)

    columns = {"Subdivision Surface": SUBDIVISION, "Fair": fair, "Shape": {}}
    compare(FOLDER / "zebra.png", [suzanne], columns, 400, paint=zebra, wires=False)
    angles = {f"Corner Angle {a}°": {"corner_angle": math.radians(a)} for a in (180, 60)}
    compare(FOLDER / "hard-edges.png", [Cage(*shapes.cylinder())], {"Cage": CAGE} | angles, 220)
    caps = {"Cage": CAGE, "Keep Caps off": {"keep_caps": False}, "Keep Caps": {}}
    compare(FOLDER / "keep-caps.png", [Cage(*shapes.cylinder(16))], caps, 220)


def _for_inspection() -> None:
    from .. import scene
    from ..fairness import cage_of, model
    from .paints import zebra
    from .renders import SUBDIVISION, Cage, compare

    models = [model("Suzanne")]
    if real_data.FOLDER:
        # The files have Y up.
        upright = np.array([(-1, 0, 0), (0, 0, 1), (0, 1, 0)])
        (spot, spot_faces), car = model("Spot"), model("car")
        models += [(spot @ upright, spot_faces), car]
    kinds = ("cube", "uv_sphere", "cone", "cylinder")
    primitives = [cage_of(scene.add_primitive(kind)) for kind in kinds]
    columns = {"Subdivision Surface": SUBDIVISION, "Fair": {"method": "FAIR"}, "Shape": {}}
    cages = [Cage(*_fitted(*mesh)) for mesh in models + primitives]
    compare(BUILD / "zebra.png", cages[: len(models)], columns, 600, paint=zebra, wires=False)
    compare(BUILD / "gloss.png", cages, columns, 350, wires=False)


def _fitted(points: np.ndarray, faces: shapes.Faces) -> tuple[np.ndarray, shapes.Faces]:
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return _RADIUS * points / np.linalg.norm(points, axis=1).max(), faces


if __name__ == "__main__":
    main()
