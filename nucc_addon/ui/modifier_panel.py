"""The sidebar while the active object has the modifier. Its fields are the modifier's own."""

from typing import Any

import bpy

from ..kinds import point_count
from ..modifier import control, halves, stack
from .layout import draw_text

# With this many points, Shape falls below about 15 frames a second.
_HEAVY_HAIR = 20_000
_FASTER = "Through Points, under Options, is several times as fast on this much hair"


def draw_modifier(layout: Any, context: bpy.types.Context, obj: bpy.types.Object) -> None:
    """The amount, what is amiss, and the ways out."""
    modifier = stack.nucc_modifier(obj)
    subdivision = halves.subdivision_for(obj) if obj.type == "MESH" else None
    is_through = _is_on(modifier, control.THROUGH_POINTS)
    method = "Fair" if obj.type == "MESH" else "Through Points" if is_through else "Shape"
    layout.label(text=f"Modifier: {method}", icon="MODIFIER")
    column = layout.column(align=True)
    if subdivision:
        column.prop(subdivision, "levels", text="Viewport Levels")
        column.prop(subdivision, "render_levels", text="Render Levels")
    _draw_input(column, modifier, control.LEVELS, "Viewport Levels")
    _draw_input(column, modifier, control.RENDER_LEVELS)
    if not is_through:
        _draw_input(layout, modifier, control.INPUTS["epsilon"])
    for note in control.cautions(modifier, context.scene):
        draw_text(layout, context, note, alert=True)
    row = layout.row(align=True)
    row.operator("object.nucc_modifier_apply", text="Apply", icon="CHECKMARK")
    row.operator("object.nucc_modifier_remove", text="Remove", icon="X")
    if obj.type == "CURVE":
        draw_text(layout, context, "Apply it before an export to Alembic or USD")
    if obj.type == "CURVES" and not is_through and point_count(obj) >= _HEAVY_HAIR:
        draw_text(layout, context, _FASTER)


def draw_modifier_options(layout: Any, obj: bpy.types.Object) -> None:
    """The rest of the settings that act on this object."""
    modifier, column = stack.nucc_modifier(obj), layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    subdivision = halves.subdivision_for(obj) if obj.type == "MESH" else None
    _draw_input(column, modifier, control.THROUGH_POINTS)
    if not subdivision or subdivision.use_creases:
        for setting, name in control.INPUTS.items():
            if setting != "epsilon":
                _draw_input(column, modifier, name)
    if subdivision:
        column.prop(subdivision, "uv_smooth")


def _is_on(modifier: Any, name: str) -> bool:
    return bool(stack.has_input(modifier, name) and stack.get_input(modifier, name))


def _draw_input(layout: Any, modifier: Any, name: str, label: str = "") -> None:
    if stack.has_input(modifier, name):
        layout.prop(*stack.stored_input(modifier, name), text=label or name)
