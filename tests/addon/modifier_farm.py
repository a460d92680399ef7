"""A render farm: ``modifier_farm.py FILE FOLDER`` records a file in a Blender with no add-on."""

import sys
from pathlib import Path

import bpy
import numpy as np
from modifier_helpers import result

FRAMES = (1, 6)


def picture(path):
    """The present frame's opacity."""
    bpy.context.scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    return np.array(bpy.data.images.load(str(path)).pixels[:])[3::4]


def record(folder):
    """Each modified object's points, and a picture, on each frame."""
    seen = {}
    for frame in FRAMES:
        bpy.context.scene.frame_set(frame)
        modified = [obj for obj in bpy.context.scene.objects if obj.modifiers]
        seen |= {f"{obj.name} {frame}": result(obj) for obj in modified}
        seen[f"picture {frame}"] = picture(folder / f"{frame}.png")
    return seen


if __name__ == "__main__":
    assert "nucc_modifier_add" not in dir(bpy.ops.object)
    bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
    np.savez(Path(sys.argv[2]) / "farm.npz", **record(Path(sys.argv[2])))
