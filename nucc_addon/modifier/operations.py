"""Blender's nodes that take a whole geometry, as functions that are the same on every version."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import bpy

from .fields import attribute_type
from .sockets import Node, Socket, Value, data_type, node, title


def capture(geometry: Socket, domain: str = "POINT", **fields: Socket) -> tuple[Socket, ...]:
    """The geometry with these fields computed and kept on it, followed by the kept fields."""
    keeper = node("GeometryNodeCaptureAttribute", geometry, domain=domain)
    named = {title(name): value for name, value in fields.items()}
    for name, value in named.items():
        keeper.made.capture_items.new(data_type(value), name)
    keeper.feed(**named)
    return keeper[0], *(keeper[name] for name in named)


def store(geometry: Socket, name: str, domain: str, value: Socket, **options: Any) -> Socket:
    """The geometry with a named attribute."""
    options = {"domain": domain, "data_type": attribute_type(value)} | options
    return node("GeometryNodeStoreNamedAttribute", geometry, Name=name, Value=value, **options)[0]


def set_position(geometry: Socket, place: Socket, selection: Value = True) -> Socket:
    """The geometry with its points moved."""
    return node("GeometryNodeSetPosition", geometry, Selection=selection, Position=place)[0]


def delete(geometry: Socket, selection: Value, domain: str = "POINT") -> Socket:
    """The geometry without these elements."""
    return node("GeometryNodeDeleteGeometry", geometry, selection, domain=domain)[0]


def separate(geometry: Socket, selection: Socket, domain: str = "POINT") -> tuple[Socket, Socket]:
    """These elements, and the others."""
    parts = node("GeometryNodeSeparateGeometry", geometry, selection, domain=domain)
    return parts[0], parts[1]


def join(*geometries: Socket) -> Socket:
    """All in one."""
    return reduce(Node.feed, geometries[::-1], node("GeometryNodeJoinGeometry"))[0]


def count(geometry: Socket, component: str, element: str = "Point") -> Socket:
    """How many elements of one kind a geometry has."""
    sizes = node("GeometryNodeAttributeDomainSize", geometry, component=component)
    return sizes[f"{element} Count"]


def greatest(geometry: Socket, value: Socket, domain: str = "POINT") -> Socket:
    """The highest value of a field."""
    return node("GeometryNodeAttributeStatistic", geometry, True, value, domain=domain)["Max"]


def summed(geometry: Socket, value: Socket, domain: str = "POINT") -> Socket:
    """The sum of a field."""
    return node("GeometryNodeAttributeStatistic", geometry, True, value, domain=domain)["Sum"]


def warn(condition: Socket, message: str) -> None:
    """Show a warning in the modifier's panel. Blender 4.2 has no node for that."""
    if hasattr(bpy.types, "GeometryNodeWarning"):
        node("GeometryNodeWarning", condition, message, warning_type="WARNING")


def repeat(
    times: Value, step: Callable[..., tuple[Socket, ...]], **state: Value
) -> tuple[Socket, ...]:
    """The state after ``step(*state)`` has replaced it that many times."""
    start, end = node("GeometryNodeRepeatInput"), node("GeometryNodeRepeatOutput")
    start.made.pair_with_output(end.made)
    end.made.repeat_items.clear()
    named = {title(name): value for name, value in state.items()}
    for name, value in named.items():
        end.made.repeat_items.new(data_type(value), name)
    start.feed(Iterations=times, **named)
    end.feed(*step(*(start[name] for name in named)))
    return tuple(end[name] for name in named)
