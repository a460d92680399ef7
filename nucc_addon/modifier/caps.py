"""Keep Caps: finding the rims of the flat ends of cylinders, as `topology.caps` does."""

import math

from .fields import (
    at,
    combine,
    components,
    cross,
    dot,
    face_size,
    faces_on_edge,
    length,
    mean_over,
    on,
    position,
    switch,
    total,
    unit,
)
from .groups import group, ports
from .operations import capture, greatest, summed
from .polylines import ANGLE_MARGIN
from .sockets import Socket, calculate, frame, node
from .topology import fold_angle, with_creases

# The core gives the reasons for these.
_FEWEST_SIDES, _RIM_ANGLE, _WARP = 12, math.radians(45), 0.02


@group(".NUCC Is Flat", ports(mesh="Geometry", region="Int"), ports(mesh="Geometry", flat="Bool"))
def _is_flat(mesh: Socket, region: Socket) -> tuple[Socket, ...]:
    """Tell whether all corners of each region of faces lie near one plane."""
    with frame("Seen from the region's middle"):
        corners = total(face_size(), region, "FACE")
        middle = total(position() * face_size(), region, "FACE") / corners
        mesh, corners, middle = capture(mesh, "FACE", corners=corners, middle=middle)
        spoke = position() - middle
    with frame("No corner may be far from the plane, beside the radius"):
        following = node("GeometryNodeOffsetCornerInFace", Offset=1)[0]
        normal = total(cross(spoke, at(spoke, following, "CORNER")), region, "CORNER")
        radius = total(length(spoke), region, "CORNER") / corners
        is_off = (abs(dot(spoke, unit(normal))) > _WARP * radius) | (length(normal) <= 0)
        return capture(mesh, "CORNER", flat=total(is_off * 1.0, region, "CORNER") < 1)


@group(".NUCC Crease Caps", ports(mesh="Geometry", unpaired="Bool"), ports(mesh="Geometry"))
def crease_caps(mesh: Socket, unpaired: Socket) -> Socket:
    """Crease the rim of each flat n-gon, or fan of triangles, that folds sharply all round."""
    with frame("Triangles join into regions across edges that do not fold"):
        is_triangle = face_size().equals(3)
        on_rim = unpaired | (fold_angle() > _RIM_ANGLE + ANGLE_MARGIN)
        is_inner = ~on_rim & (on("FACE", is_triangle * 1.0) > 0.75)
        marked, on_rim, is_inner = capture(mesh, "EDGE", on_rim=on_rim, is_inner=is_inner)
        region = node("GeometryNodeEdgesToFaceGroups", ~is_inner)[0]
        marked, region = capture(marked, "FACE", region=region)
    with frame("A cap is a region with only a rim round it, of enough sides"):
        own = on("EDGE", combine(on_rim, ~(on_rim | is_inner), 0.0)) * face_size()
        tally = calculate("FLOOR", total(own + (0.0, 0.0, 1.0), region, "FACE") + 0.5)
        sides, other_edges, faces = components(tally)
        is_enclosed = (sides >= _FEWEST_SIDES) & (other_edges < 1)
        marked, is_enclosed, sides, faces = capture(
            marked, "FACE", is_enclosed=is_enclosed, sides=sides, faces=faces
        )
    with frame("A fan has two triangles fewer than sides or, round a hub, as many"):
        is_hub = on("POINT", mean_over("EDGE", on_rim & (faces_on_edge() > 0)) <= 0)
        has_hub = total(on("POINT", is_hub * 1.0), region, "FACE") > 0
        is_fan = faces.equals(1) | faces.equals(switch(has_hub, sides, sides - 2))
    with frame("Crease the rims of the flat ones"):
        measured, is_flat = _is_flat(marked, region)
        is_rim = on_rim & on("FACE", is_enclosed & is_fan & is_flat)
        creased = with_creases(measured, "crease_edge", "EDGE", is_rim)
    with frame("Most meshes have no cap, and are spared the search"):
        has_n_gon = greatest(mesh, face_size(), "FACE") >= _FEWEST_SIDES
        has_triangles = summed(mesh, face_size().equals(3), "FACE") >= _FEWEST_SIDES - 2
        creased = switch(greatest(marked, is_enclosed, "FACE") > 0, creased, mesh)
        return switch(has_n_gon | has_triangles, creased, mesh)
