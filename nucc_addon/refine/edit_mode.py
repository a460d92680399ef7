"""Stepping out of Edit Mode for a moment. In it, an object's data is stale and cannot be set."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy

from ...nucc_core import InputError


@contextmanager
def object_mode(objects: Sequence[bpy.types.Object]) -> Iterator[None]:
    """Be in Object Mode if one of the objects needs it, and then go back to the mode before."""
    layer = bpy.context.view_layer
    if not any(obj.mode != "OBJECT" or getattr(obj.data, "is_editmode", False) for obj in objects):
        yield
        return
    active = layer.objects.active
    if active is None or active.mode == "OBJECT":
        raise InputError(f"{objects[0].name}: it is being edited elsewhere; leave that mode first")
    mode = active.mode
    in_mode = {obj for obj in layer.objects if obj.mode == mode}
    selected = set(layer.objects.selected)
    _set_mode(active, "OBJECT")
    try:
        yield
    finally:
        # Blender takes the selected objects into a mode, and those may not be the ones that were.
        for obj in selected ^ in_mode:
            obj.select_set(obj in in_mode)
        _set_mode(active, mode)
        for obj in selected ^ in_mode:
            obj.select_set(obj in selected)


def _set_mode(active: bpy.types.Object, mode: Any) -> None:
    with bpy.context.temp_override(active_object=active, object=active):
        bpy.ops.object.mode_set(mode=mode)
