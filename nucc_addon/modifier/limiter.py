"""Measuring a curve's cage, and keeping its straights straight, as `rules.limiter` does."""

from typing import NamedTuple

from .fields import at, clamp, length, maximum, minimum, position, sqrt, switch
from .groups import Port, group, ports
from .operations import capture
from .polylines import neighbour
from .rule import SHORTEST
from .sockets import Socket, frame, node

# The core gives the reasons for these.
_LONG, _STUB = (2.5, 6.0), (5.0, 10.0)
_GENTLE_TURN, _GENTLE_GRACE = 0.3, 4.0
_FLAT_CONTRAST, _LEAK = 100.0, 20.0
_ROUNDING = 1e-7
_SIDE = {"Edge": "Vector", "Length": "Float", "Step": "Float", "Weight": "Float", "Far": "Float"}


class Side(NamedTuple):
    """One of the two edges at each point."""

    edge: Socket
    """From the point to its neighbour."""
    size: Socket
    step: Socket
    """The knot step."""
    weight: Socket
    """From 0, where the edge is to stay straight at the point, to 1."""
    far: Socket
    """The length of the edge beyond the neighbour; 0 if that is pinned."""

    def cutting_weight(self) -> Socket:
        """Less beside a very long far edge, to which corner cutting would spread the bend."""
        return minimum(self.weight, _LEAK * self.size / maximum(self.far, SHORTEST))


def _falling(value: Socket, limits: tuple[float, float]) -> Socket:
    """1 up to the first limit, and 0 from the second on."""
    return node("ShaderNodeMapRange", value, *limits, 1.0, 0.0)[0]


@group(
    ".NUCC Side Weight",
    ports(near="Float", length="Float", far="Float", turn="Float", far_turn="Float"),
    ports(weight="Float"),
)
def _weight(near: Socket, size: Socket, far: Socket, turn: Socket, far_turn: Socket) -> Socket:
    """Tell how much of a point's bend an edge may take on, from the edges before and beyond it."""
    with frame("None if it is far longer than its neighbours"):
        neighbours = sqrt(near * maximum(near, minimum(far, size)))
        sharpness = clamp(turn / _GENTLE_TURN, 1 / _GENTLE_GRACE, 1)
        long_weight = _falling(sharpness * size / neighbours, _LONG)
    with frame("None if the curve runs straight on at its far end"):
        unevenness = abs(size - near) / (size + near)
        allowed = maximum(
            _FLAT_CONTRAST * far_turn / (turn + _ROUNDING),
            1 - _FLAT_CONTRAST * turn / (unevenness + _ROUNDING),
        )
        proof = _falling(size / (far + _ROUNDING * size), _STUB)
        flat_weight = 1 - proof * maximum(1 - allowed, 0)
    return minimum(long_weight, flat_weight)


def measure(
    curves: Socket, has_seam: Socket, pinned: Socket, knot_power: Socket
) -> tuple[Socket, Side, Side]:
    """The curves, and the sides behind and ahead of each point."""
    curves, *fields = _measure(curves, has_seam, pinned, knot_power)
    return curves, Side(*fields[: len(_SIDE)]), Side(*fields[len(_SIDE) :])


@group(
    ".NUCC Measure Cage",
    ports(curves="Geometry", has_seam="Bool", pinned="Bool", knot_power="Float"),
    ports(curves="Geometry")
    + [
        Port(kind, f"{name} {side}") for side in ("Behind", "Ahead") for name, kind in _SIDE.items()
    ],
)
def _measure(
    curves: Socket, has_seam: Socket, pinned: Socket, knot_power: Socket
) -> tuple[Socket, ...]:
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
    fields = []
    for label, edge, size, near, other in (
        ("Behind", back, size_back, size_forth, previous),
        ("Ahead", forth, size_forth, size_back, following),
    ):
        with frame(label):
            far = at(switch(pinned, 0.0, size), other)
            weight = _weight(near, size, far, turn, at(turn, other))
            fields += [edge, size, size**knot_power, weight, far]
    return curves, *fields
