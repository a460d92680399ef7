"""The creases that Keep Sharp, Keep Caps and Corner Angle add for the Subdivision Surface."""

import math

from ...nucc_core.constants import (
    ANGLE_MARGIN,
    CAP_SIDES,
    CAP_WARP,
    FIN_SHARE,
    RIM_ANGLE,
    SHARP_WEIGHT,
)
from ..nodes.fields import at, attribute, face_size, faces_on_edge, mean_over, on, position, total
from ..nodes.formulas import angle_between, combine, components, cross, dot, length, switch, unit
from ..nodes.groups import Bool, Float, Geometry, Int
from ..nodes.operations import capture, greatest, summed
from ..nodes.sockets import Socket, calculate, frame, node
from .spokes import at_ends
from .topology import chain_neighbours, count_edges, fold_angle, with_creases
from .versions import group

# Above any angle that a slider gives short of 180°, and below π in single precision.
_HALF_TURN = math.pi - 1e-6


@group(".NUCC Is Flat", mesh=Geometry, flat=Bool)
def _is_flat(mesh: Geometry, region: Int) -> tuple[Socket, ...]:
    """Tell whether all corners of each region of faces lie near one plane."""
    with frame("Seen from the region's middle"):
        corners = total(face_size(), region, "FACE")
        middle = total(position() * face_size(), region, "FACE") / corners
        mesh, corners, middle = capture(mesh, "FACE", corners=corners, middle=middle)
        spoke = position() - middle
    with frame("No corner may be far from the plane, beside the radius"):
        following = node("GeometryNodeOffsetCornerInFace", Offset=1)
        normal = total(cross(spoke, at(spoke, following, "CORNER")), region, "CORNER")
        radius = total(length(spoke), region, "CORNER") / corners
        is_off = (abs(dot(spoke, unit(normal))) > CAP_WARP * radius) | (length(normal) <= 0)
        return capture(mesh, "CORNER", flat=total(is_off * 1.0, region, "CORNER") < 1)


@group(".NUCC Crease Caps", mesh=Geometry)
def _crease_caps(mesh: Geometry, unpaired: Bool) -> Socket:
    """Crease the rim of each flat n-gon, or fan of triangles, that folds sharply all round."""
    with frame("Triangles join into regions across edges that do not fold"):
        is_triangle = face_size().equals(3)
        on_rim = unpaired | (fold_angle() > RIM_ANGLE + ANGLE_MARGIN)
        is_inner = ~on_rim & (on("FACE", is_triangle * 1.0) > 0.75)
        marked, on_rim, is_inner = capture(mesh, "EDGE", on_rim=on_rim, is_inner=is_inner)
        region = node("GeometryNodeEdgesToFaceGroups", ~is_inner)
        marked, region = capture(marked, "FACE", region=region)
    with frame("A cap is a region with only a rim round it, of enough sides"):
        own = on("EDGE", combine(on_rim, ~(on_rim | is_inner), 0.0)) * face_size()
        tally = calculate("FLOOR", total(own + (0.0, 0.0, 1.0), region, "FACE") + 0.5)
        sides, other_edges, faces = components(tally)
        is_enclosed = (sides >= CAP_SIDES) & (other_edges < 1)
        marked, is_enclosed, sides, faces = capture(
            marked, "FACE", is_enclosed=is_enclosed, sides=sides, faces=faces
        )
    with frame("A fan has two triangles fewer than sides or, round a hub, as many"):
        is_hub = on("POINT", mean_over("EDGE", on_rim & (faces_on_edge() > 0)) <= 0)
        has_hub = total(on("POINT", is_hub * 1.0), region, "FACE") > 0
        is_fan = faces.equals(1) | faces.equals(switch(has_hub, sides, sides - 2))
    with frame("Crease the rims of the flat ones"):
        measured, is_flat = _is_flat(marked, region)
        # A boundary is sharp anyway, and Blender pins a vertex whose only two edges are creased.
        is_rim = on_rim & ~unpaired & on("FACE", is_enclosed & is_fan & is_flat)
        creased = with_creases(measured, "crease_edge", "EDGE", is_rim)
    with frame("Most meshes have no cap, and are spared the search"):
        has_n_gon = greatest(mesh, face_size(), "FACE") >= CAP_SIDES
        has_triangles = summed(mesh, face_size().equals(3), "FACE") >= CAP_SIDES - 2
        creased = switch(greatest(marked, is_enclosed, "FACE") > 0, creased, mesh)
        return switch(has_n_gon | has_triangles, creased, mesh)


@group(".NUCC Crease Hard Edges", mesh=Geometry)
def crease_hard_edges(
    mesh: Geometry, unpaired: Bool, corner_angle: Float, keep_caps: Bool, keep_sharp: Bool
) -> Socket:
    """Crease the marked edges, the rims of caps, and the folds and bends beyond the angle."""
    with frame("Edges that are marked Sharp"):
        marked = with_creases(mesh, "crease_edge", "EDGE", attribute("sharp_edge", "BOOLEAN"))
        mesh = switch(keep_sharp, marked, mesh)
    with frame("Caps and folds"):
        mesh = switch(keep_caps, _crease_caps(mesh, unpaired), mesh)
        limit = corner_angle + ANGLE_MARGIN
        creased = with_creases(mesh, "crease_edge", "EDGE", (fold_angle() > limit) & ~unpaired)
    with frame("Bends in creases, boundaries and loose edges"):
        in_chain = on("EDGE", unpaired | (attribute("crease_edge") >= SHARP_WEIGHT))
        before, after = (at(position(), vertex) for vertex in chain_neighbours(in_chain))
        turn = angle_between(position() - before, after - position())
        chain_edges = count_edges(in_chain)
        is_bend = chain_edges.equals(2) & (turn > limit)
        creased = with_creases(creased, "crease_vert", "POINT", is_bend)
    with frame("A lesser fold from a corner to a sharp edge would be dragged into a fin"):
        is_corner = (attribute("crease_vert") >= SHARP_WEIGHT) | (chain_edges > 2)
        corners, on_chains = at_ends(is_corner), at_ends(chain_edges > 0)
        is_bent = fold_angle() > FIN_SHARE * corner_angle + ANGLE_MARGIN
        is_fin = is_bent & ~unpaired & (corners[0] | corners[1]) & on_chains[0] & on_chains[1]
        creased = with_creases(creased, "crease_edge", "EDGE", is_fin)
    return switch(corner_angle < _HALF_TURN, creased, mesh)
