"""Build the zip, install it, refine some shapes with the operator, and save a file and a picture."""

from tools import extension
from tools.run import ROOT

from . import shapes


def main() -> None:
    """Write ``build/demo/demo.blend`` and ``demo.png``."""
    archive = extension.build()
    extension.install(archive)
    # Only now, so that Blender starts with the empty preferences that `install` gives it.
    import bpy

    from tools.pictures.renders import CAGE, SUBDIVISION, Cage, compare

    folder = ROOT / "build" / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    cages = [Cage(1.3 * shapes.star()), Cage(*shapes.grid_mesh(shapes.hills())), Cage(*shapes.pawn())]
    columns = {"Before": CAGE, "After NUCC": {}, "Subdivision Surface": SUBDIVISION}
    compare(folder / "demo.png", cages, columns)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), compress=True)
    print("Made", archive, folder / "demo.blend", folder / "demo.png", sep="\n  ")


if __name__ == "__main__":
    main()
