"""Adding, applying and removing the modifier."""

import math
from collections.abc import Callable
from typing import Any

import bpy

from ..eligibility import chosen_objects
from ..modifier import control, halves
from ..modifier.stack import nucc_modifier, why_no_modifier
from ..nodes.fingerprints import each_read_once
from ..properties import RefineProperties, core_settings, core_values
from .messages import refusing, report
from .refine_operator import OnChosenObjects

MENUS = ("OBJECT_MT_modifier_add_generate",)

_ON_CURVES = ("method", "spacing", "roundness")
_ON_MESHES = ("keep_sharp", "keep_caps", "smooth_uvs")


def forecast(
    objects: list[bpy.types.Object], settings: Any, pick: Callable[[bpy.types.Object], str]
) -> tuple[str, bool]:
    """One line on what Add Modifier will do with the sidebar's settings, and whether it refuses."""
    lines, changed = {}, _changed(settings)
    for obj in objects:
        if why_no_modifier(obj):
            continue
        given = _asked_of(obj, changed) | {"levels": settings.levels}
        is_auto = obj.type == "MESH" and settings.method == "AUTO"
        if reason := control.why_not_added(obj, given, pick(obj) if is_auto else ""):
            return f"{obj.name}: {reason}", True
        lines[obj.type == "MESH"] = _what_it_does(obj, settings.method)
    if not lines:
        return (
            (f"{objects[0].name}: {why_no_modifier(objects[0])}", True) if objects else ("", False)
        )
    return "; ".join(lines.values()), False


def _what_it_does(obj: bpy.types.Object, method: str) -> str:
    if obj.type != "MESH":
        return "Through Points on curves" if method == "THROUGH" else "Shape on curves"
    fair = "Fair, not Shape, on meshes" if method == "SHAPE" else "Fair on meshes"
    kept = halves.artists_subdivision(obj)
    return f"{fair}, at the levels of {kept.name!r}" if kept else fair


def _changed(settings: Any) -> dict[str, Any]:
    """Only these count as asked for. So the default method, Shape, means Fair on a mesh."""
    from ...nucc_core import Settings

    # Blender stores pi in single precision, as a little more.
    values = core_values(settings) | {"corner_angle": min(settings.corner_angle, math.pi)}
    return {name: value for name, value in values.items() if value != getattr(Settings, name)}


def _asked_of(obj: bpy.types.Object, changed: dict[str, Any]) -> dict[str, Any]:
    """As with Refine, some are idle on this object, and meant for any others beside it."""
    idle = ("spacing", "roundness", "output") if obj.type == "MESH" else ()
    return {name: value for name, value in changed.items() if name not in (*idle, "levels")}


def _targets(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The chosen objects. The Properties editor shows one that may be pinned, or not selected."""
    chosen = chosen_objects(context)
    if context.area and context.area.type == "PROPERTIES" and context.object not in chosen:
        return [context.object] if context.object else []
    return chosen


class OBJECT_OT_nucc_modifier_add(RefineProperties, OnChosenObjects):
    """Smooth without shrinking, in a modifier that animates, exports and renders without NUCC"""

    bl_idname = "object.nucc_modifier_add"
    bl_label = "Add Modifier (NUCC)"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        objects = _targets(context)
        if any(not why_no_modifier(obj) for obj in objects):
            return True
        reasons = (f"{obj.name}: {why_no_modifier(obj)}" for obj in objects)
        cls.poll_message_set(next(reasons, "Select a mesh or a curve"))
        return False

    def draw(self, context: bpy.types.Context) -> None:
        layout, types = self.layout, {obj.type for obj in _targets(context)}
        layout.use_property_split, layout.use_property_decorate = True, False
        for name in (
            *("levels", "epsilon", "corner_angle"),
            *(_ON_CURVES if types - {"MESH"} else ()),
            *(_ON_MESHES if "MESH" in types else ()),
        ):
            layout.prop(self, name)
        if "MESH" in types:
            layout.label(text="Meshes use the Fair method", icon="INFO")

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import InputError
        from ..modifier.add import add_to

        core_settings(self)
        self.remember(context)
        done, notes, problems, changed = {}, [], {}, _changed(self)
        with each_read_once():
            for obj in _targets(context):
                try:
                    added = add_to(obj, self.levels, _asked_of(obj, changed))
                except InputError as error:
                    problems[obj] = str(error)
                else:
                    done[obj.type == "MESH"] = _what_it_does(obj, self.method)
                    notes += [f"{obj.name}: {note}" for note in added.notes]
        summary = f"Added the NUCC modifier: {'; '.join(done.values())}" if done else ""
        return _conclude(self, summary, notes, problems)


class _OnModifiers(bpy.types.Operator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an object that has the NUCC modifier")
        return bool(_with_modifier(context))


class OBJECT_OT_nucc_modifier_apply(_OnModifiers):
    """Make the result the object's own, with its shape keys. An Armature stays in place"""

    bl_idname = "object.nucc_modifier_apply"
    bl_label = "Apply Modifier (NUCC)"

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..modifier.apply import apply_to

        with each_read_once():
            outcomes = apply_to(_with_modifier(context))
        problems = {each.obj: each.problem for each in outcomes if each.problem}
        notes = [f"{each.obj.name}: {note}" for each in outcomes for note in each.notes]
        names = dict.fromkeys(name for each in outcomes for name in each.others)
        summary = ", ".join(["Applied the NUCC modifier", *names])
        return _conclude(self, summary if len(problems) < len(outcomes) else "", notes, problems)


class OBJECT_OT_nucc_modifier_remove(_OnModifiers):
    """Take the modifier off the selected objects. A Subdivision Surface of your own stays"""

    bl_idname = "object.nucc_modifier_remove"
    bl_label = "Remove Modifier (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        problems, summary = {}, ""
        for obj in _with_modifier(context):
            if reason := control.why_not_removed(obj):
                problems[obj] = reason
            else:
                control.remove_from(obj)
                summary = "Removed the NUCC modifier"
        return _conclude(self, summary, [], problems)


def _with_modifier(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The chosen objects that have it, or else the active one, which the sidebar shows."""
    active = [context.object] if context.object else []
    return list(filter(nucc_modifier, _targets(context))) or list(filter(nucc_modifier, active))


def _conclude(operator: Any, summary: str, notes: list[str], problems: dict[Any, str]) -> set[Any]:
    """Report. The summary is empty if no object was changed."""
    if summary:
        report(operator, "INFO", summary)
    for note in notes:
        report(operator, "WARNING", note)
    # An error raises in a script, which would hide that other objects were changed.
    for obj, problem in problems.items():
        report(operator, "WARNING" if summary else "ERROR", f"{obj.name} is unchanged: {problem}")
    return {"FINISHED"} if summary else {"CANCELLED"}


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Add Modifier > Generate."""
    layout, usual = menu.layout, menu.layout.operator_context
    layout.separator()
    # That menu would skip `invoke`, which takes the sidebar's settings.
    layout.operator_context = "INVOKE_DEFAULT"
    layout.operator("object.nucc_modifier_add", text="NUCC Modifier", icon="MOD_SMOOTH")
    layout.operator_context = usual


CLASSES = (
    OBJECT_OT_nucc_modifier_add,
    OBJECT_OT_nucc_modifier_apply,
    OBJECT_OT_nucc_modifier_remove,
)
