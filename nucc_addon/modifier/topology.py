"""How a mesh's elements meet, and where Subdivision Surface keeps it sharp for that reason."""

from .fields import (
    at,
    attribute,
    faces_at_vertex,
    faces_on_edge,
    index,
    mean_over,
    minimum,
    on,
    switch,
    valence,
    vertex_of_corner,
)
from .groups import group, ports
from .operations import capture, greatest, repeat, store
from .sockets import Socket, calculate, frame, node
from .spokes import edge_sum


@group(".NUCC Count Edges", ports(flags="Bool"), ports(count="Float"))
def count_edges(flags: Socket) -> Socket:
    """Count each vertex's flagged edges."""
    return calculate("ROUND", edge_sum(flags))


def edge_corners() -> list[Socket]:
    """For each edge, the corners that start it in its first two faces."""
    return [node("GeometryNodeCornersOfEdge", Sort_Index=place)[0] for place in (0, 1)]


@group(".NUCC Is Unpaired", [], ports(unpaired="Bool"))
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
    return switch(greatest(flagged, flags, domain) > 0, creased, mesh)


@group(".NUCC Chain Neighbours", ports(in_chain="Bool"), ports(before="Int", after="Int"))
def chain_neighbours(in_chain: Socket) -> tuple[Socket, ...]:
    """Find each vertex's neighbours along the first two of its edges that are in a chain."""
    neighbours = []
    for place in (0, 1):
        edge = node("GeometryNodeEdgesOfVertex", Weights=on("EDGE", ~in_chain), Sort_Index=place)[0]
        ends = node("GeometryNodeInputMeshEdgeVertices")
        one, other = (at(ends[end], edge, "EDGE") for end in (0, 1))
        neighbours.append(switch(one.equals(index()), other, one))
    return tuple(neighbours)


@group(
    ".NUCC Count Closed Fans",
    ports(mesh="Geometry", unpaired="Bool"),
    ports(mesh="Geometry", count="Float"),
)
def _closed_fans(mesh: Socket, unpaired: Socket) -> tuple[Socket, ...]:
    """Count the fans of faces that go all the way round each vertex."""

    def walk_twice_as_far(mesh: Socket, reached: Socket, lowest: Socket) -> tuple[Socket, ...]:
        lowest = minimum(lowest, at(lowest, reached, "CORNER"))
        return capture(mesh, "CORNER", reached=at(reached, reached, "CORNER"), lowest=lowest)

    with frame("Each corner leads to the next round its vertex, unless the fan ends there"):
        edge = node("GeometryNodeEdgesOfCorner")["Next Edge Index"]
        first, second = (at(corner, edge, "EDGE") for corner in edge_corners())
        twin, ends = switch(first.equals(index()), second, first), at(unpaired, edge, "EDGE")
        following = node("GeometryNodeOffsetCornerInFace", twin, 1)[0]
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


@group(
    ".NUCC Pinned by Topology",
    ports(mesh="Geometry", unpaired="Bool", keep_corners="Bool"),
    ports(mesh="Geometry", pinned="Bool"),
)
def pinned_by_topology(mesh: Socket, unpaired: Socket, keep_corners: Socket) -> tuple[Socket, ...]:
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
