"""Writing a result to a copy of an object's data, and putting that copy in its place."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import bpy

from ..geometry import Geometry
from ..kinds import Kind
from .transaction import Transaction, remove


def written_copy(data: Any, kind: Kind, parts: list[Geometry[Any]]) -> Any:
    """A copy of the data, with all its settings and this geometry."""
    # Shape keys and vertex groups can only be made through an object.
    holder = bpy.data.objects.new("NUCC", data.copy())
    try:
        kind.write(holder, parts)
    except BaseException:
        remove(holder, holder.data)
        raise
    copy = holder.data
    remove(holder)
    return copy


def add_original(obj: bpy.types.Object, data: Any, transaction: Transaction) -> None:
    """Leave a hidden copy of the object beside it, with this unrefined data."""
    original = transaction.own(obj.copy())
    original.name, original.data = f"{obj.name} Original", data
    for collection in obj.users_collection:
        collection.objects.link(original)
    hide(original)


def hide(obj: bpy.types.Object) -> None:
    """Hide an object from renders, and close its eye in the Outliner."""
    obj.hide_render = True
    for layer in (layer for scene in obj.users_scene for layer in scene.view_layers):
        # A layer's list of objects lags behind new links, so trying is the only way to ask.
        with suppress(RuntimeError):
            obj.hide_set(True, view_layer=layer)
            obj.select_set(False, view_layer=layer)


def swap_data(objects: Sequence[bpy.types.Object], new: Any, transaction: Transaction) -> None:
    """Give the objects the new data. If nothing else uses the old, the new takes its place.

    That cannot be taken back, so this is a transaction's last step.
    """
    old = objects[0].data
    is_replaced = old.users - old.use_fake_user <= len(objects)
    for obj in objects:
        transaction.set(obj, "data", new)
    if not is_replaced:
        return
    if old.asset_data:
        new.asset_mark()
        new.asset_data = old.asset_data
    new.use_fake_user = old.use_fake_user
    names = [(new, old.name)]
    if keys := getattr(old, "shape_keys", None):
        _retarget_drivers(keys, new.shape_keys, transaction)
        names.append((new.shape_keys, keys.name))
    old.user_remap(new)
    remove(old)
    for block, name in names:
        block.name = name


def _retarget_drivers(old_keys: Any, new_keys: Any, transaction: Transaction) -> None:
    """Not `user_remap`: that would hand the new keys to the old data, to be removed with it."""
    for user in bpy.data.user_map(subset=[old_keys])[old_keys]:
        for block in (user, getattr(user, "node_tree", None)):
            animation = getattr(block, "animation_data", None)
            variables = [v for d in getattr(animation, "drivers", ()) for v in d.driver.variables]
            for target in (target for variable in variables for target in variable.targets):
                if target.id == old_keys:
                    transaction.set(target, "id", new_keys)
