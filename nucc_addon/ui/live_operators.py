"""The buttons that add, apply and remove live results."""

from typing import Any

import bpy

from ..eligibility import cage_of, chosen_objects, is_live
from ..live.interface_lock import follow_results
from ..live.links import results_of
from ..live.memory import delete_spent_hair, failure_of, message_of
from ..live.undo import note_stored
from ..properties import RefineProperties, core_settings
from .messages import refusing, report
from .refine_operator import OnChosenObjects

_WELDED_APART = "`weld` acts within each cage; to weld across them, join them first or use Refine"


def chosen_results(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The live results that are chosen or active, and those of such cages. The active is first."""
    objects = list(filter(None, [context.view_layer.objects.active, *chosen_objects(context)]))
    results = dict.fromkeys([*filter(is_live, objects), *results_of(*objects)])
    return sorted(results, key=lambda result: objects[0] not in (result, cage_of(result)))


class OBJECT_OT_nucc_live_add(RefineProperties, OnChosenObjects):
    """Keep the selected objects as cages, and add smooth copies that follow as you edit them"""

    bl_idname = "object.nucc_live_add"
    bl_label = "Add Live Result (NUCC)"

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import InputError
        from ..live.lifecycle import add_result, remove_results

        core_settings(self)  # Refuses what is no number, before anything is changed.
        self.remember(context)
        results, problems = [], []
        for cage in chosen_objects(context):
            try:
                results.append(add_result(cage, self, context.scene))
            except InputError as error:
                problems.append(f"{cage.name} is unchanged: {error}")
        context.view_layer.update()
        delete_spent_hair()
        failed = [result for result in results if failure_of(result)]
        problems += [f"{cage_of(each).name} is unchanged: {failure_of(each)}" for each in failed]
        results = [result for result in results if not failure_of(result)]
        remove_results(failed)
        for result in results:
            if message := message_of(result):
                report(self, "WARNING", f"{result.name}: {message}")
        if self.weld and len(results) > 1:
            report(self, "WARNING", _WELDED_APART)
        follow_results()
        note_stored(results)
        for problem in problems:
            report(self, "WARNING" if results else "ERROR", problem)
        return {"FINISHED"} if results else {"CANCELLED"}


class _OnResults(bpy.types.Operator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        results = chosen_results(context)
        if not results:
            cls.poll_message_set("Select a live result or its cage")
        elif any(result.library or result.override_library for result in results):
            cls.poll_message_set("The result is linked from a library")
        elif context.mode != "OBJECT":
            cls.poll_message_set("Go to Object Mode first")
        else:
            return True
        return False


class OBJECT_OT_nucc_live_apply(_OnResults):
    """Keep the live result as an ordinary object, and hide its cage"""

    bl_idname = "object.nucc_live_apply"
    bl_label = "Apply Live Result (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..live.lifecycle import apply_results

        context.view_layer.update()
        apply_results(results := chosen_results(context))
        _activate(results, context)
        return {"FINISHED"}


class OBJECT_OT_nucc_live_remove(_OnResults):
    """Delete the live result, and show its cage as it was before"""

    bl_idname = "object.nucc_live_remove"
    bl_label = "Remove Live Result (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..live.lifecycle import remove_results

        results = chosen_results(context)
        cages = list(filter(None, map(cage_of, results)))
        remove_results(results)
        for cage in cages:
            cage.hide_viewport = False  # As Hide Cage may have left it.
        _activate(cages, context)
        return {"FINISHED"}


class OBJECT_OT_nucc_select_cage(bpy.types.Operator):
    """Select the live result's cage, which is the object to move and edit"""

    bl_idname = "object.nucc_select_cage"
    bl_label = "Select Cage (NUCC)"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not _reachable_cages(context):
            cls.poll_message_set("Select a live result whose cage is in this view layer")
            return False
        return True

    def execute(self, context: bpy.types.Context) -> set[Any]:
        cages = _reachable_cages(context)
        if context.mode != "OBJECT" and context.active_object not in cages:
            bpy.ops.object.mode_set(mode="OBJECT")
        for obj in context.selected_objects:
            obj.select_set(False)
        for cage in cages:
            cage.hide_viewport = cage.hide_select = False
            cage.hide_set(False)
        _activate(cages, context)
        for cage in cages:
            if not cage.select_get():
                report(self, "WARNING", f"{cage.name} is in a hidden or unselectable collection")
        return {"FINISHED"}


def _reachable_cages(context: bpy.types.Context) -> list[bpy.types.Object]:
    cages = filter(None, map(cage_of, chosen_results(context)))
    return [cage for cage in cages if cage.name in context.view_layer.objects]


def _activate(objects: list[bpy.types.Object], context: bpy.types.Context) -> None:
    """Select those that are in the view layer, and make the first of them active."""
    context.view_layer.update()
    for obj in reversed(objects):
        if obj.name in context.view_layer.objects:
            obj.select_set(True)
            context.view_layer.objects.active = obj


CLASSES = (
    OBJECT_OT_nucc_live_add,
    OBJECT_OT_nucc_live_apply,
    OBJECT_OT_nucc_live_remove,
    OBJECT_OT_nucc_select_cage,
)
