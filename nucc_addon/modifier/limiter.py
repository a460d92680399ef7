"""Measuring a curve's cage, and keeping its straights straight, as the core's limiter does."""

from typing import Annotated, NamedTuple

from ...nucc_core.constants import FLAT_CONTRAST, GENTLE_GRACE, GENTLE_TURN, LEAK, LONG, STUB
from ..nodes.fields import at, position
from ..nodes.formulas import clamp, length, maximum, minimum, sqrt, switch
from ..nodes.groups import Bool, Float, Geometry, Vector
from ..nodes.operations import capture
from ..nodes.sockets import Socket, frame, node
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
    far: Float
    """The length of the edge beyond the neighbour; 0 if that is pinned."""

    def cutting_weight(self) -> Socket:
        """Less beside a very long far edge, to which corner cutting would spread the bend."""
        return minimum(self.weight, LEAK * self.length / maximum(self.far, SHORTEST))


def _falling(value: Socket, limits: tuple[float, float]) -> Socket:
    """1 up to the first limit, and 0 from the second on."""
    return node(
        "ShaderNodeMapRange", value, From_Min=limits[0], From_Max=limits[1], To_Min=1, To_Max=0
    )


@group(".NUCC Side Weight", weight=Float)
def _weight(near: Float, length: Float, far: Float, turn: Float, far_turn: Float) -> Socket:
    """Tell how much of a point's bend an edge may take on, from the edges before and beyond it."""
    with frame("None if it is far longer than its neighbours"):
        neighbours = sqrt(near * maximum(near, minimum(far, length)))
        sharpness = clamp(turn / GENTLE_TURN, 1 / GENTLE_GRACE, 1)
        long_weight = _falling(sharpness * length / neighbours, LONG)
    with frame("None if the curve runs straight on at its far end"):
        unevenness = abs(length - near) / (length + near)
        allowed = maximum(
            FLAT_CONTRAST * far_turn / (turn + _ROUNDING),
            1 - FLAT_CONTRAST * turn / (unevenness + _ROUNDING),
        )
        proof = _falling(length / (far + _ROUNDING * length), STUB)
        flat_weight = 1 - proof * maximum(1 - allowed, 0)
    return minimum(long_weight, flat_weight)


@group(
    ".NUCC Measure Cage",
    curves=Geometry,
    behind=Annotated[Side, "{}_behind"],
    ahead=Annotated[Side, "{}_ahead"],
)
def measure(
    curves: Geometry, has_seam: Bool, pinned: Bool, knot_power: Float
) -> tuple[Socket, Side, Side]:
    """Measure the two edges at each point."""
    with frame("Edges and turns"):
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
            turn=length(back / size_back + forth / size_forth),
        )
    sides = {}
    for label, edge, size, near, other in (
        ("Behind", back, size_back, size_forth, previous),
        ("Ahead", forth, size_forth, size_back, following),
    ):
        with frame(label):
            far = at(switch(pinned, 0.0, size), other)
            weight = _weight(near, size, far, turn, at(turn, other))
            sides[label] = Side(edge, size, size**knot_power, weight, far)
    return curves, sides["Behind"], sides["Ahead"]
