"""Make the manual's pictures, and ``build/gloss.png`` for looking for pinches and ripples."""

import math
from pathlib import Path

import numpy as np
from PIL import Image

from examples import shapes

from .. import extension, real_data
from ..run import ROOT
from . import plots

FOLDER = ROOT / "docs" / "images"
_MODELS = ("spot_control_mesh", "osd_car")


def main() -> None:
    """All but the two screenshots, which the ``window`` command takes."""
    plots.make_all(FOLDER)
    extension.install()
    from mathutils import Matrix

    from .. import scene
    from .renders import CAGE, SUBDIVISION, Cage, compare

    columns = {"Cage": CAGE, "Subdivision Surface": SUBDIVISION, "NUCC": {}}
    pawn, faces = shapes.pawn()
    compare(FOLDER / "compare.png", [Cage(1.22 * pawn, faces)], columns, pixels=270)
    hard = {"Corner Angle 180°": {}, "Corner Angle 60°": {"corner_angle": math.radians(60)}}
    compare(
        FOLDER / "hard-edges.png", [Cage(*shapes.cylinder())], {"Cage": CAGE} | hard, pixels=200
    )
    for path in FOLDER.glob("*.png"):
        _shrink(path)

    meshes = [
        scene.add_primitive(kind).data
        for kind in ("cube", "uv_sphere", "cone", "cylinder", "monkey")
    ]
    if real_data.FOLDER:
        spot, car = (scene.import_obj(real_data.path(f"{name}.obj")) for name in _MODELS)
        spot.data.transform(Matrix.Rotation(math.pi, 4, "Z") @ spot.matrix_world)
        meshes += [spot.data, car.data]
    cages = []
    for mesh in meshes:
        points = scene.points_of(mesh)
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
        cages.append(
            Cage(1.55 * points / np.linalg.norm(points, axis=1).max(), scene.faces_of(mesh))
        )
    del columns["Cage"]
    compare(ROOT / "build" / "gloss.png", cages, columns, wires=False, pixels=450)


def _shrink(path: Path) -> None:
    picture = Image.open(path).convert("RGB")
    picture.quantize(255, dither=Image.Dither.NONE).save(path, optimize=True)


if __name__ == "__main__":
    main()
