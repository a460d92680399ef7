"""The sidebar and the redo panel hold one set of settings, which is stored in the scene.

Blender's own operators remember their settings when they are undone, and so do these.
"""

from collections.abc import Collection
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..modifier.control import muted
from ..properties import SETTING_NAMES, unstored_settings

_last_used: dict[str, Any] = {}
"""The sidebar's settings as an operator left them, until the user changes them."""


def remember(operator: bpy.types.Operator, scene: Any, skip: Collection[str] = ()) -> None:
    """Show the operator's settings in the sidebar."""
    names = (name for name in SETTING_NAMES if name not in skip and hasattr(operator, name))
    _write(scene, {name: getattr(operator, name) for name in names})
    _last_used.update(_values(scene))


def _write(scene: Any, values: dict[str, Any]) -> None:
    """None of these is the artist's change, so none reaches the active object's modifier."""
    with muted():
        for name, value in values.items():
            setattr(scene.nucc, name, value)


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
    _write(scene, {n: value for n, value in _last_used.items() if getattr(scene.nucc, n) != value})


@persistent
def _forget(*_: Any) -> None:
    _last_used.clear()


@persistent
def _keep_old_defaults(*_: Any) -> None:
    """After any update too, for a scene that was appended, or open before NUCC was enabled."""
    for scene in bpy.data.scenes:
        _write(scene, unstored_settings(scene))


HANDLERS = (
    (bpy.app.handlers.undo_pre, _forget_if_changed),
    (bpy.app.handlers.undo_post, _restore),
    (bpy.app.handlers.load_post, _forget),
    *(
        (getattr(bpy.app.handlers, name), _keep_old_defaults)
        for name in ("load_post", "depsgraph_update_post", "blend_import_post")
        if hasattr(bpy.app.handlers, name)  # The last came with Blender 4.3.
    ),
)
