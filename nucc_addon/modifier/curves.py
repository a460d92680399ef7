"""The group for hair, Grease Pencil and any curves in a node tree."""

from typing import Annotated, NamedTuple

from ..nodes.fields import attribute, resolution
from ..nodes.formulas import choose, maximum, switch
from ..nodes.groups import Geometry
from ..nodes.operations import (
    capture,
    count,
    delete,
    greatest,
    join,
    set_resolution,
    set_type,
    warn,
)
from ..nodes.sockets import Socket, frame, node
from . import inputs
from .polylines import CATMULL_ROM, POLY, Cage, find_corners, is_polyline
from .shape import cut_corners
from .through import through_points
from .versions import group

# On each frame Blender evaluates every new edge of hair as finely as an old one, which takes longer
# than refining it. With more points than this, the new edges share the old one's resolution.
_HEAVY = 50_000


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
        kind = attribute("curve_type", "INT")
        # Hair is spared the test. Nodes cannot ask for the types of Grease Pencil's strokes.
        splines = node("GeometryNodeSeparateComponents", curves)["Curve"]
        are_lines = (count(splines, "CURVE") > 0) & (greatest(splines, kind, "CURVE") <= POLY)
        curves, chosen, was_catmull_rom, pieces = capture(
            curves,
            "CURVE",
            chosen=switch(are_lines, True, is_polyline()),
            was_catmull_rom=kind.equals(CATMULL_ROM),
            resolution=resolution(),
        )
        splines = node("GeometryNodeSeparateComponents", curves)["Curve"]
        warn(greatest(splines, ~chosen, "CURVE") > 0, "Curved splines are left alone")
        curves = set_type(curves, chosen, "POLY")
        curves, has_seam, pinned = find_corners(curves, chosen, corners, given.corner_angle)
    with frame("Refine them"):
        levels, knot_power = given.levels_in_use(), choose(given.spacing, inputs.SPACINGS)
        cage = Cage(curves, chosen, has_seam, pinned, levels, knot_power)
        cut = cut_corners(cage, given.softness, given.roundness)
        curves = switch(given.is_through, through_points(cage, given.roundness), cut)
    with frame("Hair keeps its type"):
        curves = set_type(curves, was_catmull_rom, "CATMULL_ROM")
    with frame("And its resolution, unless it is heavy"):
        is_heavy = count(curves, "CURVE") > _HEAVY
        pieces = switch(is_heavy & was_catmull_rom, maximum(pieces // 2**levels, 1), pieces)
        was_set = greatest(splines, attribute("resolution", "INT"), "CURVE") > 0
        curves = switch(is_heavy | was_set, set_resolution(curves, pieces), curves)
        return switch(levels > 0, switch(has_instances, join(curves, instances), curves), geometry)
