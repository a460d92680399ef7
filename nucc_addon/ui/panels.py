"""The sidebar's panel, and the menu entries through which F3 finds the operators."""

from typing import Any, NamedTuple

import bpy

from ..eligibility import chosen_objects, live_settings
from ..kinds import point_count
from ..live.memory import failure_of, notes_of
from ..modifier.stack import nucc_modifier
from .layout import (
    draw_main_settings,
    draw_options,
    draw_text,
    shown_result,
    shown_settings,
)
from .summary import summarize

MENUS = (
    "VIEW3D_MT_object",
    "VIEW3D_MT_edit_mesh",
    "VIEW3D_MT_edit_curve",
    "VIEW3D_MT_edit_curves",
    "VIEW3D_MT_edit_greasepencil",
)


class _WayIn(NamedTuple):
    operator: str
    label: str
    icon: Any
    use: str


_WAYS_IN = (
    _WayIn("object.nucc_modifier_add", "Add Modifier", "MODIFIER", "For animation and export"),
    _WayIn("object.nucc_live_add", "Add Live Result", "LINKED", "Any method, with a cage to edit"),
    _WayIn("object.nucc_refine", "Refine", "MOD_SMOOTH", "Changes the points for good"),
)


class _InSidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "NUCC"


class NUCC_PT_main(_InSidebar):
    """Shows a live result's settings if it or its cage is active, and Refine's otherwise."""

    bl_label = "NUCC"

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        self.layout.operator_menu_enum("object.nucc_preset", "preset", text="Presets")

    def draw(self, context: bpy.types.Context) -> None:
        if result := shown_result(context):
            _draw_live(self.layout, context, result)
        else:
            _draw_ways_in(self.layout, context)


class NUCC_PT_options(_InSidebar):
    """The settings that most jobs leave alone."""

    bl_label = "Options"
    bl_parent_id = "NUCC_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        draw_options(self.layout, context, shown_settings(context))


class NUCC_MT_operators(bpy.types.Menu):
    """Smooth without shrinking"""

    bl_label = "NUCC"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"  # So that they use the sidebar's settings.
        for way in _WAYS_IN:
            self.layout.operator(way.operator, text=way.label, icon=way.icon)
        self.layout.separator()
        self.layout.operator("object.nucc_select_cage", text="Select Cage")
        self.layout.operator("object.nucc_live_apply", text="Apply Live Result")
        self.layout.operator("object.nucc_live_remove", text="Remove Live Result")


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Blender's own menus."""
    menu.layout.separator()
    menu.layout.menu("NUCC_MT_operators", icon="MOD_SMOOTH")


def _draw_ways_in(layout: Any, context: bpy.types.Context) -> None:
    settings = context.scene.nucc
    draw_main_settings(layout, context, settings)
    for way in _WAYS_IN:
        layout.separator(factor=0.3)
        column = layout.column(align=True)
        column.operator(way.operator, text=way.label, icon=way.icon)
        draw_text(column, context, way.use)
    draw_text(layout, context, *summarize(chosen_objects(context), settings.levels, settings.weld))
    if context.object and nucc_modifier(context.object):
        text = "See the Modifiers tab. Refine or a live result would smooth it twice."
        draw_text(layout.box(), context, text)


def _draw_live(layout: Any, context: bpy.types.Context, result: bpy.types.Object) -> None:
    settings = live_settings(result)
    layout.label(text=f"Live Result: {point_count(result):,} points", icon="LINKED")
    if failure_of(result):
        draw_text(layout, context, settings.message, alert=True)
    draw_main_settings(layout, context, settings)
    layout.separator(factor=0.5)
    column = layout.column(align=True)
    column.prop(settings, "source", text="")
    row = column.row(align=True)
    row.operator("object.nucc_select_cage", text="Select Cage")
    if settings.source:
        row.prop(settings.source, "show_in_front", text="Cage In Front", toggle=True)
    layout.prop(settings, "paused", toggle=True, icon="PAUSE")
    if settings.source and _is_cycles_preview(context):
        draw_text(layout, context, "Cycles' preview draws the cage:")
        layout.prop(settings.source, "hide_viewport", text="Hide Cage")
    if not context.scene.render.use_lock_interface:
        draw_text(layout, context, "Rendering may crash without this:", alert=True)
        layout.prop(context.scene.render, "use_lock_interface")
    row = layout.row(align=True)
    row.operator("object.nucc_live_apply", text="Apply", icon="CHECKMARK")
    row.operator("object.nucc_live_remove", text="Remove", icon="X")
    if context.mode != "OBJECT":
        draw_text(layout, context, "Apply or remove in Object Mode")
    if notes := notes_of(result):
        box = layout.box()
        for note in notes:
            draw_text(box, context, note)


def _is_cycles_preview(context: Any) -> bool:
    return bool(context.engine == "CYCLES" and context.space_data.shading.type == "RENDERED")


CLASSES = (NUCC_PT_main, NUCC_PT_options, NUCC_MT_operators)
