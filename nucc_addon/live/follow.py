"""Bringing a live result up to date with its cage, with as little work as will do."""

from typing import Any

import bpy

from ...nucc_core import InputError
from ..eligibility import cage_of, is_live, live_settings
from ..kinds import kind_of
from ..properties import core_settings
from ..spaces import in_own_space
from .edits import Edits, edits_of, has_other_materials, pass_on
from .inheritance import inherit
from .limits import shows_instances
from .links import mark_animated, tie
from .memory import Memory
from .migration import FORMAT_VERSION, migrate
from .placement import put_on_cage
from .reshape import reshape
from .slots import used_by_modifiers
from .undo import replace_data

_OVERWRITTEN = "A change to the result itself did not last; undo it, and make it on the cage"


def follow(
    result: bpy.types.Object, depsgraph: bpy.types.Depsgraph, memory: Memory, cage_changed: bool
) -> None:
    """Update the result. If its cage cannot be refined, raise before any geometry is written."""
    migrate(result)
    try:
        tie(result, source := _checked_cage(result))
    except InputError:
        memory.request, memory.parts = None, []
        raise
    cage = source.evaluated_get(depsgraph)
    # Keyframes reach only the evaluated settings while a render runs.
    properties = live_settings(result.evaluated_get(depsgraph))
    if properties.paused or not cage.is_evaluated:
        memory.request = None
        return
    _follow_object(result, cage)

    levels = properties.render_levels if depsgraph.mode == "RENDER" else properties.levels
    settings = in_own_space(core_settings(properties, levels=levels), [cage])
    request = settings, depsgraph.mode, source.session_uid, live_settings(result).picked
    if memory.data_id != result.data.session_uid or has_other_materials(result):
        memory.data_id = 0
    is_intact = memory.data_id and not memory.may_be_edited
    if request == memory.request and not cage_changed and (is_intact or memory.failure):
        return
    memory.request, memory.has_instances = request, shows_instances(cage, depsgraph)
    memory.shaped_by = used_by_modifiers(source) - {result.session_uid}
    edits = Edits() if is_intact else edits_of(result, source)
    if edits != Edits():
        memory.data_id = 0
    reshape(result, cage, depsgraph, settings, memory)
    if edits.are_lost:
        memory.notes.append(_OVERWRITTEN)
    if edits.can_last:
        pass_on(result, source, edits)
        memory.parts = []


def _follow_object(result: bpy.types.Object, cage: Any) -> None:
    """All but the geometry and the materials."""
    source = cage.original
    # A linked duplicate shares its data, but has settings of its own.
    if result.data.users - result.data.use_fake_user > 1:
        replace_data(result, kind_of(result).copy(result.data))
    if live_settings(result).lock_to_cage:
        put_on_cage(result, source)
    inherit(result, cage)
    # One of the result's drivers only watches the cage.
    animation = result.animation_data
    has_animated_settings = animation.action or animation.nla_tracks or len(animation.drivers) > 1
    can_deform = source.modifiers or getattr(source.data, "shape_keys", None)
    mark_animated(result, bool(can_deform or source.data.animation_data or has_animated_settings))


def _checked_cage(result: bpy.types.Object) -> bpy.types.Object:
    cage = cage_of(result)
    if live_settings(result).version > FORMAT_VERSION:
        raise InputError("it was made by a newer NUCC; update the add-on")
    if cage is None:
        raise InputError("its cage is gone; pick another, or apply the result")
    if cage.type != result.type or is_live(cage):
        raise InputError(f"{cage.name} cannot be its cage; pick a plain object of the same type")
    if result.data.library:
        raise InputError(
            "it is linked from a library, and stays as it was saved there; "
            "use the NUCC modifier in that file"
        )
    if getattr(result.data, "shape_keys", None):
        raise InputError("an update would ruin its shape keys; put them on the cage, or apply it")
    if result.mode != "OBJECT":
        raise InputError("it is being edited, and edits will not last; edit the cage, or apply it")
    return cage
