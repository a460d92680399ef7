"""Blender's nodes that read a geometry's elements, as functions."""

from .sockets import Socket, Value, data_type, node


def position() -> Socket:
    """Each point's place."""
    return node("GeometryNodeInputPosition")


def index() -> Socket:
    """Each element's number."""
    return node("GeometryNodeInputIndex")


def vertex_of_corner(corner: "Value | None" = None) -> Socket:
    """The vertex of that corner, or of each."""
    return node("GeometryNodeVertexOfCorner", index() if corner is None else corner)


def faces_on_edge() -> Socket:
    """How many faces each edge has."""
    return node("GeometryNodeInputMeshEdgeNeighbors")


def valence() -> Socket:
    """How many edges each vertex has."""
    return node("GeometryNodeInputMeshVertexNeighbors")["Vertex Count"]


def faces_at_vertex() -> Socket:
    """How many faces each vertex has."""
    return node("GeometryNodeInputMeshVertexNeighbors")["Face Count"]


def mean_over(domain: str, value: Socket) -> Socket:
    """At each vertex, the mean of a field over its edges, faces or corners. A flag counts as 1."""
    return on("POINT", on(domain, value * 1.0 if data_type(value) == "BOOLEAN" else value))


def face_size() -> Socket:
    """How many corners each face has."""
    return node("GeometryNodeInputMeshFaceNeighbors")["Vertex Count"]


def attribute(name: str, kind: str = "FLOAT") -> Socket:
    """A named attribute, which is 0 where it does not exist."""
    return node("GeometryNodeInputNamedAttribute", Name=name, data_type=kind)


def at(value: Socket, where: Value, domain: str = "POINT") -> Socket:
    """A field at another element. Each of these computes the field anew, so capture it first.

    Capture the result too before it leaves a group, or Blender may drop what it reads.
    """
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeFieldAtIndex", Value=value, Index=where, **options)


def on(domain: str, value: Socket) -> Socket:
    """A field computed on one domain. Read on another, it is the mean of those that touch."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeFieldOnDomain", value, **options)


def sample(geometry: Socket, value: Socket, where: Value, domain: str = "POINT") -> Socket:
    """A field at an element of another geometry."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeSampleIndex", geometry, Value=value, Index=where, **options)


def total(value: Socket, group: Value, domain: str = "POINT") -> Socket:
    """The sum of a field over all elements with the same group number."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeAccumulateField", value, Group_ID=group, **options)["Total"]


def resolution() -> Socket:
    """In how many pieces Blender evaluates each curve's edges, unless it is a polyline."""
    stored = attribute("resolution", "INT")
    # Blender 5's own node gives 0 in place of this default.
    return stored + 12 * (stored < 1)


def along_curve(offset: Value) -> Socket:
    """The index of the point that many places on. It wraps round a cyclic curve."""
    return node("GeometryNodeOffsetPointInCurve", Offset=offset)["Point Index"]


def attribute_type(value: Socket) -> str:
    """The word for a field's type on the nodes that read or write attributes."""
    return data_type(value).replace("VECTOR", "FLOAT_VECTOR")
