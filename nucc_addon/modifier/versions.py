"""One copy of each group in a file, and never a change to a group that is already there.

A group is stamped with its name, its version and a fingerprint of what it computes. It is used
again only while all three hold. Otherwise a new one is built beside it, so a saved scene keeps its
look, and an artist's edits neither get lost nor spread to other objects.
"""

from collections.abc import Callable
from typing import Any

import bpy

from ..nodes.fingerprints import each_read_once, fingerprint
from ..nodes.groups import Group
from .stack import NAME_STAMP, stamped_name

VERSION = 3
"""Raise it with any change to what a released group computes."""

_VERSION, _FINGERPRINT = "nucc_version", "nucc_fingerprint"


class _StampedGroup(Group):
    @each_read_once()
    def tree(self) -> Any:
        """The file's own current copy of the group, which is built if there is none."""
        for tree in bpy.data.node_groups:
            if not tree.library and stamped_name(tree) == self.name and is_current(tree):
                return tree
        tree = super().tree()
        tree[NAME_STAMP], tree[_VERSION], tree[_FINGERPRINT] = self.name, VERSION, fingerprint(tree)
        return tree


def group(name: str, **outputs: Any) -> Callable[[Callable[..., Any]], Group]:
    """Make a function one of our groups, with outputs of these names and types."""
    return lambda body: _StampedGroup(name, outputs, body)


def is_current(tree: Any) -> bool:
    """Whether the group is of this version, and as it was built."""
    return tree.get(_VERSION) == VERSION and not is_edited(tree)


def is_older(tree: Any) -> bool:
    """Whether an earlier version of the add-on built the group."""
    return bool(tree.get(_VERSION, VERSION) < VERSION)


def is_edited(tree: Any) -> bool:
    """Whether the group computes anything else than when it was built. It reads every node."""
    return bool(tree.get(_FINGERPRINT) != fingerprint(tree))
