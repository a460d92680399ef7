"""The group for hair, Grease Pencil and any curves in a node tree."""

from typing import Annotated, NamedTuple

from ..nodes.fields import attribute
from ..nodes.formulas import choose, switch
from ..nodes.groups import Geometry
from ..nodes.operations import capture, count, delete, greatest, join, warn
from ..nodes.sockets import Socket, frame, node
from . import inputs
from .polylines import CATMULL_ROM, Cage, find_corners, is_polyline
from .shape import cut_corners
from .through import through_points
from .versions import group


class CurveInputs(NamedTuple):
    """What the artist sets on any curves."""

    levels: Annotated[Socket, inputs.LEVELS]
    render_levels: Annotated[Socket, inputs.RENDER_LEVELS]
    softness: Annotated[Socket, inputs.SOFTNESS]
    spacing: Annotated[Socket, inputs.SPACING]
    roundness: Annotated[Socket, inputs.ROUNDNESS]
    corner_angle: Annotated[Socket, inputs.CORNER_ANGLE]
    is_through: Annotated[Socket, inputs.THROUGH_POINTS]
    corners: Annotated[Socket, inputs.CORNERS]

    def levels_in_use(self) -> Socket:
        """The viewport's levels or the render's."""
        return switch(node("GeometryNodeIsViewport"), self.levels, self.render_levels)


@group("NUCC Curves", geometry=Geometry)
def refine_curves(geometry: Geometry, given: CurveInputs) -> Socket:
    """Smooth curves with more points, without shrinking them."""
    with frame("Instances, whose points nodes cannot move, pass through"):
        instances = node("GeometryNodeSeparateComponents", geometry)["Instances"]
        has_instances = count(instances, "INSTANCES", "Instance") > 0
        curves = switch(has_instances, delete(geometry, True, "INSTANCE"), geometry)
        has_others = has_instances | (count(geometry, "MESH") > 0)
        warn(has_others & (count(geometry, "CURVE") < 1), "Meshes and instances are left alone")
    with frame("Take the curves that are lines through their points"):
        curves, corners = capture(curves, corners=given.corners)
        was_catmull_rom = attribute("curve_type", "INT").equals(CATMULL_ROM)
        curves, chosen, was_catmull_rom = capture(
            curves, "CURVE", chosen=is_polyline(), was_catmull_rom=was_catmull_rom
        )
        splines = node("GeometryNodeSeparateComponents", curves)["Curve"]
        warn(greatest(splines, ~chosen, "CURVE") > 0, "Curved splines are left alone")
        curves = _with_type(curves, chosen, "POLY")
        curves, has_seam, pinned = find_corners(curves, chosen, corners, given.corner_angle)
    with frame("Refine them"):
        levels = given.levels_in_use()
        cage = Cage(
            curves, chosen, has_seam, pinned, levels, choose(given.spacing, inputs.SPACINGS)
        )
        through, cut = through_points(cage), cut_corners(cage, given.softness, given.roundness)
        curves = switch(given.is_through, through, cut)
    with frame("Hair keeps its type"):
        curves = _with_type(curves, was_catmull_rom, "CATMULL_ROM")
        return switch(levels > 0, switch(has_instances, join(curves, instances), curves), geometry)


def _with_type(curves: Socket, selection: Socket, kind: str) -> Socket:
    """Grease Pencil keeps its types, because the node would only complain of it."""
    converted = node("GeometryNodeCurveSplineType", curves, Selection=selection, spline_type=kind)
    return switch(count(curves, "CURVE") > 0, converted, curves)
