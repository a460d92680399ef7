"""Writing a result to a copy of an object's data, and putting that copy in its place."""

from collections.abc import Sequence
from typing import Any

import bpy

from ..geometry import Geometry
from ..kinds import kind_of
from .transaction import Transaction, remove

# What `ID.copy` leaves out, besides the asset data.
_NOT_COPIED = ("use_fake_user", "use_extra_user", "is_runtime_data")


class Swaps:
    """Each search for references, and each removal, visits the whole file. These share one."""

    def __init__(self) -> None:
        self._replaced: list[tuple[Any, Any]] = []
        self._writers: dict[str, bpy.types.Object] = {}

    def swap(
        self,
        objects: Sequence[bpy.types.Object],
        parts: list[Geometry[Any]],
        are_all_users: bool,
        transaction: Transaction,
    ) -> None:
        """Give the objects a copy of their data, with this geometry.

        If no other object has that data, `finish` will put the copy in its place.
        """
        old, kind = objects[0].data, kind_of(objects[0])
        writer = self._writer_of(kind.copy(old))
        try:
            kind.write(writer, parts)
        finally:
            transaction.on_failure(self._discard, new := writer.data)
        for obj in objects:
            transaction.set(obj, "data", new)
        if not are_all_users:
            return
        if old.asset_data:
            new.asset_mark()
            new.asset_data = old.asset_data
        for old_block, new_block in _with_keys(old, new):
            for name in _NOT_COPIED:
                setattr(new_block, name, getattr(old_block, name))
        self._replaced.append((old, new))
        transaction.on_failure(self._replaced.pop)

    def finish(self) -> None:
        """Give new data the references and names of the old, and remove that, for good."""
        pairs = [pair for old, new in self._replaced for pair in _with_keys(old, new)]
        old_blocks, names = [old for old, _ in pairs], [old.name for old, _ in pairs]
        users = bpy.data.user_map(subset=old_blocks) if pairs else {}
        for old, new in self._replaced:
            keys: Any = getattr(old, "shape_keys", None)
            if keys and users[keys] - {old, keys}:
                keys.user_remap(new.shape_keys)
                # That gave the new keys to the old data too, which would take them along with it.
                self._writer_of(old).shape_key_clear()
            if users[old] - {old, keys}:
                old.user_remap(new)
        remove(*self._writers.values(), *old_blocks)
        for (_, new), name in zip(pairs, names, strict=True):
            new.name = name

    def _discard(self, data: Any) -> None:
        remove(data, *self._writers.values())
        self._writers.clear()

    def _writer_of(self, data: Any) -> bpy.types.Object:
        """A temporary object: shape keys and vertex groups can only be changed through one."""
        if data.id_type not in self._writers:
            self._writers[data.id_type] = bpy.data.objects.new("NUCC", data)
        writer = self._writers[data.id_type]
        writer.data = data
        return writer


def _with_keys(old: Any, new: Any) -> list[tuple[Any, Any]]:
    """The old data and its shape keys, each with its successor."""
    keys = getattr(old, "shape_keys", None)
    return [(old, new), (keys, new.shape_keys)] if keys else [(old, new)]
