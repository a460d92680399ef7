"""Blender's nodes for numbers and vectors, as functions."""

from functools import partial

from .sockets import Socket, Value, bare_node, calculate, data_type, feed, node, output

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
    """Exact for small angles too, which an arc cosine is not. Beside a vector of no length, 0."""
    left, right = unit(left), unit(right)
    # Adding 0 turns -0, which would give half a turn, into 0.
    return calculate("ARCTAN2", length(cross(left, right)), dot(left, right) + 0)


def clamp(value: Socket, lowest: float, highest: float) -> Socket:
    """The nearest number between the two."""
    return node("ShaderNodeClamp", Value=value, Min=lowest, Max=highest)


def ramp(value: Socket, start: float, end: float) -> Socket:
    """0 up to the start, and 1 from the end on."""
    return node("ShaderNodeMapRange", value, From_Min=start, From_Max=end)


def mix(start: Value, end: Value, share: Value) -> Socket:
    """``start + share (end - start)``."""
    kind = "VECTOR" if data_type(start) == "VECTOR" else "FLOAT"
    return node("ShaderNodeMix", Factor=share, A=start, B=end, data_type=kind, clamp_factor=False)


def switch(condition: Socket, if_true: Value, if_false: Value) -> Socket:
    """One of two values. If the condition is no field, the other is never computed."""
    kind = max(data_type(if_true), data_type(if_false), key=_TYPES.index)
    return node(
        "GeometryNodeSwitch", condition, input_type=kind, **{"True": if_true, "False": if_false}
    )


def choose(menu: Socket, values: dict[str, float]) -> Socket:
    """The number for a menu's entry. This also gives the menu its entries."""
    chooser = bare_node("GeometryNodeMenuSwitch", data_type="FLOAT")
    items = chooser.enum_items
    # A modifier stores an entry's number. Renaming the two that Blender makes keeps them from 0.
    for place, name in enumerate(values):
        (items[place] if place < len(items) else items.new(name)).name = name
    return output(feed(chooser, Menu=menu, **values))


def combine(x: Value, y: Value, z: Value) -> Socket:
    """A vector."""
    return node("ShaderNodeCombineXYZ", X=x, Y=y, Z=z)


def components(vector: Socket) -> tuple[Socket, Socket, Socket]:
    """A vector's X, Y and Z."""
    parts = node("ShaderNodeSeparateXYZ", vector)
    return parts["X"], parts["Y"], parts["Z"]
