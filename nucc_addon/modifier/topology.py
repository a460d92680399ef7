"""How a mesh's elements meet, and where Subdivision Surface keeps it sharp for that reason."""

from ..nodes.fields import (
    at,
    attribute,
    faces_at_vertex,
    faces_on_edge,
    index,
    mean_over,
    on,
    valence,
    vertex_of_corner,
)
from ..nodes.formulas import minimum, switch
from ..nodes.groups import Bool, Float, Geometry, Int
from ..nodes.operations import capture, greatest, repeat, store
from ..nodes.sockets import Socket, calculate, frame, node
from .spokes import edge_sum
from .versions import group


@group(".NUCC Count Edges", count=Float)
def count_edges(flags: Bool) -> Socket:
    """Count each vertex's flagged edges."""
    return calculate("ROUND", edge_sum(flags))


def edge_corners() -> list[Socket]:
    """For each edge, the corners that start it in its first two faces."""
    return [node("GeometryNodeCornersOfEdge", Sort_Index=place) for place in (0, 1)]


@group(".NUCC Is Unpaired", unpaired=Bool)
def is_unpaired() -> Socket:
    """Tell whether each edge is loose, on a boundary, non-manifold or between flipped faces."""
    first, second = map(vertex_of_corner, edge_corners())
    return ~faces_on_edge().equals(2) | first.equals(second)


def fold_angle() -> Socket:
    """The angle between the normals of each edge's two faces."""
    return node("GeometryNodeInputMeshEdgeAngle")["Unsigned Angle"]


def with_creases(mesh: Socket, name: str, domain: str, flags: Socket) -> Socket:
    """The mesh with a full crease on these. If there are none, it gains no attribute."""
    flagged, flags = capture(mesh, domain, creased=flags)
    creased = store(flagged, name, domain, switch(flags, 1.0, attribute(name)))
    if domain == "EDGE":  # A crease is shaded sharp too.
        creased = store(creased, "sharp_edge", domain, flags | attribute("sharp_edge", "BOOLEAN"))
    return switch(greatest(flagged, flags, domain) > 0, creased, mesh)


@group(".NUCC Chain Neighbours", before=Int, after=Int)
def chain_neighbours(in_chain: Bool) -> tuple[Socket, ...]:
    """Find each vertex's neighbours along the first two of its edges that are in a chain."""
    neighbours = []
    for place in (0, 1):
        edge = node("GeometryNodeEdgesOfVertex", Weights=on("EDGE", ~in_chain), Sort_Index=place)
        ends = node("GeometryNodeInputMeshEdgeVertices")
        one, other = (at(ends[f"Vertex Index {end}"], edge, "EDGE") for end in (1, 2))
        neighbours.append(switch(one.equals(index()), other, one))
    return tuple(neighbours)


@group(".NUCC Count Closed Fans", mesh=Geometry, count=Float)
def _closed_fans(mesh: Geometry, unpaired: Bool) -> tuple[Socket, ...]:
    """Count the fans of faces that go all the way round each vertex."""

    def walk_twice_as_far(mesh: Socket, reached: Socket, lowest: Socket) -> tuple[Socket, ...]:
        lowest = minimum(lowest, at(lowest, reached, "CORNER"))
        return capture(mesh, "CORNER", reached=at(reached, reached, "CORNER"), lowest=lowest)

    with frame("Each corner leads to the next round its vertex, unless the fan ends there"):
        edge = node("GeometryNodeEdgesOfCorner")["Next Edge Index"]
        first, second = (at(corner, edge, "EDGE") for corner in edge_corners())
        twin, ends = switch(first.equals(index()), second, first), at(unpaired, edge, "EDGE")
        following = node("GeometryNodeOffsetCornerInFace", Corner_Index=twin, Offset=1)
        mesh, reached, lowest = capture(
            mesh,
            "CORNER",
            reached=switch(ends, index(), following),
            lowest=switch(ends, -1, index()),
        )
    with frame("Walk round, and keep the lowest corner met"):
        steps = calculate("CEIL", calculate("LOGARITHM", greatest(mesh, faces_at_vertex()), 2))
        mesh, _, lowest = repeat(
            steps, walk_twice_as_far, mesh=mesh, reached=reached, lowest=lowest
        )
    with frame("Each closed fan has one corner that is its own lowest"):
        share = mean_over("CORNER", lowest.equals(index()))
        return capture(mesh, count=calculate("ROUND", share * faces_at_vertex()))


@group(".NUCC Pinned by Topology", mesh=Geometry, pinned=Bool)
def pinned_by_topology(mesh: Geometry, unpaired: Bool, keep_corners: Bool) -> tuple[Socket, ...]:
    """Find the vertices that Subdivision Surface leaves in place whatever the creases are."""
    with frame("Where the surface is no manifold"):
        mesh, closed_fans = _closed_fans(mesh, unpaired)
        rims, tangled = count_edges(unpaired), count_edges(unpaired & (faces_on_edge() > 1))
        non_manifold = (tangled > 0) | (closed_fans + (rims > 0) > 1)
        # Where three or more sheets meet along a line, that line is a crease like any other.
        in_seam = tangled.equals(2) & rims.equals(2) & (faces_at_vertex() > valence())
    with frame("Corners of sheets, and the ends and junctions of loose edges"):
        is_corner = keep_corners & faces_at_vertex().equals(1)
        has_loose_edge = count_edges(faces_on_edge().equals(0)) > 0
        on_surface = is_corner | has_loose_edge | non_manifold & ~in_seam
        return mesh, switch(faces_at_vertex() > 0, on_surface, ~valence().equals(2))
