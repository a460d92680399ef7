"""Writing a result to a copy of an object's data, and putting that copy in its place."""

from collections import Counter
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

    def __init__(self, object_count: Counter[Any]) -> None:
        """``object_count`` is that of `Dependents`, and is counted down."""
        self._object_count = object_count
        self._replaced: list[tuple[Any, Any]] = []
        self._writers: dict[str, bpy.types.Object] = {}

    def write(
        self, objects: Sequence[Any], parts: list[Geometry[Any]], transaction: Transaction
    ) -> None:
        """`swap` the objects' data for a copy with this geometry."""
        kind = kind_of(objects[0])
        writer = self._writer_of(kind.copy(objects[0].data))
        try:
            kind.write(writer, parts)
        finally:
            transaction.on_failure(self._discard, writer.data)
        self.swap(objects, writer.data, transaction)

    def swap(self, objects: Sequence[Any], new: Any, transaction: Transaction) -> None:
        """Give the objects new data. If no other has the old, `finish` puts it in that place."""
        old, users = objects[0].data, self._object_count
        for obj in objects:
            transaction.set(obj, "data", new)
        transaction.on_failure(users.__setitem__, old, users[old])
        users[old] -= len(objects)
        if users[old]:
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
