"""The group for hair, Grease Pencil and any curves in a node tree."""

from . import inputs
from .cutting import cut_corners
from .fields import attribute, choose, switch
from .groups import group
from .operations import capture, count, delete, greatest, join, warn
from .polylines import CATMULL_ROM, find_corners, is_polyline
from .sockets import Socket, frame, node
from .through import through_points

CURVE_INPUTS = [
    inputs.GEOMETRY,
    inputs.LEVELS,
    inputs.RENDER_LEVELS,
    inputs.SOFTNESS,
    inputs.SPACING,
    inputs.ROUNDNESS,
    inputs.CORNER_ANGLE,
    inputs.THROUGH_POINTS,
    inputs.CORNERS,
]


def levels_in_use(levels: Socket, render_levels: Socket) -> Socket:
    """The viewport's levels or the render's."""
    return switch(node("GeometryNodeIsViewport")[0], levels, render_levels)


@group("NUCC Curves", CURVE_INPUTS, [inputs.GEOMETRY])
def refine_curves(
    geometry: Socket,
    levels: Socket,
    render_levels: Socket,
    softness: Socket,
    spacing: Socket,
    roundness: Socket,
    corner_angle: Socket,
    is_through: Socket,
    corners: Socket,
) -> Socket:
    """Smooth curves with more points, without shrinking them."""
    with frame("Instances, whose points nodes cannot move, pass through"):
        instances = node("GeometryNodeSeparateComponents", geometry)["Instances"]
        has_instances = count(instances, "INSTANCES", "Instance") > 0
        curves = switch(has_instances, delete(geometry, True, "INSTANCE"), geometry)
        has_others = has_instances | (count(geometry, "MESH") > 0)
        warn(has_others & (count(geometry, "CURVE") < 1), "Meshes and instances are left alone")
    with frame("Take the curves that are lines through their points"):
        curves, corners = capture(curves, corners=corners)
        was_catmull_rom = attribute("curve_type", "INT").equals(CATMULL_ROM)
        curves, chosen, was_catmull_rom = capture(
            curves, "CURVE", chosen=is_polyline(), was_catmull_rom=was_catmull_rom
        )
        splines = node("GeometryNodeSeparateComponents", curves)["Curve"]
        warn(greatest(splines, ~chosen, "CURVE") > 0, "Curved splines are left alone")
        curves = _with_type(curves, chosen, "POLY")
        curves, has_seam, pinned = find_corners(curves, chosen, corners, corner_angle)
    with frame("Refine them"):
        levels = levels_in_use(levels, render_levels)
        cage = curves, chosen, has_seam, pinned, levels, choose(spacing, inputs.SPACINGS)
        curves = switch(is_through, through_points(*cage), cut_corners(*cage, softness, roundness))
    with frame("Hair keeps its type"):
        curves = _with_type(curves, was_catmull_rom, "CATMULL_ROM")
        return switch(levels > 0, switch(has_instances, join(curves, instances), curves), geometry)


def _with_type(curves: Socket, selection: Socket, kind: str) -> Socket:
    """Grease Pencil keeps its types, because the node would only complain of it."""
    converted = node("GeometryNodeCurveSplineType", curves, selection, spline_type=kind)[0]
    return switch(count(curves, "CURVE") > 0, converted, curves)
