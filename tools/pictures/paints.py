"""Materials that shade themselves from the normal. They need no lights, so they have no noise."""

from typing import Any

import bpy
from mathutils import Vector

Colour = tuple[float, float, float]
BLUE, GREY, ORANGE, INK = (0.06, 0.28, 0.85), (0.42, 0.42, 0.45), (0.9, 0.22, 0.02), (0.03,) * 3
WHITE = (1.0, 1.0, 1.0)
# The camera looks along +Y. The lamp is above it, on the left.
_LAMP, _EYE = Vector((-0.5, -0.65, 0.6)).normalized(), Vector((0, -1, 0))
_BANDS = 18


def flat(colour: Colour) -> Any:
    """One colour, whatever the shape."""
    return _material(colour, _LAMP, {0: colour, 1: colour})


def glossy(colour: Colour) -> Any:
    """Lit from one side, with a highlight."""
    shade, dark, light = (Vector(colour) * share for share in (0.3, 0.5, 1.15))
    sheen, highlight = light.lerp(WHITE, 0.12), light.lerp(WHITE, 0.7)
    stops = {0.5: shade, 0.72: dark, 0.95: light, 0.988: sheen, 0.998: highlight}
    return _material(colour, (_LAMP + _EYE).normalized(), stops)


def zebra(colour: Colour) -> Any:
    """Bands of equal slope, which kink at a crease and wobble over a lump."""
    dark, light = Vector(colour) * 0.25, Vector(colour).lerp(WHITE, 0.55)
    stops = {band / _BANDS: light if band % 2 else dark for band in range(_BANDS)}
    return _material(colour, Vector((0.2, 0, 1)).normalized(), stops, "CONSTANT")


def _material(colour: Colour, axis: Vector, stops: dict, interpolation: str = "LINEAR") -> Any:
    """``stops`` are colours from 0, for a normal against the axis, to 1, for one along it."""
    material = bpy.data.materials.new("Paint")
    material.diffuse_color, material.use_nodes = (*colour, 1), True
    material.cycles.emission_sampling = "NONE"
    nodes, links = material.node_tree.nodes, material.node_tree.links
    kinds = ("NewGeometry", "VectorMath", "MapRange", "ValToRGB")
    geometry, along, share, ramp = (nodes.new(f"ShaderNode{kind}") for kind in kinds)
    along.operation, along.inputs[1].default_value = "DOT_PRODUCT", axis
    share.inputs["From Min"].default_value = -1
    links.new(geometry.outputs["Normal"], along.inputs[0])
    links.new(along.outputs["Value"], share.inputs["Value"])
    links.new(share.outputs[0], ramp.inputs[0])
    links.new(ramp.outputs["Color"], nodes["Material Output"].inputs["Surface"])

    ramp.color_ramp.interpolation, elements = interpolation, ramp.color_ramp.elements
    elements.remove(elements[1])
    for index, (position, value) in enumerate(stops.items()):
        element = elements.new(position) if index else elements[0]
        element.position, element.color = position, (*value, 1)
    return material
