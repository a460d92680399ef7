"""Keep Original: copies that the user can find in the Outliner, but that take part in nothing.

Scene Collection
└─ NUCC Originals           excluded, so out of physics, renders and most exports
   └─ glTF_not_exported     glTF exports excluded collections too, but none of this name
      └─ Cube Original
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy

from ..kinds import kind_of
from .transaction import Transaction

_COLLECTIONS = ("NUCC Originals", "glTF_not_exported")


@contextmanager
def originals_collection() -> Iterator[bpy.types.Collection]:
    """The scene's collection for originals. If none is added, the file is left as it was."""
    with Transaction() as transaction:
        parent: Any = bpy.context.scene.collection
        for name in _COLLECTIONS:
            # The pair asks for a local collection, not a library's.
            collection = bpy.data.collections.get((name, None))
            collection = collection or transaction.own(bpy.data.collections.new(name))
            if collection not in parent.children[:]:
                parent.children.link(collection)
                transaction.on_failure(parent.children.unlink, collection)
            transaction.set(collection, "hide_render", True)
            parent = collection
        count = len(parent.objects)
        yield parent
        if len(parent.objects) == count:
            transaction.take_back()
            return
    # The glTF importer makes a collection of that name too, and puts it elsewhere.
    for layer in (layer for scene in bpy.data.scenes for layer in scene.view_layers):
        _exclude(layer.layer_collection)


def add_originals(
    objects: Sequence[bpy.types.Object], collection: bpy.types.Collection, transaction: Transaction
) -> None:
    """Put a copy of each of the objects, which share their data, in the collection."""
    data = transaction.own(kind_of(objects[0]).copy(objects[0].data))
    data.name = f"{objects[0].data.name} Original"
    for obj in objects:
        original = transaction.own(obj.copy())
        original.name, original.data = f"{obj.name} Original", data
        # A view layer that is added later excludes nothing.
        original.hide_render = original.hide_viewport = True
        if obj.rigid_body or obj.rigid_body_constraint:
            # Blender has put the copy into the rigid body world's collections.
            for world_collection in original.users_collection:
                world_collection.objects.unlink(original)
        collection.objects.link(original)


def _exclude(branch: bpy.types.LayerCollection) -> None:
    for child in branch.children:
        if child.name in _COLLECTIONS:
            child.exclude = True
        else:
            _exclude(child)
