"""Enabling and disabling the add-on."""

import bpy
from bpy.props import PointerProperty

from .live import handlers as live
from .live import properties as live_properties
from .preferences import NUCC_Preferences
from .properties import NUCC_SceneSettings
from .ui import live_operators, panels, presets, refine_operator, summary

_CLASSES = (
    NUCC_Preferences,
    NUCC_SceneSettings,
    *live_properties.CLASSES,
    refine_operator.OBJECT_OT_nucc_refine,
    *live_operators.CLASSES,
    presets.OBJECT_OT_nucc_preset,
    *panels.CLASSES,
)
_POINTERS = (
    (bpy.types.Scene, "nucc", NUCC_SceneSettings),
    (bpy.types.Object, "nucc", live_properties.NUCC_LiveSettings),
    (bpy.types.Object, "nucc_cage", live_properties.NUCC_CageLook),
)
_MENUS = [getattr(bpy.types, name) for name in panels.MENUS if hasattr(bpy.types, name)]
_HANDLERS = (*live.HANDLERS, *summary.HANDLERS)


def register() -> None:
    """Add all to Blender."""
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, name, group in _POINTERS:
        setattr(owner, name, PointerProperty(type=group))
    for menu in _MENUS:
        menu.append(panels.draw_menu_entry)
    for handlers, handler in _HANDLERS:
        handlers.append(handler)
    live.start()


def unregister() -> None:
    """Take all out again. What is stored in the file stays."""
    live.stop()
    for handlers, handler in _HANDLERS:
        if handler in handlers:
            handlers.remove(handler)
    for menu in _MENUS:
        menu.remove(panels.draw_menu_entry)
    for owner, name, _ in _POINTERS:
        delattr(owner, name)
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
