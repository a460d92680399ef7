"""The Refine button."""

import traceback
from typing import TYPE_CHECKING, Any

import bpy

from ..eligibility import chosen_objects, why_none
from ..properties import SETTING_NAMES, OneOffProperties, copy_settings, core_settings
from . import remembered
from .acting import EXCLUSIVE, Subject, acting_settings, as_used, subjects_of
from .layout import draw_amount, draw_options
from .messages import refusing, report

if TYPE_CHECKING:
    from ..refine.batch import Outcome

_last_subjects: set[Subject] = set()
"""What the last operator found. Its redo panel sees only the results."""


class OnChosenObjects(bpy.types.Operator):
    """An operator that refines the chosen objects, and has the settings in its redo panel.

    Run by a person, it shares its settings with the sidebar. A script's call leaves those alone.
    """

    bl_options = {"REGISTER", "UNDO", "PRESET"}

    if TYPE_CHECKING:
        method: Any

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if reason := why_none(chosen_objects(context)):
            cls.poll_message_set(reason)
        return not reason

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        given = [name for name in SETTING_NAMES if self._was_given(name)]
        subjects = subjects_of(chosen_objects(context), context.scene.nucc.method)
        copy_settings(as_used(context.scene.nucc, subjects), self, skip=given)
        return self.execute(context)

    def remember(self, context: bpy.types.Context) -> None:
        """Call it in ``execute``, which is all that the redo panel runs."""
        _last_subjects.clear()
        if self.options.is_invoke:
            _last_subjects.update(subjects_of(chosen_objects(context), self.method))
            idle = EXCLUSIVE - acting_settings(self, _last_subjects)
            remembered.remember(self, context.scene, skip=idle)

    def _was_given(self, name: str) -> bool:
        return hasattr(self, name) and self.properties.is_property_set(name)

    def draw(self, context: bpy.types.Context) -> None:
        subjects = _last_subjects or subjects_of(chosen_objects(context), self.method, looks=False)
        draw_amount(self.layout, self, subjects)
        draw_options(self.layout, self, subjects)


class OBJECT_OT_nucc_refine(OneOffProperties, OnChosenObjects):
    """Smooth the selected curves and meshes with more points, without shrinking them"""

    bl_idname = "object.nucc_refine"
    bl_label = "Refine (NUCC)"

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ..refine.objects import refine_objects

        settings = core_settings(self)
        self.remember(context)
        manager = context.window_manager
        manager.progress_begin(0, 1)
        try:
            outcomes = refine_objects(
                chosen_objects(context),
                settings,
                keep_original=self.keep_original,
                progress=manager.progress_update,
            )
        finally:
            manager.progress_end()
        done = [outcome for outcome in outcomes if outcome.error is None]
        if done:
            before, after = (sum(o.points_before for o in done), sum(o.points_after for o in done))
            report(self, "INFO", f"Refined: {before:,} → {after:,} points")
        # After the summary, because the status bar shows only the last report.
        for outcome in outcomes:
            self._report(outcome, is_alone=not done)
        return {"FINISHED"} if done else {"CANCELLED"}

    def _report(self, outcome: "Outcome", is_alone: bool) -> None:
        from ...nucc_core import InputError
        from ..refine.batch import NothingToRefineError

        name, error = outcome.objects[0].name, outcome.error
        if error is None:
            for note in outcome.hints + outcome.left_alone + outcome.size_notes:
                report(self, "WARNING", f"{name}: {note}")
            return
        if not isinstance(error, InputError):
            traceback.print_exception(error)
        # An error raises in a script, which would hide that other objects were refined.
        is_error = is_alone and not isinstance(error, NothingToRefineError)
        reason = str(error) or type(error).__name__
        report(self, "ERROR" if is_error else "WARNING", f"{name} is unchanged: {reason}")
