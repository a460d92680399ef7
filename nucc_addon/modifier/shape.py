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

from typing import NamedTuple

from ...nucc_core.constants import ROUNDEST_SHARE
from ..nodes.fields import along_curve, at, position
from ..nodes.formulas import minimum, mix, switch
from ..nodes.groups import Bool, Float, Geometry, Vector
from ..nodes.operations import capture, repeat, set_position
from ..nodes.sockets import Socket, frame, node
from .limiter import measure
from .polylines import Cage, neighbour, place_in_curve
from .rule import shape_rule
from .versions import group


class _Cut(NamedTuple):
    """What each level hands to the next."""

    curves: Geometry
    cut_point: Vector
    second_derivative: Vector
    span: Float
    pinned: Bool


class _Fixed(NamedTuple):
    """What is the same at every level."""

    selection: Bool
    has_seam: Bool
    origin: Vector
    softness: Float
    far_share: Float


def _subdivide(curves: Socket, selection: Socket) -> tuple[Socket, Socket]:
    """The curves with a point in the middle of each edge, and a field that is 1 at those."""
    return node("GeometryNodeSubdivideCurve", curves, Cuts=selection), place_in_curve() % 2


@group(".NUCC First Cut", cut=_Cut)
def _first_cut(
    curves: Geometry, second_derivative: Vector, knot_step: Float, pinned: Bool, fixed: _Fixed
) -> tuple[Socket, ...]:
    """Place two points on each edge of the cage."""
    selection, has_seam, origin, softness, far_share = fixed
    with frame("Subdivide, and find the ends of each old edge"):
        curves, odd = _subdivide(curves, selection)
        curves, near, far = capture(
            curves, near=along_curve(odd), far=neighbour(2 - 3 * odd, has_seam)
        )
        step = at(knot_step, along_curve(-odd))
        start = at(position(), near)
        edge = at(position(), far) - start
    with frame("A pinned end takes the other's second derivative"):
        at_near, at_far = at(second_derivative, near), at(second_derivative, far)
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


@group(".NUCC Next Cut", cut=_Cut)
def _next_cut(cut: _Cut, fixed: _Fixed) -> tuple[Socket, ...]:
    """Place two points between each two cut points, and one beside each pinned point."""
    curves, point, derivative, span, pinned = cut
    selection, has_seam, origin, softness, far_share = fixed
    with frame("Subdivide, and look toward the nearer old point"):
        curves, odd = _subdivide(curves, selection)
        curves, beside = capture(curves, beside=neighbour(2 * odd - 1, has_seam))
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


@group(".NUCC Cut Corners", curves=Geometry)
def cut_corners(cage: Cage, softness: Float, roundness: Float) -> Socket:
    """Refine curves by the Shape method."""
    curves, selection, has_seam, pinned, levels, knot_power = cage
    with frame("The second derivatives that the limiter allows"):
        curves, behind, ahead = measure(curves, has_seam, pinned, knot_power, is_cutting=True)
        change = behind.edge / behind.step + ahead.edge / ahead.step
        weight = minimum(behind.weight, ahead.weight) * ~pinned
        curves, derivative, step = capture(
            curves,
            second_derivative=change * (2 * weight / (behind.step + ahead.step)),
            knot_step=ahead.step,
        )
    with frame("Cut once for each level"):
        # Cut points count from their curve's first point, or a small curve far out loses digits.
        first = at(position(), node("GeometryNodePointsOfCurve"))
        curves, origin = capture(curves, "CURVE", origin=first)
        fixed = _Fixed(selection, has_seam, origin, softness, ROUNDEST_SHARE * roundness)
        cut = _first_cut(curves, derivative, step, pinned, fixed)
        curves, point, derivative, span, pinned = repeat(
            levels - 1, lambda **cut: _next_cut(_Cut(**cut), fixed), **cut._asdict()
        )
    with frame("Each point goes halfway between its two cut points"):
        curves, before = capture(curves, before=neighbour(-1, has_seam))
        step = 0.25 * (span + at(span, before))
        sag = (derivative + at(derivative, before)) * (0.5 * step * step)
        middle = shape_rule(point, at(point, before) - point, sag, softness, True)
        return set_position(curves, origin + middle, selection & ~pinned)
