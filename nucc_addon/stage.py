"""A scene of our own to work in.

An operator that Python calls evaluates the context's scene, and a change to the file has every NUCC
modifier there run again. Once for each object, group or frame, that would grow with their square.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

_MARK = "nucc_stage"


@contextmanager
def empty_scene() -> Iterator[bpy.types.Scene]:
    """One that lasts for this block."""
    stage = bpy.data.scenes.new("NUCC")
    stage[_MARK] = True
    try:
        yield stage
    finally:
        bpy.data.scenes.remove(stage)


def is_stage(scene: bpy.types.Scene) -> bool:
    """Whether it is such a scene, of which handlers need take no notice."""
    return bool(scene.get(_MARK))


def acting_on(obj: bpy.types.Object, stage: bpy.types.Scene) -> Any:
    """A context in which operators act on this object, and evaluate only that scene."""
    layer = stage.view_layers[0]
    return bpy.context.temp_override(
        scene=stage, view_layer=layer, object=obj, active_object=obj, edit_object=None
    )
