"""The Refine button."""

import traceback
from typing import TYPE_CHECKING, Any

import bpy

from ..eligibility import chosen_objects, why_none
from ..properties import SETTING_NAMES, OneOffProperties, copy_settings, core_settings
from . import remembered
from .layout import draw_all_settings

if TYPE_CHECKING:
    from ..refine.objects import Outcome


class OnChosenObjects(bpy.types.Operator):
    """An operator that refines the chosen objects, and has the settings in its redo panel.

    Run by a person, it shares its settings with the sidebar. A script's call leaves those alone.
    """

    bl_options = {"REGISTER", "UNDO", "PRESET"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if reason := why_none(chosen_objects(context)):
            cls.poll_message_set(reason)
        return not reason

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        given = [name for name in SETTING_NAMES if self._was_given(name)]
        copy_settings(context.scene.nucc, self, skip=given)
        return self.execute(context)

    def remember(self, context: bpy.types.Context) -> None:
        """Call it in ``execute``, which is all that the redo panel runs."""
        if self.options.is_invoke:
            remembered.remember(self, context.scene)

    def _was_given(self, name: str) -> bool:
        return hasattr(self, name) and self.properties.is_property_set(name)

    def draw(self, context: bpy.types.Context) -> None:
        draw_all_settings(self.layout, context, self)


class OBJECT_OT_nucc_refine(OneOffProperties, OnChosenObjects):
    """Smooth the selected curves and meshes with more points, without shrinking them"""

    bl_idname = "object.nucc_refine"
    bl_label = "Refine (NUCC)"

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..refine.objects import refine_objects

        self.remember(context)
        manager = context.window_manager
        manager.progress_begin(0, 1)
        try:
            outcomes = refine_objects(
                chosen_objects(context),
                core_settings(self),
                keep_original=self.keep_original,
                progress=manager.progress_update,
            )
        finally:
            manager.progress_end()
        done = [outcome for outcome in outcomes if outcome.error is None]
        if done:
            before, after = (sum(o.points_before for o in done), sum(o.points_after for o in done))
            self.report({"INFO"}, f"Refined: {before:,} → {after:,} points")
        # After the summary, because the status bar shows only the last report.
        for outcome in outcomes:
            self._report(outcome, is_alone=not done)
        return {"FINISHED"} if done else {"CANCELLED"}

    def _report(self, outcome: "Outcome", is_alone: bool) -> None:
        from ...nucc_core import InputError
        from ..refine.objects import NothingToRefineError

        name, error = outcome.objects[0].name, outcome.error
        if error is None:
            for note in outcome.left_alone + outcome.size_notes:
                self.report({"WARNING"}, f"{name}: {note}")
            return
        if not isinstance(error, InputError):
            traceback.print_exception(error)
        # An error raises in a script, which would hide that other objects were refined.
        is_error = is_alone and not isinstance(error, NothingToRefineError)
        reason = str(error) or type(error).__name__
        self.report({"ERROR" if is_error else "WARNING"}, f"{name} is unchanged: {reason}")
