"""The sidebar and the redo panel hold one set of settings, which is stored in the scene.

Blender's own operators remember their settings when they are undone, and so do these.
"""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..properties import SETTING_NAMES, copy_settings

_last_used: dict[str, Any] = {}
"""The sidebar's settings as an operator left them, until the user changes them."""


def remember(operator: bpy.types.Operator, scene: Any) -> None:
    """Show the operator's settings in the sidebar."""
    copy_settings(operator, scene.nucc)
    _last_used.update(_values(scene))


def _values(scene: Any) -> dict[str, Any]:
    return {name: getattr(scene.nucc, name) for name in SETTING_NAMES}


@persistent
def _forget_if_changed(*_: Any) -> None:
    """A change in the sidebar is a step of its own, which undo must be able to take back."""
    if _last_used and _last_used != _values(bpy.context.scene):
        _last_used.clear()


@persistent
def _restore(*_: Any) -> None:
    scene: Any = bpy.context.scene
    for name, value in _last_used.items():
        if getattr(scene.nucc, name) != value:
            setattr(scene.nucc, name, value)


@persistent
def _forget(*_: Any) -> None:
    _last_used.clear()


HANDLERS = (
    (bpy.app.handlers.undo_pre, _forget_if_changed),
    (bpy.app.handlers.undo_post, _restore),
    (bpy.app.handlers.load_post, _forget),
)
