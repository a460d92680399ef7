"""Enabling and disabling the add-on."""

from typing import Any

import bpy
from bpy.props import PointerProperty

from .edit import operators as edit_operators
from .live import handlers as live
from .live import properties as live_properties
from .modifier.halves import mend_ties
from .preferences import NUCC_Preferences
from .properties import NUCC_SceneSettings
from .ui import (
    live_operators,
    modifier_operator,
    panels,
    presets,
    refine_operator,
    remembered,
    summary,
)

_CLASSES = (
    NUCC_Preferences,
    NUCC_SceneSettings,
    *live_properties.CLASSES,
    refine_operator.OBJECT_OT_nucc_refine,
    *modifier_operator.CLASSES,
    *live_operators.CLASSES,
    *edit_operators.CLASSES,
    presets.OBJECT_OT_nucc_preset,
    *panels.CLASSES,
)
_POINTERS = (
    (bpy.types.Scene, "nucc", NUCC_SceneSettings),
    (bpy.types.Object, "nucc", live_properties.NUCC_LiveSettings),
    (bpy.types.Object, "nucc_cage", live_properties.NUCC_CageLook),
)
_MENU_ENTRIES = [
    (getattr(bpy.types, name), owner.draw_menu_entry)
    for owner in (panels, modifier_operator, edit_operators)
    for name in owner.MENUS
    if hasattr(bpy.types, name)
]
_HANDLERS: tuple[tuple[Any, Any], ...] = (
    *live.HANDLERS,
    *summary.HANDLERS,
    *remembered.HANDLERS,
    (bpy.app.handlers.depsgraph_update_post, mend_ties),
)


def register() -> None:
    """Add all to Blender."""
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, name, group in _POINTERS:
        setattr(owner, name, PointerProperty(type=group))
    for menu, entry in _MENU_ENTRIES:
        menu.append(entry)
    for handlers, handler in _HANDLERS:
        handlers.append(handler)
    live.start()


def unregister() -> None:
    """Take all out again. What is stored in the file stays."""
    live.stop()
    for handlers, handler in _HANDLERS:
        if handler in handlers:
            handlers.remove(handler)
    for menu, entry in _MENU_ENTRIES:
        menu.remove(entry)
    for owner, name, _ in _POINTERS:
        delattr(owner, name)
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
