"""One copy of each group in a file, and never a change to a group that is already there.

A group is stamped with its name, its version and a fingerprint of what it computes. It is used
again only while all three hold. Otherwise a new one is built beside it, so a saved scene keeps its
look, and an artist's edits neither get lost nor spread to other objects.
"""

import hashlib
from collections.abc import Callable, Iterator
from typing import Any

import bpy

from ..nodes.groups import Group

VERSION = 1
"""Raise it with any change to what a group computes."""

_NAME, _VERSION, _FINGERPRINT = "nucc_group", "nucc_version", "nucc_fingerprint"
# The settings of our nodes that change their result. Place, colour and label do not.
_NODE_SETTINGS = (
    "mute",
    "operation",
    "data_type",
    "input_type",
    "domain",
    "component",
    "spline_type",
    "use_clamp",
    "clamp_factor",
    "clamp_result",
    "clamp",
)


class _StampedGroup(Group):
    def tree(self) -> Any:
        """The file's own current copy of the group, which is built if there is none."""
        for tree in bpy.data.node_groups:
            if not tree.library and stamped_name(tree) == self.name and is_current(tree):
                return tree
        tree = super().tree()
        tree[_NAME], tree[_VERSION], tree[_FINGERPRINT] = self.name, VERSION, fingerprint(tree)
        return tree


def group(name: str, **outputs: Any) -> Callable[[Callable[..., Any]], Group]:
    """Make a function one of our groups, with outputs of these names and types."""
    return lambda body: _StampedGroup(name, outputs, body)


def stamped_name(tree: Any) -> str:
    """Which of our groups this is or was, however it has been renamed; nothing if none."""
    return str(tree.get(_NAME, "")) if tree else ""


def is_current(tree: Any) -> bool:
    """Whether the group is of this version, and as it was built."""
    return bool(tree.get(_VERSION) == VERSION and tree.get(_FINGERPRINT) == fingerprint(tree))


def fingerprint(tree: Any) -> str:
    """A digest of the group's nodes, links and values, and of the groups inside it."""
    return hashlib.sha256(repr(sorted(map(repr, _facts(tree)))).encode()).hexdigest()[:16]


def _facts(tree: Any) -> Iterator[object]:
    """What a later Blender changes on opening a file is left out, as far as it can be."""
    yield bool(tree.animation_data)
    for item in tree.interface.items_tree:
        yield item.name, _value(item)
    for link in tree.links:
        yield _address(link.from_socket), _address(link.to_socket), link.is_muted
    for each in tree.nodes:
        if each.type != "FRAME":
            yield each.name, [getattr(each, name, None) for name in _NODE_SETTINGS]
        # Blender's new inputs are menus, or start at 1 or True.
        typed_in = (s for s in each.inputs if s.enabled and not s.is_linked and s.type != "MENU")
        yield from ((_address(s), _value(s)) for s in typed_in if _value(s) not in (None, 1))
    for inner in {each.node_tree for each in tree.nodes if each.type == "GROUP"} - {None}:
        users = [each.name for each in tree.nodes if getattr(each, "node_tree", None) == inner]
        yield sorted(users), fingerprint(inner)


def _address(socket: Any) -> tuple[str, str]:
    # Blender 5 merged the Compare node's A and A_INT.
    return socket.node.name, socket.identifier.removesuffix("_INT")


def _value(socket: Any) -> object:
    value: Any = getattr(socket, "default_value", None)
    return value if isinstance(value, str | float | int | None) else list(value)
