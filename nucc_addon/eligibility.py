"""Which objects a command may work on, and why not: cheap enough for a button to ask."""

from typing import Any

import bpy

from .kinds import why_unsupported


def why_not_editable(obj: bpy.types.Object) -> str:
    """Why the object's data cannot be replaced, or nothing."""
    if reason := why_unsupported(obj):
        return reason
    if any(block.library or block.override_library for block in (obj, obj.data)):
        return "it is linked from a library; make it local first (Object > Relations)"
    if cage_of(obj):
        return "it is a live result; change its settings, or apply it first"
    return ""


def live_settings(obj: Any) -> Any:
    """An object's `NUCC_LiveSettings`, which Blender's type stubs cannot know of."""
    return obj.nucc


def is_live(obj: bpy.types.Object) -> bool:
    """Whether the object is a live result, even one whose cage is gone."""
    # Asking first keeps Blender from storing empty settings on every object that is looked at.
    has_settings = hasattr(type(obj), "nucc") and obj.is_property_set("nucc")
    return bool(has_settings and live_settings(obj).version)


def cage_of(obj: bpy.types.Object) -> bpy.types.Object | None:
    """The cage of a live result."""
    return live_settings(obj).source if is_live(obj) else None


def chosen_objects(context: bpy.types.Context) -> list[bpy.types.Object]:
    """What Refine works on: the objects in Edit Mode, selected or not; else the selected ones."""
    active = context.view_layer.objects.active
    if active and active.mode == "EDIT":
        return list(context.objects_in_mode)
    return list(context.selected_objects)


def why_none(objects: list[bpy.types.Object]) -> str:
    """Why none of these objects can be refined, or nothing if one can."""
    if not objects:
        return "Select a mesh or a curve"
    if any(not why_not_editable(obj) for obj in objects):
        return ""
    return f"{objects[0].name}: {why_not_editable(objects[0])}"
