"""Ready settings for the common jobs."""

import math
from typing import Any, NamedTuple

import bpy
from bpy.props import EnumProperty

from ..modifier.control import why_lacking
from ..modifier.stack import nucc_modifier
from ..properties import NUCC_SceneSettings, core_values
from .layout import shown_result
from .messages import report

# What a preset sets. The other settings are about the model and its size, so they stay.
_LOOK = (
    *("method", "epsilon", "spacing", "roundness", "corner_angle"),
    *("keep_size", "keep_caps", "heights_only"),
)


class _Preset(NamedTuple):
    label: str
    tooltip: str
    changes: dict[str, object]
    """From the sidebar's defaults."""


_PRESETS = {
    "DEFAULT": _Preset("Default", "Let Auto pick the method, and ease off at sharp bends", {}),
    "HUG": _Preset("Hug the Points", "Pass as close to the points as possible", {"epsilon": 0.0}),
    "SOFT": _Preset("Soft like Chaikin", "Cut well inside every corner", {"epsilon": 100.0}),
    "HARD": _Preset(
        "Keep Hard Corners",
        "Keep bends and folds of more than 50° sharp, and round the rest",
        {"corner_angle": math.radians(50)},  # A hexagon turns by 60°, and an octagon by 45°.
    ),
    "SIZE": _Preset(
        "Keep Size", "Keep the area or volume of each closed shape", {"keep_size": True}
    ),
    "TERRAIN": _Preset(
        "Terrain Grid",
        "Pass through every height of a grid, with flat plateaus and no overhang at cliffs",
        {"method": "THROUGH"},
    ),
    "HEIGHT_FIELD": _Preset(
        "As in the Paper",
        "Smooth evenly sampled data one axis at a time; it can overshoot at steps",
        {"method": "AXES", "spacing": "UNIFORM", "epsilon": 0.0},
    ),
}


class OBJECT_OT_nucc_preset(bpy.types.Operator):
    """Choose ready settings for a common job"""

    bl_idname = "object.nucc_preset"
    bl_label = "NUCC Preset"
    bl_options = {"UNDO", "INTERNAL"}

    preset: EnumProperty(
        name="Preset", items=[(key, each.label, each.tooltip) for key, each in _PRESETS.items()]
    )

    def execute(self, context: bpy.types.Context) -> set[Any]:
        owner: Any = shown_result(context) or context.scene
        settings, changes = owner.nucc, _PRESETS[self.preset].changes
        declared: Any = NUCC_SceneSettings.bl_rna.properties
        for name in _LOOK:
            setattr(settings, name, changes.get(name, declared[name].default))
        obj = context.view_layer.objects.active
        if obj and nucc_modifier(obj):
            asked = {name: core_values(settings)[name] for name in changes}
            if reason := why_lacking(obj, asked):
                report(self, "WARNING", f"{obj.name}: {reason}")
        return {"FINISHED"}
