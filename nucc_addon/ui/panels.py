"""The sidebar's panel, and the menu entries through which F3 finds the operators."""

from typing import Any

import bpy

from ..eligibility import chosen_objects, live_settings
from .layout import (
    draw_button,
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
            _draw_one_off(self.layout, context)


class NUCC_PT_options(_InSidebar):
    """The settings that most jobs leave alone."""

    bl_label = "Options"
    bl_parent_id = "NUCC_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        draw_options(self.layout, shown_settings(context))


class NUCC_MT_operators(bpy.types.Menu):
    """Smooth without shrinking"""

    bl_label = "NUCC"

    def draw(self, context: bpy.types.Context) -> None:
        draw_button(self.layout, "object.nucc_refine", context, text="Refine")
        draw_button(self.layout, "object.nucc_live_add", context, text="Add Live Result")
        self.layout.operator("object.nucc_live_apply", text="Apply Live Result")
        self.layout.operator("object.nucc_live_remove", text="Remove Live Result")


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Blender's own menus."""
    menu.layout.separator()
    menu.layout.menu("NUCC_MT_operators", icon="MOD_SMOOTH")


def _draw_one_off(layout: Any, context: bpy.types.Context) -> None:
    settings = context.scene.nucc
    draw_main_settings(layout, settings)
    row = layout.row()
    row.scale_y = 1.4
    draw_button(row, "object.nucc_refine", context, text="Refine", icon="MOD_SMOOTH")
    draw_text(layout, context, *summarize(chosen_objects(context), settings.levels))
    draw_button(layout, "object.nucc_live_add", context, text="Add Live Result", icon="LINKED")


def _draw_live(layout: Any, context: bpy.types.Context, result: bpy.types.Object) -> None:
    settings = live_settings(result)
    draw_main_settings(layout, settings)
    layout.prop(settings, "source")
    layout.prop(settings, "paused", toggle=True, icon="PAUSE")
    if settings.message:
        draw_text(layout, context, settings.message, alert=True)
    if settings.source and not settings.source.users_scene:
        draw_text(layout, context, "The cage was deleted. Remove brings it back.")
    if not context.scene.render.use_lock_interface:
        draw_text(layout, context, "Rendering may crash without this:", alert=True)
        layout.prop(context.scene.render, "use_lock_interface")
    row = layout.row(align=True)
    row.operator("object.nucc_live_apply", text="Apply", icon="CHECKMARK")
    row.operator("object.nucc_live_remove", text="Remove", icon="X")
    if context.mode != "OBJECT":
        draw_text(layout, context, "Apply or remove in Object Mode")


CLASSES = (NUCC_PT_main, NUCC_PT_options, NUCC_MT_operators)
