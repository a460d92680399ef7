"""The Through Points method on curves: a cubic on each edge, which Roundness turns into an arc.

Each point has two sides, its edges behind and ahead. Both look away from it::

         behind         ahead           behind
    o<-------------o------------->  <-------------o
                   '------------ across ----------'

A side's *bow* is how far its tangent leaves the edge.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...nucc_core.constants import ARC_STRETCH, HAIRPIN, NO_BEND, ONE_CIRCLE
from ..nodes.fields import along_curve, at, position, resolution
from ..nodes.formulas import (
    angle_between,
    cos,
    dot,
    length,
    maximum,
    minimum,
    mix,
    ramp,
    sin,
    switch,
    unit,
)
from ..nodes.groups import Bool, Float, Geometry, Int, Vector
from ..nodes.operations import capture, count, evaluated, set_position, set_resolution, set_type
from ..nodes.sockets import Socket, frame, node
from .limiter import Ahead, Behind, measure
from .polylines import Cage, neighbour, place_in_curve
from .versions import group

# Blender steps along a Bézier by adding up differences, which loses digits over many steps.
_MOST_BEZIER_LEVELS = 5
# In single precision, an arc of this angle is its chord.
_FLATTEST = 1e-5


class _Arcs(NamedTuple):
    """The curve on each side of each point."""

    curves: Geometry
    bow_behind: Vector
    bow_ahead: Vector
    half_angle: Float
    """That of the arc ahead."""


@group(".NUCC On Circle", curves=Geometry, on_circle=Float)
def _on_circle(
    curves: Geometry, has_seam: Bool, pinned: Bool, behind: Behind, ahead: Ahead
) -> tuple[Socket, ...]:
    """Tell how surely the five points round each point lie on one circle."""
    with frame("The tangent of the circle through three points"):
        arriving, leaving = behind.edge / -behind.length, ahead.edge / ahead.length
        share = behind.length / (behind.length + ahead.length)
        curves, own = capture(curves, tangent=unit(mix(arriving, leaving, share)))
    with frame("An arc's two tangents are each other's images in its chord"):
        following = neighbour(1, has_seam)
        other = at(own, following)
        apart = length(own + other - leaving * (2 * dot(own, leaving)))
        bend = length(own - leaving) + length(other - leaving)
        is_inner = ~(pinned | at(pinned, following))
        curves, misfit = capture(curves, misfit=(apart + NO_BEND) / (bend + NO_BEND) * is_inner)
    with frame("Both edges must fit, and make no hairpin"):
        fits = 1 - ramp(maximum(misfit, at(misfit, neighbour(-1, has_seam))), *ONE_CIRCLE)
        is_open = ramp(length(arriving + leaving), HAIRPIN, 2 * HAIRPIN)
        return capture(curves, on_circle=fits * is_open)


@group(".NUCC Velocity", velocity=Vector)
def _velocity(behind: Behind, ahead: Ahead, roundness: Float) -> Socket:
    """Give the curve's velocity at each point."""
    with frame("Its direction is the parabola's, leaning toward a straight"):
        arriving, leaving = behind.edge / -behind.length, ahead.edge / ahead.length
        speed_behind, speed_ahead = behind.length / behind.step, ahead.length / ahead.step
        steps = behind.step + ahead.step
        share_behind = speed_behind * ahead.step / steps
        share_ahead = speed_ahead * behind.step / steps
        pull = behind.weight * share_ahead
        direction = mix(arriving, leaving, pull / (pull + ahead.weight * share_behind))
    with frame("Its speed is an arc's or, beside a straight, the slower edge's"):
        cosine = dot(arriving, leaving)
        stretch = 1 + ARC_STRETCH * (1 - cosine * cosine)
        stretch = mix(stretch, 1 / maximum(length(direction), HAIRPIN / 2), roundness)
        slower, on_arc = minimum(speed_behind, speed_ahead), (share_behind + share_ahead) * stretch
        return direction * mix(slower, on_arc, minimum(behind.weight, ahead.weight))


def _across(sides: Sequence[Socket]) -> list[Socket]:
    """For the sides behind and ahead, the value at the other side of the same edge."""
    return [at(sides[1], along_curve(-1)), at(sides[0], along_curve(1))]


def _mirrored_at_pins(curves: Socket, sides: Sequence[Socket], pinned: Socket) -> list[Socket]:
    """A pinned end takes the other's value, which makes the edge a parabola or a true arc."""
    curves, *own = capture(curves, behind=sides[0], ahead=sides[1])
    return [curves, *(switch(pinned, *pair) for pair in zip(_across(own), own, strict=True))]


@group(".NUCC Half Angles", curves=Geometry, behind=Float, ahead=Float)
def _half_angles(
    curves: Geometry,
    pinned: Bool,
    velocity: Vector,
    smoothness: Float,
    on_circle: Float,
    edge_behind: Vector,
    edge_ahead: Vector,
) -> tuple[Socket, ...]:
    """Give each side half the angle of the arc over its edge."""
    with frame("Only points on a circle get more than a semicircle"):
        widest = mix(math.pi / 2, math.pi - HAIRPIN, on_circle)
        edges = -edge_behind, edge_ahead
        angles = [minimum(angle_between(velocity, edge), widest) * smoothness for edge in edges]
    with frame("The lesser of what the edge's two ends ask for"):
        curves, *angles = _mirrored_at_pins(curves, angles, pinned)
        behind, ahead = map(minimum, angles, _across(angles))
        return capture(curves, behind=behind, ahead=ahead)


@group(".NUCC Evaluate Cubics", curves=Geometry)
def _cubics(arcs: _Arcs, selection: Bool, pieces: Int) -> Socket:
    """Let Blender's own Bézier curves place the new points, which is many times as fast."""
    with frame("Place the handles"):
        curves = set_type(arcs.curves, selection, "BEZIER")
        # A handle that is not moved would stay a Vector one, whose edge gets no points.
        curves = node(
            "GeometryNodeCurveSetHandles", curves, Selection=selection, handle_type="FREE"
        )
        for side, offset, bow in (("LEFT", -1, arcs.bow_behind), ("RIGHT", 1, arcs.bow_ahead)):
            tangent = at(position(), along_curve(offset)) - position() + bow
            inputs = {"Selection": selection, "Position": position() + tangent * (1 / 3)}
            curves = node("GeometryNodeSetCurveHandlePositions", curves, mode=side, **inputs)
    with frame("Evaluate"):
        curves = set_resolution(curves, switch(selection, pieces, resolution()))
        curves = evaluated(curves, selection)
        return node("GeometryNodeRemoveAttribute", curves, Name="resolution")


@group(".NUCC Evaluate Arcs", curves=Geometry)
def _arcs(arcs: _Arcs, selection: Bool, pieces: Int) -> Socket:
    """Subdivide, and put each new point on its edge's arc."""
    with frame("What each point needs of its edge"):
        following = along_curve(1)
        curves, *of_edge = capture(
            arcs.curves,
            start=position(),
            edge=at(position(), following) - position(),
            bow_at_start=arcs.bow_ahead,
            bow_at_end=at(arcs.bow_behind, following),
            half_angle=maximum(arcs.half_angle, _FLATTEST),
        )
        curves = node("GeometryNodeSubdivideCurve", curves, Cuts=(pieces - 1) * selection)
        piece = place_in_curve() % pieces
        curves, a, first = capture(curves, share=piece / pieces, first=along_curve(-piece))
        start, edge, bow_at_start, bow_at_end, angle = (at(value, first) for value in of_edge)
    with frame("From the chords to the two ends, as shares of the edge"):
        rest, sine = (1 - a) * angle, sin(angle)
        to_start, to_end = sin(a * angle) / sine, sin(rest) / sine
        bow = mix(bow_at_start, bow_at_end, a) * (to_start * to_end)
        return set_position(curves, start + (edge * (to_start * cos(rest)) + bow), selection)


@group(".NUCC Through Points", curves=Geometry)
def through_points(cage: Cage, roundness: Float) -> Socket:
    """Refine curves so that they pass through their points."""
    curves, selection, has_seam, pinned, levels, knot_power = cage
    with frame("With knots by length, the parabola's tangent is the circle's"):
        knot_power = mix(knot_power, 1.0, roundness)
        curves, *sides = measure(curves, has_seam, pinned, knot_power, is_cutting=False)
    with frame("On a circle, even a long edge is no straight"):
        is_round = roundness > 0
        tested, on_circle = _on_circle(curves, has_seam, pinned, *sides)
        curves, on_circle = switch(is_round, tested, curves), switch(is_round, on_circle, 0.0)
        behind, ahead = (
            side._replace(weight=maximum(side.weight, roundness * on_circle)) for side in sides
        )
        curves, velocity, smoothness = capture(
            curves,
            velocity=_velocity(behind, ahead, roundness),
            smoothness=maximum(behind.weight, ahead.weight) * ~pinned,
        )
    with frame("The arcs"):
        bent, *angles = _half_angles(
            curves, pinned, velocity, smoothness, on_circle, behind.edge, ahead.edge
        )
        curves = switch(is_round, bent, curves)
        angles = [switch(is_round, roundness * angle, 0.0) for angle in angles]
    with frame("How the tangents leave their edges"):
        bows = [
            (velocity * -behind.step - behind.edge * cos(angles[0])) * smoothness,
            (velocity * ahead.step - ahead.edge * cos(angles[1])) * smoothness,
        ]
        arcs = _Arcs._make([*_mirrored_at_pins(curves, bows, pinned), angles[1]])
    with frame("Grease Pencil's strokes cannot be made Béziers"):
        are_cubics = ~is_round & (levels <= _MOST_BEZIER_LEVELS) & (count(curves, "CURVE") > 0)
        pieces = 2**levels
        return switch(are_cubics, _cubics(arcs, selection, pieces), _arcs(arcs, selection, pieces))
