"""A grid of objects with captions, rendered on white."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector

from .. import scene
from . import paints

CELL = 3.3
# The camera looks along +Y and never moves. Each object is turned toward it instead.
THREE_QUARTERS = Euler((0.35, 0, 0)).to_matrix() @ Euler((0, 0, -0.4)).to_matrix()
FROM_ABOVE = Euler((np.pi / 2, 0, 0)).to_matrix()
# The room for the captions, in cells.
_HEADROOM = 0.2
# The paints have no noise, so these only smooth the edges.
_SAMPLES = 16


def place(obj: Any, column: float, row: float, turn: Matrix, paint: Any) -> None:
    """Put an object in a cell, and paint it."""
    obj.matrix_world = Matrix.LocRotScale(Vector((column, 0, -row)) * CELL, turn, None)
    obj.data.materials.clear()
    obj.data.materials.append(paint)


def add_wire(vertices: np.ndarray, edges: Any, radius: float = 0.009) -> Any:
    """Edges that show in a render."""
    wire = scene.add_curve(*(vertices[list(edge)] for edge in edges), name="Cage")
    wire.data.bevel_depth = radius
    return wire


def caption(text: str, column: int) -> None:
    """A heading above a column. A second line is set smaller."""
    for line, size, row in zip(text.splitlines(), (0.31, 0.195), (-0.58, -0.49), strict=False):
        letters = bpy.data.curves.new("Caption", "FONT")
        letters.body, letters.size, letters.align_x = line, size, "CENTER"
        obj = scene.add_object(letters, "Caption")
        place(obj, column, row, FROM_ABOVE, paints.flat(paints.INK))


def render(path: Path, columns: int, rows: int, pixels: int) -> None:
    """Frame the cells, each this many pixels wide, and save the picture."""
    stage, height = bpy.context.scene, rows + _HEADROOM
    camera = stage.camera = scene.add_object(bpy.data.cameras.new("Camera"), "Camera")
    camera.data.type, camera.data.ortho_scale = "ORTHO", CELL * max(columns, height)
    camera.location = (CELL * (columns - 1) / 2, -20, -CELL * (rows - 1 - _HEADROOM) / 2)
    camera.rotation_euler = (np.pi / 2, 0, 0)
    stage.world = bpy.data.worlds.new("Studio")
    stage.world.use_nodes = True
    stage.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*paints.WHITE, 1)
    stage.view_settings.view_transform, stage.render.dither_intensity = "Standard", 0
    stage.render.engine, stage.cycles.samples = "CYCLES", _SAMPLES
    stage.cycles.use_denoising = stage.cycles.use_adaptive_sampling = False
    stage.render.resolution_x, stage.render.resolution_y = pixels * columns, int(pixels * height)
    stage.render.image_settings.color_mode, stage.render.image_settings.compression = "RGB", 100
    # The picture's metadata would name this machine's folders.
    for name in dir(stage.render):
        if name.startswith("use_stamp"):
            setattr(stage.render, name, False)
    stage.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
