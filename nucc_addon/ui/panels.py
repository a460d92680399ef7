"""The sidebar's panel, and the menu entries through which F3 finds the operators."""

from typing import Any

import bpy

from ..eligibility import chosen_objects, live_settings
from ..kinds import point_count
from ..live.memory import failure_of, notes_of
from ..modifier.stack import nucc_modifier
from ..properties import core_values
from .acting import Subject, as_used, subjects_of
from .layout import draw_amount, draw_options, draw_text, shown_result
from .messages import choice_label, in_labels
from .modifier_operator import forecast
from .modifier_panel import draw_modifier, draw_modifier_options
from .summary import method_line, summarize

MENUS = (
    "VIEW3D_MT_object",
    "VIEW3D_MT_edit_mesh",
    "VIEW3D_MT_edit_curve",
    "VIEW3D_MT_edit_curves",
    "VIEW3D_MT_edit_greasepencil",
)
_ADD_MODIFIER = ("object.nucc_modifier_add", "Add Modifier", "MODIFIER")
_ADD_LIVE = ("object.nucc_live_add", "Add Live Result", "LINKED")
_REFINE = ("object.nucc_refine", "Refine", "MOD_SMOOTH")
_SUBDIVIDE = ("mesh.nucc_subdivide", "Subdivide Selection", "MESH_GRID")
_SET_FLOW = ("mesh.nucc_set_flow", "Set Flow", "SPHERECURVE")
_RELAX = ("object.nucc_relax", "Relax", "SMOOTHCURVE")


class _InSidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "NUCC"


class NUCC_PT_main(_InSidebar):
    """Shows the active object's live result or modifier, or else what can be done to it."""

    bl_label = "NUCC"

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        self.layout.operator_menu_enum("object.nucc_preset", "preset", text="Presets")

    def draw(self, context: bpy.types.Context) -> None:
        if result := shown_result(context):
            _draw_live(self.layout, context, result)
        elif obj := _modified_object(context):
            draw_modifier(self.layout, context, obj)
        else:
            _draw_wishes(self.layout, context)
            return
        if context.mode.startswith("EDIT"):
            _draw_tools(
                _block(self.layout, "Edit the cage"), context, _SUBDIVIDE, _SET_FLOW, _RELAX
            )


class NUCC_PT_options(_InSidebar):
    """The settings that most jobs leave alone."""

    bl_label = "Options"
    bl_parent_id = "NUCC_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        if result := shown_result(context):
            draw_options(self.layout, live_settings(result), _live_subjects(result))
        elif obj := _modified_object(context):
            draw_modifier_options(self.layout, obj)
        else:
            settings = context.scene.nucc
            subjects = subjects_of(chosen_objects(context), settings.method)
            draw_options(self.layout, settings, subjects)


class NUCC_MT_operators(bpy.types.Menu):
    """Smooth without shrinking"""

    bl_label = "NUCC"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"  # So that they use the sidebar's settings.
        for button in (_ADD_MODIFIER, _ADD_LIVE, _REFINE, _SUBDIVIDE, _SET_FLOW, _RELAX):
            _draw_button(self.layout, *button)
        self.layout.separator()
        self.layout.operator("object.nucc_modifier_apply", text="Apply Modifier")
        self.layout.operator("object.nucc_modifier_remove", text="Remove Modifier")
        self.layout.operator("object.nucc_select_cage", text="Select Cage")
        self.layout.operator("object.nucc_live_apply", text="Apply Live Result")
        self.layout.operator("object.nucc_live_remove", text="Remove Live Result")


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Blender's own menus."""
    menu.layout.separator()
    menu.layout.menu("NUCC_MT_operators", icon="MOD_SMOOTH")


def _draw_wishes(layout: Any, context: bpy.types.Context) -> None:
    """The amount, and a block for each of the three things that an artist may want."""
    settings, objects = context.scene.nucc, chosen_objects(context)
    subjects = subjects_of(objects, settings.method)
    used = as_used(settings, subjects)
    draw_amount(layout, settings, subjects)
    draw_text(layout, context, method_line(objects, used))

    block = _block(layout, "Smooth, and go on editing")
    _draw_add_modifier(block, context, objects, used, subjects)
    _draw_button(block, *_ADD_LIVE)

    block = _block(layout, "Add points for good")
    _draw_button(block, *_REFINE)
    draw_text(block, context, *summarize(objects, **core_values(used)))
    _draw_tools(block, context, _SUBDIVIDE)

    _draw_tools(_block(layout, "Move the points it has"), context, _SET_FLOW, _RELAX)


def _draw_tools(layout: Any, context: bpy.types.Context, *buttons: tuple[str, str, str]) -> None:
    """Those of them that work in this mode."""
    for button in buttons:
        if context.mode == "EDIT_MESH" or not button[0].startswith("mesh."):
            _draw_button(layout, *button)


def _draw_add_modifier(
    layout: Any, context: bpy.types.Context, objects: list[Any], used: Any, subjects: set[Subject]
) -> None:
    """With a line below, where it will not do just what the line on the method says."""
    text, will_refuse = forecast(objects, used)
    row = layout.row()
    row.active = not will_refuse
    _draw_button(row, *_ADD_MODIFIER)
    differs = any(each.is_mesh and each.method != "fair" for each in subjects)
    if objects and (will_refuse or differs or any(obj.modifiers for obj in objects)):
        if len(objects) == 1:
            text = in_labels(text).removeprefix(f"{objects[0].name}: ")
            text = text[:1].upper() + text[1:]
        draw_text(layout, context, text)


def _modified_object(context: bpy.types.Context) -> bpy.types.Object | None:
    active = context.view_layer.objects.active
    return active if active and nucc_modifier(active) else None


def _block(layout: Any, heading: str) -> Any:
    column = layout.box().column()
    column.label(text=heading)
    return column


def _draw_button(layout: Any, operator: str, label: str, icon: str) -> None:
    layout.operator(operator, text=label, icon=icon)


def _live_method(result: bpy.types.Object) -> str:
    """A live result keeps the pick that it started with."""
    settings = live_settings(result)
    return str(settings.picked or settings.method)


def _live_subjects(result: bpy.types.Object) -> set[Subject]:
    return subjects_of([result], _live_method(result), looks=False)


def _draw_live(layout: Any, context: bpy.types.Context, result: bpy.types.Object) -> None:
    settings = live_settings(result)
    layout.label(text=f"Live Result: {point_count(result):,} points", icon="LINKED")
    if failure_of(result):
        draw_text(layout, context, settings.message, alert=True)
    draw_amount(layout, settings, _live_subjects(result))
    chooser = "Auto picked" if settings.method == "AUTO" else "Method:"
    draw_text(layout, context, f"{chooser} {choice_label('method', _live_method(result))}")
    layout.separator(factor=0.5)
    column = layout.column(align=True)
    column.prop(settings, "source", text="")
    row = column.row(align=True)
    row.operator("object.nucc_select_cage", text="Select Cage")
    if settings.source:
        row.prop(settings.source, "show_in_front", text="Cage In Front", toggle=True)
    layout.prop(settings, "paused", toggle=True, icon="PAUSE")
    space: Any = context.space_data
    if settings.source and context.engine == "CYCLES" and space.shading.type == "RENDERED":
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


CLASSES = (NUCC_PT_main, NUCC_PT_options, NUCC_MT_operators)
