"""The creases that Corner Angle and Keep Caps add, for Subdivision Surface to keep sharp."""

import math

from .caps import crease_caps
from .fields import angle_between, at, attribute, on, position, switch
from .groups import group, ports
from .polylines import ANGLE_MARGIN
from .sockets import Socket, frame
from .topology import chain_neighbours, count_edges, fold_angle, with_creases

# From this weight on, a crease is a line that Corner Angle can find corners in.
_SHARP_WEIGHT = 0.5
# Above any angle that a slider gives short of 180°, and below π in single precision.
_HALF_TURN = math.pi - 1e-6


@group(
    ".NUCC Crease Hard Edges",
    ports(mesh="Geometry", unpaired="Bool", corner_angle="Float", keep_caps="Bool"),
    ports(mesh="Geometry"),
)
def crease_hard_edges(
    mesh: Socket, unpaired: Socket, corner_angle: Socket, keep_caps: Socket
) -> Socket:
    """Crease the rims of caps, and the folds and bends that are sharper than the angle."""
    with frame("Caps and folds"):
        mesh = switch(keep_caps, crease_caps(mesh, unpaired), mesh)
        limit = corner_angle + ANGLE_MARGIN
        creased = with_creases(mesh, "crease_edge", "EDGE", (fold_angle() > limit) & ~unpaired)
    with frame("Bends in creases, boundaries and loose edges"):
        in_chain = on("EDGE", unpaired | (attribute("crease_edge") >= _SHARP_WEIGHT))
        before, after = (at(position(), vertex) for vertex in chain_neighbours(in_chain))
        turn = angle_between(position() - before, after - position())
        is_bend = count_edges(in_chain).equals(2) & (turn > limit)
        creased = with_creases(creased, "crease_vert", "POINT", is_bend)
    return switch(corner_angle < _HALF_TURN, creased, mesh)
