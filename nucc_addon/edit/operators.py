"""The three operators, and their entries in Blender's menus."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty

from ..eligibility import chosen_objects, why_none, why_not_editable
from ..preferences import point_limit
from ..properties import redeclared
from ..ui.messages import refusing, report

Change = Callable[[], str]
"""Writes what has been worked out for one object, and returns a warning or nothing."""


class _Tool(bpy.types.Operator):
    """Works out the change to every chosen object before it writes any."""

    bl_options = {"REGISTER", "UNDO"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        if not self.properties.is_property_set("corner_angle", ghost=False):
            self.corner_angle = context.scene.nucc.corner_angle
        return self.execute(context)

    def run(
        self, context: bpy.types.Context, plan: Callable[[Any], Change | None], advice: str
    ) -> set[Any]:
        """``plan`` gives None where there is nothing to do. If that is everywhere, give advice."""
        from ...nucc_core import InputError

        objects, changes, refusals = chosen_objects(context), [], []
        for obj in {obj.data or obj: obj for obj in reversed(objects)}.values():
            try:
                if reason := why_not_editable(obj):
                    raise InputError(reason)
                if change := plan(obj):
                    changes.append((obj, change))
            except InputError as error:
                refusals.append(f"{obj.name} is unchanged: {error}")
        if not changes:
            # A whole object that is as smooth as it can be should not stop a script.
            is_error = refusals or context.mode != "OBJECT"
            report(self, "ERROR" if is_error else "WARNING", refusals[0] if refusals else advice)
            return {"CANCELLED"}
        notes = [f"{obj.name}: {note}" for obj, change in changes if (note := change())]
        for warning in refusals + notes:
            report(self, "WARNING", warning)
        return {"FINISHED"}


class _MeshTool(_Tool):
    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a part of a mesh in Edit Mode")
        return context.mode == "EDIT_MESH"


class MESH_OT_nucc_subdivide(_MeshTool):
    """Split the selected faces or ring of edges, and put the new points on the smooth surface"""

    bl_idname = "mesh.nucc_subdivide"
    bl_label = "Subdivide (NUCC)"

    levels: redeclared("levels", default=1, soft_max=4)
    corner_angle: redeclared("corner_angle")

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import Settings
        from .splitting import plan_subdivide

        settings = Settings(self.levels, corner_angle=self.corner_angle, max_points=point_limit())
        advice = "Select the faces to subdivide, or a ring of edges"
        return self.run(context, lambda obj: plan_subdivide(obj, settings), advice)


class MESH_OT_nucc_set_flow(_MeshTool):
    """Move the selected edge loops onto the surface that the loops beside them imply"""

    bl_idname = "mesh.nucc_set_flow"
    bl_label = "Set Flow (NUCC)"

    corner_angle: redeclared("corner_angle")

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import Settings
        from .meshes import plan_set_flow

        settings = Settings(corner_angle=self.corner_angle)
        advice = "Select an edge loop that is not sharp and has an unselected loop on each side"
        return self.run(context, lambda obj: plan_set_flow(obj, settings), advice)


class OBJECT_OT_nucc_relax(_Tool):
    """Take the noise out of the selected objects or points, without shrinking them"""

    bl_idname = "object.nucc_relax"
    bl_label = "Relax (NUCC)"

    passes: IntProperty(
        name="Passes",
        description="Take out wider bumps with more passes",
        default=10,
        min=0,
        soft_max=100,
        max=10_000,
    )
    even: BoolProperty(name="Space Evenly", description="Slide the points to even out their edges")
    heights_only: redeclared("heights_only")
    corner_angle: redeclared("corner_angle")

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if reason := why_none(chosen_objects(context)):
            cls.poll_message_set(reason)
        return not reason

    @refusing
    def execute(self, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core.edit import Relaxing
        from ..refine.edit_mode import object_mode
        from . import curves, meshes

        how = Relaxing(self.passes, self.even, self.heights_only, self.corner_angle)
        objects = chosen_objects(context)
        edited = {obj for obj in objects if obj.mode == "EDIT"}

        def plan(obj: bpy.types.Object) -> Change | None:
            relax = meshes.plan_relax if obj.type == "MESH" else curves.plan_relax
            return relax(obj, how, obj in edited)

        problem = "Select points that can move" if edited else "No point can move"
        advice = f"{problem}: ends, boundaries, corners and sharp edges hold"
        # Only a mesh can be read and written in Edit Mode.
        with object_mode([] if context.mode == "EDIT_MESH" else objects):
            return self.run(context, plan, advice)


CLASSES = (MESH_OT_nucc_subdivide, MESH_OT_nucc_set_flow, OBJECT_OT_nucc_relax)

_SUBDIVIDE, _SET_FLOW, _RELAX = CLASSES
MENUS: dict[str, tuple[type[_Tool], ...]] = {
    "VIEW3D_MT_edit_mesh_vertices": (_RELAX,),
    "VIEW3D_MT_edit_mesh_edges": CLASSES,
    "VIEW3D_MT_edit_mesh_faces": (_SUBDIVIDE, _RELAX),
    "VIEW3D_MT_edit_mesh_context_menu": CLASSES,
    "VIEW3D_MT_edit_curve_ctrlpoints": (_RELAX,),
    "VIEW3D_MT_edit_curve_context_menu": (_RELAX,),
    "VIEW3D_MT_edit_curves_control_points": (_RELAX,),
    "VIEW3D_MT_edit_curves_context_menu": (_RELAX,),
    "VIEW3D_MT_edit_greasepencil_point": (_RELAX,),
    "VIEW3D_MT_greasepencil_edit_context_menu": (_RELAX,),
    "VIEW3D_MT_object_context_menu": (_RELAX,),
}


def draw_menu_entry(menu: Any, context: bpy.types.Context) -> None:
    """Appended to Blender's own menus."""
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"  # So that they use the sidebar's Corner Angle.
    for tool in MENUS[menu.bl_idname]:
        menu.layout.operator(tool.bl_idname)
