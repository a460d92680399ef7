"""Which curves are refined, how their points follow one another, and which of them stay."""

import math
from typing import NamedTuple

from ...nucc_core.constants import ANGLE_MARGIN, SEAM_GAP, STRAIGHTNESS
from ..nodes.fields import along_curve, at, attribute, on, position
from ..nodes.formulas import angle_between, clamp, dot, length, switch
from ..nodes.groups import Bool, Float, Geometry, Int, Vector
from ..nodes.operations import capture, delete
from ..nodes.sockets import Socket, frame, node
from .versions import group

CATMULL_ROM, POLY, BEZIER, NURBS = range(4)
"""The values of Blender's ``curve_type`` attribute."""

# Four times the relative error of single precision.
_ROUNDING = 5e-7


class Cage(NamedTuple):
    """What each method's group is given."""

    curves: Geometry
    selection: Bool
    has_seam: Bool
    pinned: Bool
    levels: Int
    knot_power: Float


def place_in_curve() -> Socket:
    """Each point's number in its own curve."""
    return node("GeometryNodeSplineParameter")["Index"]


def curve_size() -> Socket:
    """The number of points in each curve."""
    return node("GeometryNodeSplineLength")["Point Count"]


def is_cyclic() -> Socket:
    """Whether each curve has an edge from its last point to its first."""
    return node("GeometryNodeInputSplineCyclic")


@group(".NUCC Neighbour", index=Int)
def neighbour(offset: Int, has_seam: Bool) -> Socket:
    """Find the point that many places on, stepping over the repeat of a curve's first point.

    It wraps round an open curve too, so that no curve ever reads another's points.
    """
    size, place = curve_size(), place_in_curve() + offset
    return along_curve(offset + (size - has_seam) * ((place < 0) - (place >= size)))


@group(".NUCC Leaves Edge", leaves=Bool)
def _leaves_edge(handle: Vector, edge: Vector) -> Socket:
    """Tell whether a handle points off its edge."""
    share = clamp(dot(handle, edge) / dot(edge, edge), 0, 1)
    allowed = STRAIGHTNESS * length(edge) + _ROUNDING * length(position())
    return length(handle - edge * share) > allowed


@group(".NUCC Is Polyline", is_polyline=Bool)
def is_polyline() -> Socket:
    """Tell the curves that are lines through their points from curved Bézier and NURBS ones."""
    with frame("A Bézier curve is curved if a handle leaves its edge"):
        handles = node("GeometryNodeInputCurveHandlePositions", Relative=True)
        leaves = []
        for side, offset in (("Left", -1), ("Right", 1)):
            beside = node("GeometryNodeOffsetPointInCurve", Offset=offset)
            edge = at(position(), beside["Point Index"]) - position()
            leaves.append(beside["Is Valid Offset"] & _leaves_edge(handles[side], edge))
        is_bent = on("CURVE", on("POINT", (leaves[0] | leaves[1]) * 1.0)) > 0
        # A script can make one without handles, which Blender crashes on subdividing.
        is_bent &= attribute("handle_left", "FLOAT_VECTOR")["Exists"]
    with frame("By type"):
        kind = attribute("curve_type", "INT")
        # Blender leaves out the attribute while all orders are the default, which is 4.
        is_linear = attribute("nurbs_order", "INT").equals(2)
        return ~(kind.equals(BEZIER) & is_bent | kind.equals(NURBS) & ~is_linear)


@group(".NUCC Find Corners", curves=Geometry, has_seam=Bool, pinned=Bool)
def find_corners(
    curves: Geometry, selection: Bool, corners: Bool, corner_angle: Float
) -> tuple[Socket, ...]:
    """Find the open curves that end in their first point, and the points that stay."""
    with frame("A curve that returns to its first point is closed"):
        first, second, last = (
            node("GeometryNodePointsOfCurve", Sort_Index=place) for place in (0, 1, -1)
        )
        start = at(position(), first)
        allowed = SEAM_GAP * length(at(position(), second) - start) + _ROUNDING * length(start)
        returns = (length(at(position(), last) - start) <= allowed) & selection
        curves, returns, is_seam_corner = capture(
            curves,
            "CURVE",
            returns=returns & (curve_size() + is_cyclic() >= 4),
            is_seam_corner=at(corners, first) | at(corners, last),
        )
    with frame("A cyclic one needs no repeat"):
        is_first, is_last = (
            node("GeometryNodeCurveEndpointSelection", Start_Size=n, End_Size=1 - n) for n in (1, 0)
        )
        is_end = is_first | is_last
        curves, corners = capture(curves, corners=corners | returns & is_seam_corner & is_end)
        curves = delete(curves, returns & is_cyclic() & is_last)
        curves, has_seam = capture(curves, "CURVE", has_seam=returns & ~is_cyclic())
    with frame("Open ends, corners and sharp bends stay"):
        before, after = (at(position(), neighbour(offset, has_seam)) for offset in (-1, 1))
        turn = angle_between(position() - before, after - position())
        # A closed curve of two points has no inside to turn round: it stays a straight line.
        is_open_end = is_end & ~(is_cyclic() | has_seam) | (curve_size() <= 2)
        is_sharp = switch(
            corner_angle < math.pi - ANGLE_MARGIN, turn > corner_angle + ANGLE_MARGIN, False
        )
        curves, pinned = capture(curves, pinned=is_open_end | corners | is_sharp)
    return curves, has_seam, pinned
