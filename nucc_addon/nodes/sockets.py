"""Arithmetic on node sockets: ``a * b + c`` adds two nodes to the tree that is being built."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

Value: TypeAlias = "Socket | float | tuple[float, float, float]"

# Large enough to read with a whole group in view.
_HEADING_SIZE = 36

_TREE: ContextVar[Any] = ContextVar("tree")
_FRAME: ContextVar[Any] = ContextVar("frame", default=None)
_FRAME_INPUTS: ContextVar[dict[Any, Any]] = ContextVar("inputs")


class Socket:
    """A node's output. ``&``, ``|`` and ``~`` stand for and, or and not."""

    def __init__(self, output: Any) -> None:
        self.output = output

    def __getitem__(self, name: str) -> "Socket":
        """The same node's output of that name."""
        return output(self.output.node, name)

    def __bool__(self) -> bool:
        raise TypeError("a socket has no value while its tree is built; use switch, &, | or ~")

    def __add__(self, other: Value) -> "Socket":
        return calculate("ADD", self, other)

    def __radd__(self, other: Value) -> "Socket":
        return calculate("ADD", other, self)

    def __sub__(self, other: Value) -> "Socket":
        return calculate("SUBTRACT", self, other)

    def __rsub__(self, other: Value) -> "Socket":
        return calculate("SUBTRACT", other, self)

    def __mul__(self, other: Value) -> "Socket":
        if (data_type(self) == "VECTOR") == (data_type(other) == "VECTOR"):
            return calculate("MULTIPLY", self, other)
        vector, scale = (self, other) if data_type(self) == "VECTOR" else (other, self)
        return calculate("SCALE", vector, scale)

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> "Socket":
        """In Blender, a division by 0 gives 0."""
        return calculate("DIVIDE", self, other)

    def __rtruediv__(self, other: Value) -> "Socket":
        return calculate("DIVIDE", other, self)

    def __mod__(self, other: Value) -> "Socket":
        return calculate("FLOORED_MODULO", self, other)

    def __floordiv__(self, other: Value) -> "Socket":
        return calculate("FLOOR", self / other)

    def __pow__(self, other: Value) -> "Socket":
        return calculate("POWER", self, other)

    def __rpow__(self, other: Value) -> "Socket":
        return calculate("POWER", other, self)

    def __neg__(self) -> "Socket":
        return self * -1

    def __abs__(self) -> "Socket":
        return calculate("ABSOLUTE", self)

    def __lt__(self, other: Value) -> "Socket":
        return _compare("LESS_THAN", self, other)

    def __le__(self, other: Value) -> "Socket":
        return _compare("LESS_EQUAL", self, other)

    def __gt__(self, other: Value) -> "Socket":
        return _compare("GREATER_THAN", self, other)

    def __ge__(self, other: Value) -> "Socket":
        return _compare("GREATER_EQUAL", self, other)

    def equals(self, other: Value) -> "Socket":
        """Whether two whole numbers are the same."""
        return node("FunctionNodeCompare", self, other, data_type="INT", operation="EQUAL")

    def __and__(self, other: Value) -> "Socket":
        return node("FunctionNodeBooleanMath", self, other, operation="AND")

    def __or__(self, other: Value) -> "Socket":
        return node("FunctionNodeBooleanMath", self, other, operation="OR")

    def __invert__(self) -> "Socket":
        return node("FunctionNodeBooleanMath", self, operation="NOT")


def node(kind: str, *operands: Any, **options: Any) -> Socket:
    """The first output of a new node. Options in lower case are properties, the others inputs."""
    properties = {name: options.pop(name) for name in list(options) if name.islower()}
    return output(feed(bare_node(kind, **properties), *operands, **options))


def bare_node(kind: str, **properties: Any) -> Any:
    """Blender's own new node, with nothing linked."""
    made = _TREE.get().nodes.new(kind)
    for name, value in (properties | {"parent": _FRAME.get()}).items():
        if getattr(made, name) != value:  # After each change, Blender goes over the whole tree.
            setattr(made, name, value)
    return made


def feed(made: Any, *operands: Any, **named: Any) -> Any:
    """Link or set a node's inputs. Only its geometry, or a formula's operands, go without names."""
    inputs = _shown(made.inputs)
    by_name = {socket.name: socket for socket in reversed(inputs)}
    targets = inputs[: len(operands)] + [by_name[name.replace("_", " ")] for name in named]
    for target, value in zip(targets, (*operands, *named.values()), strict=True):
        if isinstance(value, Socket):
            _TREE.get().links.new(_as_seen_in(made.parent, value.output), target)
        elif target.type == "VECTOR" and not isinstance(value, tuple):
            target.default_value = (value,) * 3
        else:
            target.default_value = value
    return made


def output(made: Any, name: str = "") -> Socket:
    """A node's output of that name, or its first."""
    outputs = {socket.name: socket for socket in _shown(made.outputs)}
    return Socket(outputs[name or next(iter(outputs))])


def calculate(operation: str, *values: Value) -> Socket:
    """A Math node, or a Vector Math node if there is a vector among the values."""
    is_vector = any(data_type(value) == "VECTOR" for value in values)
    kind = "ShaderNodeVectorMath" if is_vector else "ShaderNodeMath"
    return node(kind, *values, operation=operation)


def title(name: str) -> str:
    """A Python name as a socket's."""
    return name.replace("_", " ").title()


def data_type(value: Value) -> str:
    """Blender's word for the type of a socket or a constant."""
    if isinstance(value, Socket):
        return "FLOAT" if value.output.type == "VALUE" else str(value.output.type)
    return {bool: "BOOLEAN", int: "INT", float: "FLOAT", tuple: "VECTOR"}[type(value)]


@contextmanager
def building(tree: Any) -> Iterator[None]:
    """Send new nodes to this tree."""
    with _set(_TREE, tree), _set(_FRAME, None), _set(_FRAME_INPUTS, {}):
        yield


@contextmanager
def frame(label: str) -> Iterator[None]:
    """Put new nodes in a frame with this heading."""
    with _set(_FRAME, bare_node("NodeFrame", label=label, label_size=_HEADING_SIZE)):
        yield


@contextmanager
def _set(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _as_seen_in(frame: Any, output: Any) -> Any:
    """Each frame has a Group Input of its own, in place of links across the whole tree."""
    if frame is None or output.node.type != "GROUP_INPUT":
        return output
    if frame not in (inputs := _FRAME_INPUTS.get()):
        inputs[frame] = _TREE.get().nodes.new("NodeGroupInput")
        inputs[frame].parent = frame
    return inputs[frame].outputs[output.name]


def _compare(operation: str, left: Value, right: Value) -> Socket:
    return node("FunctionNodeCompare", left, right, operation=operation)


def _shown(sockets: Any) -> list[Any]:
    # Some nodes keep the sockets of their other modes, disabled, under the same names.
    return [socket for socket in sockets if socket.enabled]
