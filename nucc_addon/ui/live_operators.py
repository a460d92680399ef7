"""The buttons that add, apply and remove live results."""

from typing import Any

import bpy

from ..eligibility import cage_of, chosen_objects, is_live, why_not_editable
from ..live.links import results_of
from ..properties import RefineProperties
from .refine_operator import OnChosenObjects


def chosen_results(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The live results that are chosen or active, and those of such cages."""
    objects = filter(None, [context.view_layer.objects.active, *chosen_objects(context)])
    results = (each for obj in objects for each in ([obj] if is_live(obj) else results_of(obj)))
    return list(dict.fromkeys(results))


class OBJECT_OT_nucc_live_add(RefineProperties, OnChosenObjects):
    """Keep the selected objects as cages, and add smooth copies that follow as you edit them"""

    bl_idname = "object.nucc_live_add"
    bl_label = "Add Live Result (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core.errors import InputError
        from ..live.lifecycle import add_result

        self.remember(context)
        cages, problems = chosen_objects(context), []
        for cage in cages:
            try:
                if reason := why_not_editable(cage):
                    raise InputError(reason)
                add_result(cage, self, context)
            except InputError as error:
                problems.append(f"{cage.name} is unchanged: {error}")
        context.view_layer.update()
        is_done = len(problems) < len(cages)
        for problem in problems:
            self.report({"WARNING" if is_done else "ERROR"}, problem)
        return {"FINISHED"} if is_done else {"CANCELLED"}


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
        from ..live.lifecycle import apply_result

        context.view_layer.update()
        for result in chosen_results(context):
            apply_result(result)
            _activate(result, context)
        return {"FINISHED"}


class OBJECT_OT_nucc_live_remove(_OnResults):
    """Delete the live result, and show its cage as it was before"""

    bl_idname = "object.nucc_live_remove"
    bl_label = "Remove Live Result (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..live.lifecycle import remove_result

        for result in chosen_results(context):
            cage = cage_of(result)
            remove_result(result)
            if cage:
                _activate(cage, context)
        return {"FINISHED"}


def _activate(obj: bpy.types.Object, context: bpy.types.Context) -> None:
    context.view_layer.update()
    if obj.name in context.view_layer.objects:
        obj.select_set(True)
        context.view_layer.objects.active = obj


CLASSES = (OBJECT_OT_nucc_live_add, OBJECT_OT_nucc_live_apply, OBJECT_OT_nucc_live_remove)
