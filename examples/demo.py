"""Build and install the zip, refine some shapes with its operator, and save and picture them."""

import sys
from pathlib import Path

from tools import extension
from tools.quiet import quietly
from tools.run import ROOT

from . import shapes


def main(folder: Path) -> None:
    """Write the zip, ``demo.blend`` and ``demo.png`` to the folder."""
    archive = extension.build(folder)
    with quietly():
        extension.install(archive)
        _make_scene(folder)
    print("Made", archive, folder / "demo.blend", folder / "demo.png", sep="\n  ")


def _make_scene(folder: Path) -> None:
    # Only now, so that Blender starts with the empty preferences that `install` gives it.
    import bpy

    from tools.pictures.renders import CAGE, SUBDIVISION, Cage, compare

    cages = [
        Cage(1.3 * shapes.star()),
        Cage(*shapes.grid_mesh(shapes.hills())),
        Cage(*shapes.pawn()),
    ]
    columns = {
        "Cage": CAGE,
        "Subdivision Surface": SUBDIVISION,
        "NUCC Shape": {},
        "NUCC Fair": {"method": "FAIR"},
    }
    compare(folder / "demo.png", cages, columns)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), compress=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT / "dist")
