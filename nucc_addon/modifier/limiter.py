"""Measuring a curve's cage, and keeping its straights straight, as the core's limiter does."""

from typing import Annotated, NamedTuple, TypeAlias

from ...nucc_core.constants import (
    CHAMFER_TURN,
    FLAT_CONTRAST,
    GENTLE_GRACE,
    GENTLE_TURN,
    LEAK,
    LONG,
    LONG_GRACE,
    STUB,
)
from ..nodes.fields import at, position
from ..nodes.formulas import length, maximum, minimum, mix, ramp, sqrt, switch
from ..nodes.groups import Bool, Float, Geometry, Vector
from ..nodes.operations import capture
from ..nodes.sockets import Socket, frame
from .polylines import neighbour
from .rule import SHORTEST
from .versions import group

_ROUNDING = 1e-7


class Side(NamedTuple):
    """One of the two edges at each point."""

    edge: Vector
    """From the point to its neighbour."""
    length: Float
    step: Float
    """The knot step."""
    weight: Float
    """From 0, where the edge is to stay straight at the point, to 1."""


Behind: TypeAlias = Annotated[Side, "{}_behind"]
Ahead: TypeAlias = Annotated[Side, "{}_ahead"]


@group(".NUCC Side Weight", weight=Float)
def _weight(
    near: Float, length: Float, far: Float, turn: Float, far_turn: Float, is_cutting: Bool
) -> Socket:
    """Tell how much of a point's bend an edge may take on, from the edges before and beyond it."""
    with frame("Cutting corners bows a long edge less than a cubic, but spreads along the far one"):
        chamfer = ramp(minimum(turn, far_turn), *CHAMFER_TURN)
        grace = switch(is_cutting, mix(LONG_GRACE, 1.0, chamfer), 1.0)
        leak_weight = switch(is_cutting, LEAK * length / maximum(far, SHORTEST), 1.0)
    with frame("None if it is far longer than its neighbours"):
        neighbours = sqrt(near * maximum(near, minimum(far, length)))
        sharpness = maximum(minimum(turn / GENTLE_TURN, 1) / grace, 1 / GENTLE_GRACE)
        long_weight = 1 - ramp(sharpness * length / neighbours, *LONG)
    with frame("None if the curve runs straight on at its far end"):
        unevenness = abs(length - near) / (length + near)
        allowed = maximum(
            FLAT_CONTRAST * far_turn / (turn + _ROUNDING),
            1 - FLAT_CONTRAST * turn / (unevenness + _ROUNDING),
        )
        proof = 1 - ramp(length / (far + _ROUNDING * length), *STUB)
        flat_weight = 1 - proof * maximum(1 - allowed, 0)
    return minimum(minimum(long_weight, flat_weight), leak_weight)


@group(".NUCC Measure Cage", curves=Geometry, behind=Behind, ahead=Ahead)
def measure(
    curves: Geometry, has_seam: Bool, pinned: Bool, knot_power: Float, is_cutting: Bool
) -> tuple[Socket, Side, Side]:
    """Measure the two edges at each point."""
    with frame("Edges and turns. Where a curve ends, it counts as turning back"):
        curves, previous, following = capture(
            curves, previous=neighbour(-1, has_seam), following=neighbour(1, has_seam)
        )
        back, forth = (at(position(), other) - position() for other in (previous, following))
        size_back, size_forth = (maximum(length(edge), SHORTEST) for edge in (back, forth))
        curves, back, forth, size_back, size_forth, turn = capture(
            curves,
            edge_behind=back,
            edge_ahead=forth,
            length_behind=size_back,
            length_ahead=size_forth,
            turn=switch(pinned, 2.0, length(back / size_back + forth / size_forth)),
        )
    sides = {}
    for label, edge, size, near, other in (
        ("Behind", back, size_back, size_forth, previous),
        ("Ahead", forth, size_forth, size_back, following),
    ):
        with frame(label):
            far = at(switch(pinned, 0.0, size), other)
            weight = _weight(near, size, far, turn, at(turn, other), is_cutting)
            curves, weight = capture(curves, weight=weight)
            sides[label] = Side(edge, size, size**knot_power, weight)
    return curves, sides["Behind"], sides["Ahead"]
