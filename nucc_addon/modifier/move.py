"""Fair's move of the cage, as ``docs/fair.md`` states it."""

from ...nucc_core.constants import (
    CANCELLED,
    FIRST_BLUR,
    FIRST_CAP,
    FLATTENING,
    LEAN,
    ROUNDS,
    SLIDE,
    SLIVER,
    STEP_BLUR,
    STEP_CAP,
)
from ..nodes.fields import (
    at,
    face_size,
    faces_at_vertex,
    mean_over,
    position,
    valence,
    vertex_of_corner,
)
from ..nodes.formulas import (
    ZERO,
    combine,
    components,
    dot,
    exp,
    length,
    maximum,
    minimum,
    mix,
    sqrt,
    unit,
)
from ..nodes.groups import Float, Geometry, Vector
from ..nodes.operations import capture, repeat
from ..nodes.sockets import Socket, frame, node
from .spokes import Stencil, measure_spokes, relieve, toward_neighbours
from .versions import group


def _capping(size: Socket, cap: Socket) -> Socket:
    """The factor that keeps a size softly below its cap."""
    return cap / length(combine(cap, size, 0.0))


@group(".NUCC Move Chains", mesh=Geometry, move=Vector)
def move_chains(
    mesh: Geometry, hardness: Float, on_chain: Float, freedom: Float
) -> tuple[Socket, ...]:
    """Move boundaries, creases and loose edges. A point p's limit there is (a + 4 p + b) / 6."""

    def improve(mesh: Socket, move: Socket) -> tuple[Socket, ...]:
        miss = wanted - mix(move, spokes.mean(move), 1 / 3)
        cap = freedom * STEP_CAP * spokes.typical
        mesh, step = capture(mesh, step=miss * _capping(length(miss), cap))
        return capture(mesh, move=move + mix(step, spokes.near_mean(step), STEP_BLUR))

    with frame("The shrinking across the chain, unless the limit slides along it"):
        mesh, spokes = measure_spokes(mesh, hardness, on_chain)
        closeness, third = spokes.valence / spokes.short, -1 / (3 * spokes.valence)
        shrink = toward_neighbours(position(), hardness, spokes.valence) * third
        directions = toward_neighbours(position(), hardness / spokes.edge_length, closeness)
        across = directions * (third * spokes.short)
        slide = (shrink - across) / (SLIDE * spokes.short)
        mesh, wanted = capture(mesh, wanted=across * exp(-dot(slide, slide)))
    with frame("Move by what the limit still misses, capped and blurred"):
        mesh, move = repeat(ROUNDS, improve, mesh=mesh, move=ZERO)
    with frame("Relieve"):
        return tuple(relieve(mesh, move * on_chain, hardness, on_chain))


@group(".NUCC Normals", normal=Vector)
def _normals(edge_length: Float, typical_length: Float) -> Socket:
    """Give each vertex a normal in which slivers have little say. It fades where faces cancel."""
    area = node("GeometryNodeInputMeshFaceArea")
    perimeter = edge_length * face_size()
    weight = area / (area + SLIVER * perimeter * perimeter) ** FLATTENING
    total = mean_over("FACE", node("GeometryNodeInputNormal") * weight) * faces_at_vertex()
    return total / maximum(length(total), CANCELLED * sqrt(typical_length))


@group(".NUCC Wanted Height", mesh=Geometry, height=Float)
def _wanted_height(
    mesh: Geometry, normal: Vector, pull: Float, short_length: Float
) -> tuple[Socket, ...]:
    """Measure the shrinking along the normal, without what a bevel or a support loop adds."""
    with frame("From the limit point to the vertex"):
        middles, centres = mean_over("EDGE", position()), mean_over("FACE", position())
        shrink = (position() - 0.5 * (middles + centres)) * (4 / 3 * pull)
        height = dot(shrink, normal)
        slide = (shrink - normal * height) / (SLIDE * short_length)
        mesh, height, slide = capture(mesh, height=height, slide=slide)
    with frame("Doubt each edge that the limit slides along"):
        # A vertex inside a surface has one corner for each of its edges.
        following = vertex_of_corner(node("GeometryNodeOffsetCornerInFace", Offset=1))
        spoke = at(position(), following) - position()
        along, drop = dot(slide, unit(spoke)), -dot(normal, spoke)
        doubt = along * along
        means = mean_over("CORNER", combine(doubt, drop, drop * exp(-doubt)))
    with frame("The more doubt, the more only the trusted edges count"):
        doubt, drop, trusted_drop = components(means)
        trust = exp(-doubt * valence())
        return capture(mesh, height=trust * height + (trusted_drop - trust * drop) * pull)


@group(".NUCC Spread", mesh=Geometry, move=Vector)
def _spread(
    mesh: Geometry, height: Float, cap: Float, blur: Float, normal: Vector, near_mean: Stencil
) -> tuple[Socket, Socket]:
    """Turn heights into a move: along the normal, and sideways as the neighbours' normals lean."""
    with frame("Cap"):
        mesh, height = capture(mesh, height=height * _capping(height, cap))
    with frame("Blur and lean"):
        theirs = near_mean(normal * height)
        sideways = theirs - normal * dot(theirs, normal)
        return mesh, normal * mix(height, near_mean(height), blur) + sideways * (blur * LEAN)


@group(".NUCC Move Surface", mesh=Geometry, move=Vector)
def move_surface(
    mesh: Geometry, chain_move: Vector, on_surface: Float, freedom: Float
) -> tuple[Socket, ...]:
    """Add the move of the smooth vertices to that of the chains."""

    def improve(mesh: Socket, move: Socket) -> tuple[Socket, ...]:
        miss = wanted - dot(normal, mix(move, spokes.mean(move), pull))
        mesh, step = _spread(mesh, miss, STEP_CAP * room, STEP_BLUR, normal, spokes.near_mean)
        return capture(mesh, move=move + step)

    with frame("Measure. The vertices of n-gons get less room, or those would bulge"):
        mesh, spokes = measure_spokes(mesh, 1.0, on_surface)
        quadness = minimum(4 / mean_over("FACE", face_size() * 1.0), 1)
        mesh, normal, pull, room = capture(
            mesh,
            normal=_normals(spokes.edge_length, spokes.typical),
            pull=6 / (valence() + 5),
            room=freedom * spokes.typical * quadness * quadness,
        )
    with frame("A first move"):
        mesh, wanted = _wanted_height(mesh, normal, pull, spokes.short)
        mesh, move = _spread(mesh, wanted, FIRST_CAP * room, FIRST_BLUR, normal, spokes.near_mean)
        mesh, move = capture(mesh, move=move)
    with frame("Move by what the limit still misses"):
        mesh, move = repeat(ROUNDS, improve, mesh=mesh, move=move)
    with frame("Relieve"):
        return tuple(relieve(mesh, chain_move + move * on_surface, 1.0, on_surface))
