"""Refining the mesh that Blender sweeps along a curve object with a bevel or an extrusion.

Such a curve reaches a modifier only as that mesh. Its quads join *sections*, one copy of the
profile at each point of the curve, and its vertices are numbered section by section::

    2-----5-----8-----11       A profile of 3 points: vertex = 3 section + rail.
    1-----4-----7-----10       The first quad is (1, 4, 3, 0).
    0-----3-----6-----9        With a closed profile it would be (0, 3, 5, 2).

The middles of the sections give the curve back. Once that is refined, the sections are carried to
its points, and with them whatever made them: depth, profile, radius, tilt and taper.
"""

from typing import NamedTuple

from ..nodes.fields import at, faces_at_vertex, index, on, position, sample, total, vertex_of_corner
from ..nodes.formulas import combine, dot, length, mix, switch, unit
from ..nodes.groups import Bool, Float, Geometry, Int, Vector
from ..nodes.operations import capture, greatest, set_position, store
from ..nodes.sockets import Socket, frame, node
from .polylines import curve_size, is_cyclic, place_in_curve
from .versions import group


class Profile(NamedTuple):
    """What was swept."""

    rails: Int
    is_closed: Bool


class Marks(NamedTuple):
    """What the caps and the fill need to know of each vertex of the refined sides."""

    old_position: Vector
    is_end: Bool
    rail: Int
    material: Int


def material_index() -> Socket:
    """Each face's material slot."""
    return node("GeometryNodeInputMaterialIndex")


@group(".NUCC Read Profile", profile=Profile, is_regular=Bool)
def read_profile(sides: Geometry) -> tuple[Profile, Socket]:
    """Tell how many points the profile has, whether it is closed, and whether all quads agree."""
    with frame("From the first quad"):
        first, second = (sample(sides, vertex_of_corner(), corner, "CORNER") for corner in (0, 1))
        rails = second - first
    with frame("Each quad starts along a rail, and then turns to the rail before"):
        own, ahead, across = (vertex_of_corner(4 * index() + corner) for corner in range(3))
        fits = ((ahead - own) % rails).equals(0) & ((across + 1 - own) % rails).equals(0)
        is_regular = (rails >= 2) & (greatest(sides, ~fits, "FACE") < 1)
    return Profile(rails, first.equals(0)), is_regular


@group(".NUCC Read Curve", curves=Geometry, first_section=Int, sections=Int)
def read_curve(sides: Geometry, profile: Profile) -> tuple[Socket, ...]:
    """Find the curves that a mesh was swept along."""
    rails, is_closed = profile
    with frame("The middle of a closed profile, or of an open one's ends"):
        section = index() // rails
        ends = position() + at(position(), index() + rails - 1)
        middle = switch(is_closed, total(position(), section) * (1 / rails), 0.5 * ends)
        sides, section, island, is_end = capture(
            sides,
            section=section,
            island=node("GeometryNodeInputMeshIsland"),
            is_end=faces_at_vertex() < 2 + 2 * is_closed,
        )
    with frame("One curve for each tube"):
        on_first_rail = (index() % rails).equals(0)
        points = node("GeometryNodeMeshToPoints", sides, Selection=on_first_rail, Position=middle)
        curves = node("GeometryNodePointsToCurves", points, Curve_Group_ID=island, Weight=section)
        is_open = on("POINT", is_end * 1.0) > 0
        curves = node("GeometryNodeSetSplineCyclic", curves, Cyclic=~is_open)
        first = at(section, node("GeometryNodePointsOfCurve"))
        return capture(curves, "CURVE", first_section=first, sections=curve_size())


@group(".NUCC Mitre", scale=Vector)
def _mitre(is_flat: Bool) -> Socket:
    """Give the factor by which a 2D curve widens its section at a bend, to keep its width."""
    after = node("GeometryNodeOffsetPointInCurve", Offset=1)
    edge = unit(at(position(), after["Point Index"]) - position())
    cosine = dot(edge, node("GeometryNodeInputTangent"))
    widening = switch(is_flat & after["Is Valid Offset"] & (cosine > 0), 1 / cosine, 1.0)
    return combine(widening, widening, 1.0)


@group(".NUCC Carry Section", arm=Vector)
def _carry(
    sides: Geometry, cage: Geometry, section: Int, vertex: Int, tangent: Vector, is_flat: Bool
) -> Socket:
    """Turn the arm from a section's middle to one of its vertices, to face a new tangent."""
    arm = sample(sides, position(), vertex) - sample(cage, position(), section)
    arm = arm / sample(cage, _mitre(is_flat), section)
    bisector = sample(cage, node("GeometryNodeInputTangent"), section) + tangent
    # For an arm across the old tangent, the least rotation is a reflection in the bisector.
    return arm - bisector * (2 * dot(arm, bisector) / dot(bisector, bisector))


@group(".NUCC Unwrap", share=Float)
def _unwrap(place: Int, count: Int, is_closed: Bool) -> Socket:
    """Give each corner its share of the way along or round a tube, from 0 to 1."""
    # The faces after the first place have a mean of 1/2; those that close the tube have more.
    is_past_the_end = is_closed & place.equals(0) & (on("FACE", on("POINT", place * 1.0)) > 0.75)
    return switch(is_past_the_end, 1.0, place / (count - ~is_closed))


@group(".NUCC Sweep", mesh=Geometry, marks=Marks)
def sweep(
    sides: Geometry,
    cage: Geometry,
    curves: Geometry,
    first_section: Int,
    sections: Int,
    levels: Int,
    is_flat: Bool,
    profile: Profile,
) -> tuple[Socket, Marks]:
    """Sweep a mesh's sections along the refined curves."""
    rails, is_closed = profile
    with frame("Each new point lies between two old sections"):
        progress = place_in_curve() / 2**levels
        edge = progress // 1
        curves, before, after, share, middle, tangent, mitre, place, size, cyclic = capture(
            curves,
            before=first_section + edge,
            after=first_section + (edge + 1) % sections,
            share=progress - edge,
            middle=position(),
            tangent=node("GeometryNodeInputTangent"),
            mitre=_mitre(is_flat),
            place=place_in_curve(),
            size=curve_size(),
            cyclic=is_cyclic(),
        )
    with frame("A mesh with a section at each"):
        line = node("GeometryNodeCurvePrimitiveLine")
        line = node("GeometryNodeSubdivideCurve", line, Cuts=rails - 2)
        line = node("GeometryNodeSetSplineCyclic", line, Cyclic=is_closed)
        line, rail = capture(line, rail=index())
        mesh = node("GeometryNodeCurveToMesh", curves, Profile_Curve=line)
    with frame("Blend the two, without losing width where they are twisted"):
        old = [section * rails + rail for section in (before, after)]
        start, end = [
            _carry(sides, cage, section, vertex, tangent, is_flat)
            for section, vertex in zip((before, after), old, strict=True)
        ]
        arm = unit(mix(start, end, share)) * mix(length(start), length(end), share)
        mesh = set_position(mesh, middle + arm * mitre)
    with frame("UVs, shading and materials as Blender gives them"):
        uv = combine(_unwrap(place, size, cyclic), _unwrap(rail, rails, is_closed), 0.0)
        mesh = store(mesh, "UVMap", "CORNER", uv, data_type="FLOAT2")
        is_smooth = sample(sides, node("GeometryNodeInputShadeSmooth"), old[0])
        mesh = node("GeometryNodeSetShadeSmooth", mesh, Shade_Smooth=is_smooth)
        material = sample(sides, material_index(), old[0])
    with frame("What the caps and the fill need"):
        is_end = ~cyclic & (place.equals(0) | place.equals(size - 1))
        return mesh, Marks(sample(sides, position(), old[0]), is_end, rail, material)
