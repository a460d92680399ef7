"""The Through Points method on curves: a cubic on each edge."""

from ...nucc_core.constants import ARC_STRETCH
from ..nodes.fields import along_curve, at, position
from ..nodes.formulas import length, maximum, minimum, mix
from ..nodes.groups import Geometry
from ..nodes.operations import capture, set_position
from ..nodes.sockets import Socket, frame, node
from .limiter import measure
from .polylines import Cage, place_in_curve
from .versions import group


@group(".NUCC Through Points", curves=Geometry)
def through_points(cage: Cage) -> Socket:
    """Refine curves so that they pass through their points."""
    curves, selection, has_seam, pinned, levels, knot_power = cage
    with frame("A tangent's direction is the parabola's, leaning toward a straight"):
        curves, behind, ahead = measure(curves, has_seam, pinned, knot_power)
        arriving, leaving = behind.edge / -behind.length, ahead.edge / ahead.length
        speed_behind, speed_ahead = behind.length / behind.step, ahead.length / ahead.step
        steps = behind.step + ahead.step
        share_behind = speed_behind * ahead.step / steps
        share_ahead = speed_ahead * behind.step / steps
        pull = behind.weight * share_ahead
        direction = mix(arriving, leaving, pull / (pull + ahead.weight * share_behind))
    with frame("Its speed is an arc's or, beside a straight, the slower edge's"):
        sine = 0.5 * length(leaving - arriving) * length(leaving + arriving)
        on_arc = (share_behind + share_ahead) * (1 + ARC_STRETCH * sine * sine)
        slower = minimum(speed_behind, speed_ahead)
        velocity = direction * mix(slower, on_arc, minimum(behind.weight, ahead.weight))
    with frame("How the tangents differ from their edges"):
        smoothness = maximum(behind.weight, ahead.weight) * ~pinned
        curves, at_start, on_arrival = capture(
            curves,
            on_leaving=(velocity * ahead.step - ahead.edge) * smoothness,
            on_arrival=(velocity * behind.step + behind.edge) * smoothness,
        )
    with frame("A pinned end makes its edge a parabola"):
        following = along_curve(1)
        at_end = at(on_arrival, following)
        curves, origin, edge, at_start, at_end = capture(
            curves,
            start=position(),
            edge=ahead.edge,
            at_start=at_start - at_end * pinned,
            at_end=at_end - at_start * at(pinned, following),
        )
    with frame("Subdivide, and put each point on its edge's cubic"):
        pieces = 2**levels
        curves = node("GeometryNodeSubdivideCurve", curves, Cuts=(pieces - 1) * selection)
        piece = place_in_curve() % pieces
        a, start = piece / pieces, along_curve(-piece)
        bow = mix(at(at_start, start), -at(at_end, start), a) * (a * (1 - a))
        return set_position(curves, at(origin, start) + at(edge, start) * a + bow, selection)
