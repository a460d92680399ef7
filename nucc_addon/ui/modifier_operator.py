"""The Add Modifier button."""

from dataclasses import asdict
from typing import Any

import bpy

from ..eligibility import chosen_objects
from ..modifier.stack import why_no_modifier
from ..properties import RefineProperties, core_settings
from .refine_operator import OnChosenObjects

MENUS = ("OBJECT_MT_modifier_add_generate",)

_ON_CURVES = ("method", "spacing", "roundness")
_ON_MESHES = ("keep_caps", "smooth_uvs")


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

    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import InputError
        from ..modifier.add import add_to

        self.remember(context)
        done, notes, problems = [], [], []
        for obj in _targets(context):
            try:
                added = add_to(obj, self.levels, self._changed_settings(obj))
            except InputError as error:
                problems.append(f"{obj.name} is unchanged: {error}")
            else:
                done.append(added)
                notes += [f"{obj.name}: {note}" for note in added.notes]
        if done:
            self.report({"INFO"}, "Added the NUCC modifier")
        if any(added.kept for added in done):
            self.report({"INFO"}, "Added NUCC before Subdivision Surface, which keeps its levels")
        for note in notes:
            self.report({"WARNING"}, note)
        # An error raises in a script, which would hide that other objects got the modifier.
        for problem in problems:
            self.report({"WARNING" if done else "ERROR"}, problem)
        return {"FINISHED"} if done else {"CANCELLED"}

    def _changed_settings(self, obj: bpy.types.Object) -> dict[str, Any]:
        """Only those count as asked for. So the default method means Fair on a mesh."""
        values = asdict(core_settings(self))
        # As with Refine's Fair, these are idle on a mesh, and meant for any curves beside it.
        idle = ("levels", "spacing", "roundness") if obj.type == "MESH" else ("levels",)
        return {
            name: values[name]
            for name in RefineProperties.__annotations__
            if name not in idle and getattr(self, name) != self._default(name)
        }

    def _default(self, name: str) -> object:
        declared: Any = self.properties.bl_rna.properties[name]
        return declared.default


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Add Modifier > Generate."""
    layout, usual = menu.layout, menu.layout.operator_context
    layout.separator()
    # That menu would skip `invoke`, which takes the sidebar's settings.
    layout.operator_context = "INVOKE_DEFAULT"
    layout.operator("object.nucc_modifier_add", text="NUCC Modifier", icon="MOD_SMOOTH")
    layout.operator_context = usual


CLASSES = (OBJECT_OT_nucc_modifier_add,)
