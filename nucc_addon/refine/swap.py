"""Writing a result to a copy of an object's data, and putting that copy in its place."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import bpy

from ..geometry import Geometry
from ..kinds import kind_of
from .transaction import Transaction, remove

# What `ID.copy` leaves out, besides the asset data.
_NOT_COPIED = ("use_fake_user", "use_extra_user", "is_runtime_data")


class Swap(NamedTuple):
    """Data that objects have exchanged for a refined copy."""

    old: Any
    new: Any
    writer: bpy.types.Object
    """A temporary object: shape keys and vertex groups can only be changed through one."""
    is_whole: bool
    """Whether no object is left with the old data, so that the new is to take its place."""


def swap_data(
    objects: Sequence[bpy.types.Object],
    parts: list[Geometry[Any]],
    is_whole: bool,
    transaction: Transaction,
) -> Swap:
    """Give the objects a copy of their data, with this geometry. `finish_swaps` must follow."""
    old, kind = objects[0].data, kind_of(objects[0])
    writer = bpy.data.objects.new("NUCC", kind.copy(old))
    transaction.on_failure(lambda: remove(writer, writer.data))
    kind.write(writer, parts)
    new = writer.data
    if is_whole:
        if old.asset_data:
            new.asset_mark()
            new.asset_data = old.asset_data
        for old_block, new_block in _pairs(old, new):
            for name in _NOT_COPIED:
                setattr(new_block, name, getattr(old_block, name))
    for obj in objects:
        transaction.set(obj, "data", new)
    return Swap(old, new, writer, is_whole)


def finish_swaps(swaps: Sequence[Swap]) -> None:
    """Give new data the references and names of the old, and remove that. There is no way back.

    Each search and each removal visits the whole file, so one of each serves all the swaps.
    """
    if not swaps:
        return
    whole = [swap for swap in swaps if swap.is_whole]
    pairs = [pair for swap in whole for pair in _pairs(swap.old, swap.new)]
    names = [old.name for old, _ in pairs]
    users = bpy.data.user_map(subset=[old for old, _ in pairs]) if pairs else {}
    for old, new, writer, _ in whole:
        keys = _keys(old)
        if keys and users[keys] - {old, keys}:
            keys.user_remap(new.shape_keys)
            # That gave the new keys to the old data too, which would take them along as it goes.
            writer.data = old
            writer.shape_key_clear()
        if users[old] - {old, keys}:
            old.user_remap(new)
    remove(*(swap.writer for swap in swaps), *(old for old, _ in pairs))
    for (_, new), name in zip(pairs, names, strict=True):
        new.name = name


def _pairs(old: Any, new: Any) -> list[tuple[Any, Any]]:
    """Each old data-block with its successor."""
    return [(old, new), (_keys(old), _keys(new))] if _keys(old) else [(old, new)]


def _keys(data: Any) -> Any:
    return getattr(data, "shape_keys", None)
