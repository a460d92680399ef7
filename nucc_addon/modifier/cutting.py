"""The Shape method on curves.

Cutting corners gives points that lie between those of a subdivided curve. So the curve is only
subdivided, which carries every attribute, and each point keeps the cut point of the edge that
starts at it, with that point's second derivative and its span. After a subdivision::

    points             O-------o-------O-------o-------O      O old and even, o new and odd
    old cut points             x               x
    new cut points         x       x       x       x

A new cut point lies a quarter of the way from the old one of its own edge to the next, beyond the
nearer old point. Subdividing gives an odd point the mean of what its neighbours keep. So, for odd
and even points alike, half of that way is the difference to one neighbour (``2 odd - 1``).
"""

from .fields import along_curve, at, minimum, mix, position, switch
from .groups import group, ports
from .limiter import measure
from .operations import capture, repeat, set_position
from .polylines import CAGE, neighbour, place_in_curve
from .rule import shape_rule
from .sockets import Socket, frame, node

# The far end's share in the second derivative at a quarter point, at full Roundness.
_ROUNDEST = 5 / 12
_CUT = {"cut_point": "Vector", "second_derivative": "Vector", "span": "Float", "pinned": "Bool"}
_FIXED = {
    "selection": "Bool",
    "has_seam": "Bool",
    "origin": "Vector",
    "softness": "Float",
    "far_share": "Float",
}


def _subdivide(curves: Socket, selection: Socket) -> tuple[Socket, Socket]:
    """The curves with a point in the middle of each edge, and a field that is 1 at those."""
    return node("GeometryNodeSubdivideCurve", curves, selection)[0], place_in_curve() % 2


@group(
    ".NUCC First Cut",
    ports(
        curves="Geometry", second_derivative="Vector", knot_step="Float", pinned="Bool", **_FIXED
    ),
    ports(curves="Geometry", **_CUT),
)
def _first_cut(
    curves: Socket,
    derivative: Socket,
    step: Socket,
    pinned: Socket,
    selection: Socket,
    has_seam: Socket,
    origin: Socket,
    softness: Socket,
    far_share: Socket,
) -> tuple[Socket, ...]:
    """Place two points on each edge of the cage."""
    with frame("Subdivide, and find the ends of each old edge"):
        curves, odd = _subdivide(curves, selection)
        near, far = along_curve(odd), neighbour(2 - 3 * odd, has_seam)
        step = at(step, along_curve(-odd))
        start = at(position(), near)
        edge = at(position(), far) - start
    with frame("A pinned end takes the other's second derivative"):
        at_near, at_far = at(derivative, near), at(derivative, far)
        at_near, at_far = (
            switch(at(pinned, near), at_far, at_near),
            switch(at(pinned, far), at_near, at_far),
        )
    with frame("Cut a quarter of the way along"):
        sag = mix(at_near, at_far, far_share) * (step * step)
        return capture(
            curves,
            cut_point=shape_rule(start - origin, edge, sag, softness, False),
            second_derivative=mix(at_near, at_far, 0.25),
            span=step,
            pinned=pinned & ~odd,
        )


@group(
    ".NUCC Next Cut", ports(curves="Geometry", **_CUT, **_FIXED), ports(curves="Geometry", **_CUT)
)
def _next_cut(
    curves: Socket,
    point: Socket,
    derivative: Socket,
    span: Socket,
    pinned: Socket,
    selection: Socket,
    has_seam: Socket,
    origin: Socket,
    softness: Socket,
    far_share: Socket,
) -> tuple[Socket, ...]:
    """Place two points between each two cut points, and one beside each pinned point."""
    with frame("Subdivide, and look toward the nearer old point"):
        curves, odd = _subdivide(curves, selection)
        beside = neighbour(2 * odd - 1, has_seam)
        is_at_pin = switch(odd, at(pinned, beside), pinned)
        pin = switch(odd, at(position(), beside), position()) - origin
    with frame("The old cut point of the own edge, and half the way to the next"):
        old = []
        for value in (point, derivative, span):
            half = at(value, beside) - value
            old.append((value - half * odd, half))
        (start, half_edge), (derivative, half_change), (span, half_growth) = old
    with frame("A pinned point ends the edge halfway"):
        edge = switch(is_at_pin, pin - start, 2 * half_edge)
        goes_on = ~is_at_pin
        change = half_change * (2 * goes_on)
        step = 0.5 * (span + half_growth * goes_on)
    with frame("Cut a quarter of the way along, or in the middle of a half edge"):
        sag = (derivative + change * far_share) * (step * step * switch(is_at_pin, 0.25, 1.0))
        return capture(
            curves,
            cut_point=shape_rule(start, edge, sag, softness, is_at_pin),
            second_derivative=derivative + change * 0.25,
            span=step,
            pinned=pinned & ~odd,
        )


@group(
    ".NUCC Cut Corners", CAGE + ports(softness="Float", roundness="Float"), ports(curves="Geometry")
)
def cut_corners(
    curves: Socket,
    selection: Socket,
    has_seam: Socket,
    pinned: Socket,
    levels: Socket,
    knot_power: Socket,
    softness: Socket,
    roundness: Socket,
) -> Socket:
    """Refine curves by the Shape method."""
    with frame("The second derivatives that the limiter allows"):
        curves, behind, ahead = measure(curves, has_seam, pinned, knot_power)
        change = behind.edge / behind.step + ahead.edge / ahead.step
        weight = minimum(behind.cutting_weight(), ahead.cutting_weight()) * ~pinned
        curves, derivative, step = capture(
            curves,
            second_derivative=change * (2 * weight / (behind.step + ahead.step)),
            knot_step=ahead.step,
        )
    with frame("Cut once for each level"):
        # Cut points count from their curve's first point, or a small curve far out loses digits.
        first = at(position(), node("GeometryNodePointsOfCurve")[0])
        curves, origin = capture(curves, "CURVE", origin=first)
        fixed = selection, has_seam, origin, softness, _ROUNDEST * roundness
        curves, *cut = _first_cut(curves, derivative, step, pinned, *fixed)
        curves, point, derivative, span, pinned = repeat(
            levels - 1,
            lambda *state: _next_cut(*state, *fixed),
            curves=curves,
            **dict(zip(_CUT, cut, strict=True)),
        )
    with frame("Each point goes halfway between its two cut points"):
        before = neighbour(-1, has_seam)
        step = 0.25 * (span + at(span, before))
        sag = (derivative + at(derivative, before)) * (0.5 * step * step)
        middle = shape_rule(point, at(point, before) - point, sag, softness, True)
        return set_position(curves, origin + middle, selection & ~pinned)
