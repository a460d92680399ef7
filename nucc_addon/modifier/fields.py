"""Blender's nodes for numbers and fields, as functions that are the same on every version."""

from functools import partial

from .sockets import Socket, Value, calculate, data_type, node

sqrt = partial(calculate, "SQRT")
inverse_sqrt = partial(calculate, "INVERSE_SQRT")
exp = partial(calculate, "EXPONENT")
sin = partial(calculate, "SINE")
cos = partial(calculate, "COSINE")
minimum = partial(calculate, "MINIMUM")
maximum = partial(calculate, "MAXIMUM")
dot = partial(calculate, "DOT_PRODUCT")
cross = partial(calculate, "CROSS_PRODUCT")
length = partial(calculate, "LENGTH")
unit = partial(calculate, "NORMALIZE")

ZERO = (0.0, 0.0, 0.0)
# Each can hold those before it.
_TYPES = ("BOOLEAN", "INT", "FLOAT", "VECTOR", "GEOMETRY")


def angle_between(left: Socket, right: Socket) -> Socket:
    """Exact for small angles too, which an arc cosine is not."""
    return calculate("ARCTAN2", length(cross(left, right)), dot(left, right))


def clamp(value: Socket, lowest: float, highest: float) -> Socket:
    """The nearest number between the two."""
    return node("ShaderNodeClamp", value, lowest, highest)[0]


def mix(start: Value, end: Value, share: Value) -> Socket:
    """``start + share (end - start)``."""
    kind = "VECTOR" if data_type(start) == "VECTOR" else "FLOAT"
    return node("ShaderNodeMix", share, start, end, data_type=kind, clamp_factor=False)[0]


def switch(condition: Socket, if_true: Value, if_false: Value) -> Socket:
    """One of two values. If the condition is no field, the other is never computed."""
    kind = max(data_type(if_true), data_type(if_false), key=_TYPES.index)
    return node("GeometryNodeSwitch", condition, if_false, if_true, input_type=kind)[0]


def choose(menu: Socket, values: dict[str, float]) -> Socket:
    """The number for a menu's entry. This also gives the menu its entries."""
    chooser = node("GeometryNodeMenuSwitch", data_type="FLOAT")
    items = chooser.made.enum_items
    # A modifier stores an entry's number. Renaming the two that Blender makes keeps them from 0.
    for place, name in enumerate(values):
        (items[place] if place < len(items) else items.new(name)).name = name
    return chooser.feed(menu, *values.values())[0]


def position() -> Socket:
    """Each point's place."""
    return node("GeometryNodeInputPosition")[0]


def index() -> Socket:
    """Each element's number."""
    return node("GeometryNodeInputIndex")[0]


def vertex_of_corner(corner: "Value | None" = None) -> Socket:
    """The vertex of that corner, or of each."""
    return node("GeometryNodeVertexOfCorner", index() if corner is None else corner)[0]


def faces_on_edge() -> Socket:
    """How many faces each edge has."""
    return node("GeometryNodeInputMeshEdgeNeighbors")[0]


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


def combine(x: Value, y: Value, z: Value) -> Socket:
    """A vector."""
    return node("ShaderNodeCombineXYZ", x, y, z)[0]


def components(vector: Socket) -> tuple[Socket, Socket, Socket]:
    """A vector's X, Y and Z."""
    parts = node("ShaderNodeSeparateXYZ", vector)
    return parts[0], parts[1], parts[2]


def attribute(name: str, kind: str = "FLOAT") -> Socket:
    """A named attribute, which is 0 where it does not exist."""
    return node("GeometryNodeInputNamedAttribute", Name=name, data_type=kind)[0]


def at(value: Socket, where: Value, domain: str = "POINT") -> Socket:
    """A field at another element. Each of these computes the field anew, so capture it first."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeFieldAtIndex", Value=value, Index=where, **options)[0]


def on(domain: str, value: Socket) -> Socket:
    """A field computed on one domain. Read on another, it is the mean of those that touch."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeFieldOnDomain", value, **options)[0]


def sample(geometry: Socket, value: Socket, where: Value, domain: str = "POINT") -> Socket:
    """A field at an element of another geometry."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeSampleIndex", geometry, Value=value, Index=where, **options)[0]


def total(value: Socket, group: Value, domain: str = "POINT") -> Socket:
    """The sum of a field over all elements with the same group number."""
    options = {"domain": domain, "data_type": attribute_type(value)}
    return node("GeometryNodeAccumulateField", value, group, **options)["Total"]


def along_curve(offset: Value) -> Socket:
    """The index of the point that many places on. It wraps round a cyclic curve."""
    return node("GeometryNodeOffsetPointInCurve", Offset=offset)["Point Index"]


def attribute_type(value: Socket) -> str:
    """The word for a field's type on the nodes that read or write attributes."""
    return data_type(value).replace("VECTOR", "FLOAT_VECTOR")
