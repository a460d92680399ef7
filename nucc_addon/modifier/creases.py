"""The creases that Corner Angle and Keep Caps add, for Subdivision Surface to keep sharp."""

import math

from .fields import angle_between, at, attribute, capture, greatest, on, position, store, switch
from .groups import group, ports
from .polylines import ANGLE_MARGIN
from .sockets import Socket, frame, node
from .topology import chain_neighbours, count_edges

# From this weight on, a crease is a line that Corner Angle can find corners in.
_SHARP_WEIGHT = 0.5
# Above any angle that a slider gives short of 180°, and below π in single precision.
_HALF_TURN = math.pi - 1e-6


def fold_angle() -> Socket:
    """The angle between the normals of each edge's two faces."""
    return node("GeometryNodeInputMeshEdgeAngle")["Unsigned Angle"]


def with_creases(mesh: Socket, name: str, domain: str, flags: Socket) -> Socket:
    """The mesh with a full crease on these. If there are none, it gains no attribute."""
    flagged, flags = capture(mesh, domain, creased=flags)
    creased = store(flagged, name, domain, switch(flags, 1.0, attribute(name)))
    return switch(greatest(flagged, flags, domain) > 0, creased, mesh)


@group(
    ".NUCC Crease Hard Edges",
    ports(mesh="Geometry", unpaired="Bool", corner_angle="Float", keep_caps="Bool"),
    ports(mesh="Geometry"),
)
def crease_hard_edges(
    mesh: Socket, unpaired: Socket, corner_angle: Socket, keep_caps: Socket
) -> Socket:
    """Crease the rims of caps, and the folds and bends that are sharper than the angle."""
    with frame("Folds"):
        limit = corner_angle + ANGLE_MARGIN
        creased = with_creases(mesh, "crease_edge", "EDGE", (fold_angle() > limit) & ~unpaired)
    with frame("Bends in creases, boundaries and loose edges"):
        in_chain = on("EDGE", unpaired | (attribute("crease_edge") >= _SHARP_WEIGHT))
        before, after = (at(position(), vertex) for vertex in chain_neighbours(in_chain))
        turn = angle_between(position() - before, after - position())
        is_bend = count_edges(in_chain).equals(2) & (turn > limit)
        creased = with_creases(creased, "crease_vert", "POINT", is_bend)
    return switch(corner_angle < _HALF_TURN, creased, mesh)
