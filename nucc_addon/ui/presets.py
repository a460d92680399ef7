"""Ready settings for the common jobs."""

import math
from typing import Any

import bpy
from bpy.props import EnumProperty

from ..properties import RefineProperties
from .layout import shown_settings

# Each has a label, a tooltip, and what it changes from the defaults.
_PRESETS: dict[str, tuple[str, str, dict[str, object]]] = {
    "DEFAULT": ("Default", "Stay close to the points, and ease off at sharp bends", {}),
    "HUG": ("Hug the Points", "Pass as close to the points as possible", {"epsilon": 0.0}),
    "SOFT": ("Soft like Chaikin", "Cut well inside every corner", {"epsilon": 100.0}),
    "HARD": (
        "Keep Hard Corners",
        "Keep bends and folds of more than 60° sharp, and round the rest",
        {"corner_angle": math.radians(60)},
    ),
    "SIZE": ("Keep Size", "Keep the area or volume of each closed shape", {"keep_size": True}),
    "HEIGHT_FIELD": (
        "Height Field",
        "Smooth terrain and plotted data one axis at a time, as in the paper",
        {"method": "AXES", "spacing": "UNIFORM", "epsilon": 0.0},
    ),
}


class OBJECT_OT_nucc_preset(bpy.types.Operator):
    """Choose ready settings for a common job"""

    bl_idname = "object.nucc_preset"
    bl_label = "NUCC Preset"
    bl_options = {"UNDO", "INTERNAL"}

    preset: EnumProperty(
        name="Preset", items=[(key, label, tip) for key, (label, tip, _) in _PRESETS.items()]
    )

    def execute(self, context: bpy.types.Context) -> set[Any]:
        settings, changes = shown_settings(context), _PRESETS[self.preset][2]
        for name in RefineProperties.__annotations__.keys() - {"levels"}:
            setattr(settings, name, changes.get(name, settings.bl_rna.properties[name].default))
        return {"FINISHED"}
