"""What a live result and its cage store in the .blend file: see ``docs/architecture.md``."""

from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty

from ..eligibility import is_live
from ..properties import RefineProperties, levels_property, off_by_default, redeclared, tag_owner
from .memory import message_of
from .placement import set_locked
from .records import NUCC_Record


def _can_be_cage(settings: "NUCC_LiveSettings", obj: bpy.types.Object) -> bool:
    return obj.type == settings.id_data.type and not is_live(obj)


def _pick_again(settings: Any, context: bpy.types.Context) -> None:
    settings.picked = ""
    tag_owner(settings, context)


def _lock(settings: Any, context: bpy.types.Context) -> None:
    set_locked(settings.id_data, settings.lock_to_cage)
    tag_owner(settings, context)


class NUCC_LiveSettings(RefineProperties, bpy.types.PropertyGroup):
    """``result.nucc``."""

    version: IntProperty(
        name="Format Version",
        description="Format of these settings; 0 if the object is no live result",
        options={"HIDDEN"},
    )
    source: PointerProperty(
        name="Cage",
        description="Follow this object",
        type=bpy.types.Object,
        poll=_can_be_cage,
        update=_pick_again,
    )
    method: redeclared("method", update=_pick_again)
    heights_only: redeclared("heights_only", update=_pick_again)
    picked: StringProperty(
        name="Picked Method",
        description="What Auto chose when the method, Heights Only or the cage was last set",
        options={"HIDDEN"},
    )
    # Format 1 lacks these two, and must keep its look however it comes into a file: opened, linked
    # or appended. A new result stores all its settings, so it never falls back on these defaults.
    keep_caps: off_by_default("keep_caps")
    smooth_uvs: off_by_default("smooth_uvs")
    render_levels: levels_property("Render Levels", "Cut every edge in two this often in renders")
    paused: BoolProperty(
        name="Pause", description="Stop following the cage, in renders too", update=tag_owner
    )
    lock_to_cage: BoolProperty(
        name="Lock to Cage",
        description="Keep the result exactly on its cage; turn this off to place it elsewhere",
        options=set(),
        update=_lock,
    )
    # Only format 2 stores these two; see `migration`.
    inherited: StringProperty(options={"HIDDEN"})
    written: StringProperty(options={"HIDDEN"})
    message: StringProperty(
        name="Message",
        description="Why the result does not follow its cage, or what it lacks",
        get=lambda settings: message_of(settings.id_data.original),
    )


class NUCC_CageLook(bpy.types.PropertyGroup):
    """``cage.nucc_cage``: how the object looked before it became a cage."""

    is_cage: BoolProperty(options={"HIDDEN"})
    display_type: StringProperty(options={"HIDDEN"})
    show_in_front: BoolProperty(options={"HIDDEN"})
    hide_render: BoolProperty(options={"HIDDEN"})


CLASSES = (NUCC_LiveSettings, NUCC_CageLook, NUCC_Record)
