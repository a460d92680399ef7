"""Blender's nodes that take a whole geometry, as functions."""

from collections.abc import Callable
from typing import Any

import bpy

from .fields import attribute_type
from .formulas import switch
from .sockets import Socket, Value, bare_node, data_type, feed, node, output, title


def capture(geometry: Socket, domain: str = "POINT", **fields: Socket) -> tuple[Socket, ...]:
    """The geometry with these fields computed and kept on it, followed by the kept fields."""
    keeper = bare_node("GeometryNodeCaptureAttribute", domain=domain)
    named = {title(name): value for name, value in fields.items()}
    for name, value in named.items():
        keeper.capture_items.new(data_type(value), name)
    feed(keeper, geometry, **named)
    return output(keeper), *(output(keeper, name) for name in named)


def store(geometry: Socket, name: str, domain: str, value: Socket, **options: Any) -> Socket:
    """The geometry with a named attribute."""
    options = {"domain": domain, "data_type": attribute_type(value)} | options
    return node("GeometryNodeStoreNamedAttribute", geometry, Name=name, Value=value, **options)


def set_position(geometry: Socket, place: Socket, selection: Value = True) -> Socket:
    """The geometry with its points moved."""
    return node("GeometryNodeSetPosition", geometry, Selection=selection, Position=place)


def set_type(curves: Socket, selection: Socket, kind: str) -> Socket:
    """The curves, converted. Grease Pencil is not, because the node would only complain of it."""
    converted = node("GeometryNodeCurveSplineType", curves, Selection=selection, spline_type=kind)
    return switch(count(curves, "CURVE") > 0, converted, curves)


def set_resolution(curves: Socket, pieces: Socket) -> Socket:
    """The curves with a new resolution. A selection could leave the others at 0."""
    return node("GeometryNodeSetSplineResolution", curves, Resolution=pieces)


def evaluated(curves: Socket, selection: Socket) -> Socket:
    """The curves as the polylines that Blender evaluates them to."""
    resampler = bare_node("GeometryNodeResampleCurve")
    # Blender 5 enables the other modes' inputs too. At 1 they are no part of a fingerprint.
    resampler.inputs["Count"].default_value = 1
    if "Mode" in resampler.inputs:
        feed(resampler, Length=1, Mode="Evaluated")
    else:
        resampler.mode = "LENGTH"
        feed(resampler, Length=1).mode = "EVALUATED"
    return output(feed(resampler, curves, Selection=selection))


def delete(geometry: Socket, selection: Value, domain: str = "POINT") -> Socket:
    """The geometry without these elements."""
    return node("GeometryNodeDeleteGeometry", geometry, Selection=selection, domain=domain)


def separate(geometry: Socket, selection: Socket, domain: str = "POINT") -> tuple[Socket, Socket]:
    """These elements, and the others."""
    parts = node("GeometryNodeSeparateGeometry", geometry, Selection=selection, domain=domain)
    return parts["Selection"], parts["Inverted"]


def join(*geometries: Socket) -> Socket:
    """All in one."""
    joiner = bare_node("GeometryNodeJoinGeometry")
    for geometry in reversed(geometries):
        feed(joiner, geometry)
    return output(joiner)


def count(geometry: Socket, component: str, element: str = "Point") -> Socket:
    """How many elements of one kind a geometry has."""
    sizes = node("GeometryNodeAttributeDomainSize", geometry, component=component)
    return sizes[f"{element} Count"]


def greatest(geometry: Socket, value: Socket, domain: str = "POINT") -> Socket:
    """The highest value of a field."""
    return node("GeometryNodeAttributeStatistic", geometry, Attribute=value, domain=domain)["Max"]


def summed(geometry: Socket, value: Socket, domain: str = "POINT") -> Socket:
    """The sum of a field."""
    return node("GeometryNodeAttributeStatistic", geometry, Attribute=value, domain=domain)["Sum"]


def warn(condition: Socket, message: str) -> None:
    """Show a warning in the modifier's panel. Blender 4.2 has no node for that."""
    if hasattr(bpy.types, "GeometryNodeWarning"):
        node("GeometryNodeWarning", Show=condition, Message=message, warning_type="WARNING")


def repeat(
    times: Value, step: Callable[..., tuple[Socket, ...]], **state: Value
) -> tuple[Socket, ...]:
    """The state after ``step(**state)`` has replaced it that many times."""
    start, end = bare_node("GeometryNodeRepeatInput"), bare_node("GeometryNodeRepeatOutput")
    start.pair_with_output(end)
    end.repeat_items.clear()
    for name, value in state.items():
        end.repeat_items.new(data_type(value), title(name))
    feed(start, Iterations=times, **{title(name): value for name, value in state.items()})
    feed(end, *step(**{name: output(start, title(name)) for name in state}))
    return tuple(output(end, title(name)) for name in state)
