"""A Python function of sockets as a node group."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy

from .layout import arrange
from .sockets import Socket, building, node, title
from .versions import find_group, stamp

Body = Callable[..., Socket | tuple[Socket, ...]]
# Wide enough for the names of our groups and of their sockets.
_GROUP_WIDTH = 200


class Port:
    """An input or output of a group. The options are properties of Blender's interface socket.

    One with a ``panel`` is folded away under that heading.
    """

    def __init__(
        self, kind: str, name: str, description: str = "", panel: str = "", **options: Any
    ) -> None:
        self.kind, self.name, self.panel = kind, name, panel
        self.options = {"description": description, **options}


def ports(**kinds: str) -> list[Port]:
    """Plain ports for an inner group, such as ``ports(knot_step="Float")``."""
    return [Port(kind, title(name)) for name, kind in kinds.items()]


@dataclass(frozen=True)
class Group:
    """Calling it, in the body of another group, adds a group node and gives its outputs."""

    name: str
    inputs: list[Port]
    outputs: list[Port]
    body: Body

    def __call__(self, *values: Any) -> Any:
        """The one output, or a tuple of several."""
        used = node("GeometryNodeGroup", *values, node_tree=self.tree(), width=_GROUP_WIDTH)
        used.made.show_options = False
        results = tuple(used[port.name] for port in self.outputs)
        return results if len(results) > 1 else results[0]

    def tree(self) -> Any:
        """The file's copy of the group, which is built if there is none."""
        return find_group(self.name) or self._build()

    def _build(self) -> Any:
        tree: Any = bpy.data.node_groups.new(self.name, "GeometryNodeTree")
        tree.description = (inspect.getdoc(self.body) or "").splitlines()[0].rstrip(".")
        tree.is_modifier = not self.name.startswith(".")
        for port in self.outputs:
            _declare(tree.interface, port, "OUTPUT")
        places = [_declare(tree.interface, port, "INPUT") for port in self.inputs]
        with building(tree):
            given = node("NodeGroupInput")
            results = self.body(*(given[port.name] for port in self.inputs))
            node("NodeGroupOutput", *(results if isinstance(results, tuple) else [results]))
        # Last, because a menu has no entries for a default until it is linked.
        for place, port in zip(places, self.inputs, strict=True):
            for name, value in port.options.items():
                setattr(tree.interface.items_tree[place], name, value)
        arrange(tree)
        stamp(tree, self.name)
        return tree


def _declare(interface: Any, port: Port, side: str) -> int:
    """Add a socket, and give its place. Those in panels must come last."""
    panel = interface.items_tree.get(port.panel)
    if port.panel and not panel:
        panel = interface.new_panel(port.panel, default_closed=True)
    kind = f"NodeSocket{port.kind}"
    return int(interface.new_socket(port.name, in_out=side, socket_type=kind, parent=panel).index)


def group(name: str, inputs: list[Port], outputs: list[Port]) -> Callable[[Body], Group]:
    """Make a function a group. Blender's menus leave out a name that starts with a dot."""
    return lambda body: Group(name, inputs, outputs, body)
