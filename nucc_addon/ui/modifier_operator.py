"""Adding, applying and removing the modifier."""

import math
from functools import partial
from typing import Any

import bpy

from ..eligibility import chosen_objects
from ..modifier import control, halves
from ..modifier.stack import nucc_modifier, refusals_among
from ..nodes.fingerprints import each_read_once
from ..preferences import point_limit
from ..properties import RefineProperties, core_settings, core_values
from .looks import FEW_POINTS, kept, picks_of
from .messages import refusing, report
from .refine_operator import OnChosenObjects

MENUS = ("OBJECT_MT_modifier_add_generate",)

_ON_CURVES = ("method", "spacing", "roundness")
_ON_MESHES = ("keep_sharp", "keep_caps", "smooth_uvs")


def forecast(objects: list[bpy.types.Object], settings: Any) -> tuple[str, bool]:
    """One line on what Add Modifier will do with the sidebar's settings, and whether it refuses."""
    refused, changed = refusals_among(objects), _changed(settings)
    able = [obj for obj in objects if obj not in refused]
    if objects and not able:
        return f"{objects[0].name}: {refused[objects[0]]}", True
    picks = picks_of(able) if settings.method == "AUTO" else [None] * len(able)
    for obj, pick in zip(able, picks, strict=True):
        given = _asked_of(obj, changed) | {"levels": settings.levels}
        check = partial(_refusal, obj, given, pick.method if pick else "")
        # On a mesh it depends on the stack, and is quick. Curves must be read.
        key = given, point_limit()
        if reason := check() if obj.type == "MESH" else kept(obj.data, "modifier", key, check):
            return f"{obj.name}: {reason}", True
    return _what_it_does(able, settings.method), False


def _refusal(obj: Any, given: dict[str, Any], pick: str) -> str:
    """By the button's own checks, but for those that would read a mesh or heavy hair."""
    from ...nucc_core import InputError
    from ..modifier import refusals

    try:
        settings = refusals.checked_settings(obj, given)
        if obj.type == "MESH":
            refusals.check_mesh(obj, settings, given, pick)
        elif obj.type == "CURVES" and len(obj.data.points) > FEW_POINTS:
            refusals.check_size(obj, settings)
        else:
            refusals.check_curves(obj, settings)
    except InputError as error:
        return str(error)
    return ""


def _what_it_does(objects: list[bpy.types.Object], method: str) -> str:
    meshes, lines = [obj for obj in objects if obj.type == "MESH"], []
    if meshes:
        own = next(filter(None, map(halves.artists_subdivision, meshes)), None)
        fair = "Fair, not Shape, on meshes" if method == "SHAPE" else "Fair on meshes"
        lines.append(f"{fair}, at the levels of {own.name!r}" if own else fair)
    if len(meshes) < len(objects):
        lines.append("Through Points on curves" if method == "THROUGH" else "Shape on curves")
    return "; ".join(lines)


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
        refused = refusals_among(objects := _targets(context))
        if len(refused) < len(objects):
            return True
        reasons = (f"{obj.name}: {reason}" for obj, reason in refused.items())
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
        from ..stacked_parts import is_stacked_part

        core_settings(self)
        self.remember(context)
        problems = refusals_among(objects := _targets(context))
        able = [obj for obj in objects if obj not in problems]
        done, notes, changed = [], [], _changed(self)
        # Asked first, since after each new modifier Blender would evaluate all the others again.
        stacked = {obj: self.method == "AUTO" and is_stacked_part(obj) for obj in able}
        with each_read_once():
            for obj, is_stacked in stacked.items():
                try:
                    added = add_to(obj, self.levels, _asked_of(obj, changed), is_stacked)
                except InputError as error:
                    problems[obj] = str(error)
                else:
                    done.append(obj)
                    notes += [f"{obj.name}: {note}" for note in added.notes]
        summary = f"Added the NUCC modifier: {_what_it_does(done, self.method)}" if done else ""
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
