"""A digest of what a node group computes, which stays the same in whichever Blender opens it.

Saved groups carry their digest, so a change to the facts here makes them all count as edited.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

# The settings of nodes that change their result. Place, colour and label do not.
_SETTINGS = (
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
_KNOWN: ContextVar[dict[int, str]] = ContextVar("known")


@contextmanager
def each_read_once() -> Iterator[dict[int, str]]:
    """Remember fingerprints, for work on many objects during which no finished group is edited."""
    token = _KNOWN.set(_KNOWN.get({}))
    try:
        yield _KNOWN.get()
    finally:
        _KNOWN.reset(token)


def fingerprint(tree: Any) -> str:
    """A digest of the group's nodes, links and values, and of the groups inside it."""
    with each_read_once() as known:
        if tree.session_uid not in known:
            facts = repr(sorted(map(repr, _facts(tree))))
            known[tree.session_uid] = hashlib.sha256(facts.encode()).hexdigest()[:16]
        return known[tree.session_uid]


def _facts(tree: Any) -> Iterator[object]:
    yield bool(tree.animation_data)
    for item in tree.interface.items_tree:
        yield item.name, _value(item)
    added = _added_by_blender(tree)
    for link in tree.links:
        if (source := link.from_node.name) not in added:
            target = _address(link.to_node.name, link.to_socket)
            yield _address(source, link.from_socket), target, link.is_muted
    users = defaultdict(list)
    for each in tree.nodes:
        name, kind = each.name, each.type
        if kind == "FRAME" or name in added:
            continue
        yield name, [getattr(each, setting, None) for setting in _SETTINGS]
        for socket in each.inputs:
            # The inputs that a later Blender adds are menus, or start at 1 or True.
            is_typed_in = not socket.is_linked and socket.enabled and socket.type != "MENU"
            if is_typed_in and (value := _value(socket)) not in (None, 1):
                yield _address(name, socket), value
        if kind == "GROUP" and each.node_tree:
            users[each.node_tree].append(name)
    for inner, names in users.items():
        yield sorted(names), fingerprint(inner)


def _added_by_blender(tree: Any) -> set[str]:
    """The two nodes by which Blender 4.5 links an older file's radii to Curve to Mesh's Scale."""
    radius, switch = (tree.nodes.get(name) for name in ("Named Attribute", "Switch"))
    if not (radius and switch and _fed_by(radius) == {"Switch", "True"}):
        return set()
    # Back in Blender 4.2, which has no Scale, they feed nothing.
    return {radius.name, switch.name} if _fed_by(switch) <= {"Scale"} else set()


def _fed_by(node: Any) -> set[str]:
    return {link.to_socket.name for output in node.outputs for link in output.links}


def _address(node: str, socket: Any) -> tuple[str, str]:
    # Blender 5 merged the Compare node's A and A_INT.
    return node, socket.identifier.removesuffix("_INT")


def _value(socket: Any) -> object:
    value: Any = getattr(socket, "default_value", None)
    return value if isinstance(value, str | float | int | None) else list(value)
