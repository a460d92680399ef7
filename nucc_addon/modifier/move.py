"""Fair's move of the cage, as in `catmull_clark.move`."""

from .fields import (
    ZERO,
    at,
    capture,
    inverse_sqrt,
    length,
    maximum,
    mean_over,
    minimum,
    mix,
    position,
    repeat,
    switch,
    valence,
)
from .groups import group, ports
from .rule import SHORTEST
from .sockets import Socket, frame, node
from .topology import chain_neighbours


@group(
    ".NUCC Fair Move",
    ports(mesh="Geometry", sharp="Bool", on_chain="Bool", pinned="Bool", softness="Float"),
    ports(mesh="Geometry", move="Vector"),
)
def fair_move(
    mesh: Socket, sharp: Socket, on_chain: Socket, pinned: Socket, softness: Socket
) -> tuple[Socket, ...]:
    """Find the move that brings the limit surface back to the cage."""

    def step(mesh: Socket, move: Socket) -> tuple[Socket, ...]:
        place = position() + move
        on_crease = (at(place, before) + at(place, after) - 2 * place) / 6
        on_surface = (mean_over("EDGE", place) - place) * (12 / (valence() + 5))
        miss = (-move - switch(on_chain, on_crease, on_surface)) * ~pinned
        excess = 16 * softness * length(miss) / shortest
        mesh, miss = capture(mesh, miss=miss * inverse_sqrt(1 + excess * excess))
        for _ in range(2):
            along = (miss + mix(at(miss, before), at(miss, after), share)) / 2
            blurred = switch(on_chain, along, mean_over("EDGE", miss / size) / weights)
            mesh, miss = capture(mesh, miss=blurred * ~pinned)
        return capture(mesh, move=move + miss)

    with frame("Measure the edges"):
        ends = node("GeometryNodeInputMeshEdgeVertices")
        mesh, size = capture(mesh, "EDGE", size=maximum(length(ends[2] - ends[3]), SHORTEST))
        before, after = chain_neighbours(sharp)
        mesh, before, after = capture(mesh, before=before, after=after)
        back, forth = (length(at(position(), other) - position()) for other in (before, after))
        least = at(size, node("GeometryNodeEdgesOfVertex", Weights=size)[0], "EDGE")
        mesh, shortest, share, weights = capture(
            mesh,
            shortest=switch(on_chain, maximum(minimum(back, forth), SHORTEST), least),
            share=back / (back + forth),
            weights=mean_over("EDGE", 1 / size),
        )
    with frame("Move by the capped and blurred miss, three times"):
        return repeat(3, step, mesh=mesh, move=ZERO)
