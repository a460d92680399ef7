"""A Python function of sockets as a node group.

Each parameter is an input, with the parameter's name and the type of its annotation. A parameter
or an output whose type is a `NamedTuple` is a *bundle*, which has a port for each of its fields.
``Annotated[Bundle, "near_{}"]`` sets its ports' names apart from those of another.
"""

import inspect
from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias, get_args

import bpy

from .layout import arrange
from .sockets import Socket, bare_node, building, feed, output, title

# Wide enough for the names of groups and of their sockets.
_GROUP_WIDTH = 200

Geometry: TypeAlias = Annotated[Socket, "Geometry"]
Vector: TypeAlias = Annotated[Socket, "Vector"]
Float: TypeAlias = Annotated[Socket, "Float"]
Int: TypeAlias = Annotated[Socket, "Int"]
Bool: TypeAlias = Annotated[Socket, "Bool"]


class Port:
    """An input that artists see, for ``Annotated[Socket, port]``.

    The options are properties of Blender's interface socket. A ``panel`` folds it away.
    """

    def __init__(
        self, kind: str, name: str, description: str = "", panel: str = "", **options: Any
    ) -> None:
        self.kind, self.name, self.panel = kind, name, panel
        self.options = {"description": description, **options}


@dataclass(frozen=True)
class Group:
    """Calling it like its body, in the body of another group, adds a group node.

    Blender's menus leave out a group whose name starts with a dot.
    """

    name: str
    outputs: Mapping[str, Any]
    body: Callable[..., Any]

    def __call__(self, *values: Any, **named: Any) -> Any:
        """The one output, or a named tuple of several."""
        given = inspect.signature(self.body).bind(*values, **named).arguments
        used = bare_node("GeometryNodeGroup", node_tree=self.tree(), width=_GROUP_WIDTH)
        used.show_options = False
        feed(used, **_by_port(self._inputs(), given.values()))
        results = _read(used, _ports(self.outputs))
        return namedtuple("Outputs", self.outputs)(*results) if results[1:] else results[0]

    def tree(self) -> Any:
        """A new node tree. Override this to use one again."""
        inputs, outputs = self._inputs(), _ports(self.outputs)
        tree: Any = bpy.data.node_groups.new(self.name, "GeometryNodeTree")
        tree.description = (inspect.getdoc(self.body) or "").splitlines()[0].rstrip(".")
        tree.is_modifier = not self.name.startswith(".")
        for port in _flat(outputs):
            _declare(tree.interface, port, "OUTPUT")
        places = {port: _declare(tree.interface, port, "INPUT") for port in _flat(inputs)}
        with building(tree):
            results = self.body(*_read(bare_node("NodeGroupInput"), inputs))
            results = results if isinstance(results, tuple) else [results]
            feed(bare_node("NodeGroupOutput"), **_by_port(outputs, results))
        # Last, because a menu has no entries for a default until it is linked.
        for port, place in places.items():
            for name, value in port.options.items():
                setattr(tree.interface.items_tree[place], name, value)
        arrange(tree)
        return tree

    def _inputs(self) -> list[Any]:
        parameters = inspect.signature(self.body).parameters
        return _ports({name: each.annotation for name, each in parameters.items()})


def _ports(types: Mapping[str, Any], pattern: str = "{}") -> list[Any]:
    """A port, or a bundle of them, for each name and type."""
    ports = []
    for name, annotation in types.items():
        kind, note = get_args(annotation) or (annotation, "{}")
        if kind is Socket:
            ports.append(
                note if isinstance(note, Port) else Port(note, title(pattern.format(name)))
            )
        else:
            ports.append(kind(*_ports(kind.__annotations__, pattern.format(note))))
    return ports


def _flat(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from _flat(item) if hasattr(item, "_fields") else [item]


def _by_port(ports: list[Any], values: Iterable[Any]) -> dict[str, Any]:
    return {port.name: value for port, value in zip(_flat(ports), _flat(values), strict=True)}


def _read(made: Any, ports: Iterable[Any]) -> list[Any]:
    """A node's outputs, bundled as the ports are."""
    return [
        output(made, port.name) if isinstance(port, Port) else type(port)(*_read(made, port))
        for port in ports
    ]


def _declare(interface: Any, port: Port, side: str) -> int:
    """Add a socket, and give its place. Those in panels must come last."""
    panel = interface.items_tree.get(port.panel)
    if port.panel and not panel:
        panel = interface.new_panel(port.panel, default_closed=True)
    kind = f"NodeSocket{port.kind}"
    return int(interface.new_socket(port.name, in_out=side, socket_type=kind, parent=panel).index)
