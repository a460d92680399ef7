"""A grid of objects with captions, rendered glossy so that pinches and ripples show."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector

from .. import scene

CELL = 3.3
# The camera looks along +Y and never moves. Each object is turned toward it instead.
THREE_QUARTERS = Euler((0.45, 0, 0)).to_matrix() @ Euler((0, 0, -0.5)).to_matrix()
FROM_ABOVE = Euler((np.pi / 2, 0, 0)).to_matrix()
BLUE, GREY, ORANGE, INK = (0.1, 0.35, 0.8), (0.4, 0.4, 0.42), (0.9, 0.25, 0.02), (0.02, 0.02, 0.02)


def place(obj: Any, column: float, row: float, turn: Matrix, colour: tuple[float, ...]) -> None:
    """Put an object in a cell, and paint it."""
    obj.matrix_world = Matrix.LocRotScale(Vector((column, 0, -row)) * CELL, turn, None)
    obj.visible_shadow = obj.visible_glossy = obj.visible_diffuse = False
    obj.data.materials.clear()
    obj.data.materials.append(_paint(colour))


def add_wire(vertices: np.ndarray, edges: Any) -> Any:
    """Edges that show in a render."""
    wire = scene.add_curve(*(vertices[list(edge)] for edge in edges), name="Cage")
    wire.data.bevel_depth = 0.011
    return wire


def caption(text: str, column: int) -> None:
    """A heading above a column."""
    letters = bpy.data.curves.new("Caption", "FONT")
    letters.body, letters.size, letters.align_x = text, 0.34, "CENTER"
    place(scene.add_object(letters, "Caption"), column, -0.55, FROM_ABOVE, INK)


def render(path: Path, columns: int, rows: int, pixels: int = 250) -> None:
    """Light the scene, frame the cells and save the picture."""
    stage, height = bpy.context.scene, rows + 0.18
    camera = stage.camera = scene.add_object(bpy.data.cameras.new("Camera"), "Camera")
    camera.data.type, camera.data.ortho_scale = "ORTHO", CELL * max(columns, height)
    camera.location = (CELL * (columns - 1) / 2, -20, -CELL * (rows - 1.18) / 2)
    camera.rotation_euler = (np.pi / 2, 0, 0)
    for turn, strength in (((0.9, 0, -0.7), 2.6), ((1.5, 0, 1.1), 0.9)):
        sun = scene.add_object(bpy.data.lights.new("Sun", "SUN"), "Sun")
        sun.rotation_euler, sun.data.energy, sun.data.angle = turn, strength, 0.3
    stage.world = _white_to_the_camera()
    stage.view_settings.view_transform, stage.render.dither_intensity = "Standard", 0
    stage.render.engine, stage.cycles.samples = "CYCLES", 16
    stage.render.resolution_x, stage.render.resolution_y = pixels * columns, int(pixels * height)
    stage.render.image_settings.color_mode = "RGB"
    # The picture's metadata would name this machine's folders.
    for name in dir(stage.render):
        if name.startswith("use_stamp"):
            setattr(stage.render, name, False)
    stage.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)


def _paint(colour: tuple[float, ...]) -> Any:
    material = bpy.data.materials.new("Paint")
    material.diffuse_color, material.use_nodes = (*colour, 1), True
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value = (*colour, 1)
    inputs["Roughness"].default_value = 1 if colour in (INK, ORANGE) else 0.2
    return material


def _white_to_the_camera() -> Any:
    world = bpy.data.worlds.new("Studio")
    world.use_nodes = True
    nodes, links = world.node_tree.nodes, world.node_tree.links
    ray, brightness = nodes.new("ShaderNodeLightPath"), nodes.new("ShaderNodeMapRange")
    brightness.inputs["To Min"].default_value = 0.35
    links.new(ray.outputs["Is Camera Ray"], brightness.inputs["Value"])
    links.new(brightness.outputs[0], nodes["Background"].inputs["Strength"])
    nodes["Background"].inputs["Color"].default_value = (1, 1, 1, 1)
    return world
