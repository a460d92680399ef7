"""Adding, applying and removing live results."""

from typing import Any

import bpy

from ...nucc_core.errors import InputError
from ..eligibility import cage_of, live_settings
from ..jobs import make_jobs
from ..kinds import kind_of
from ..properties import copy_settings, core_settings
from ..refine.swap import hide
from ..refine.transaction import Transaction, remove
from .links import is_cage, release, tie, untie
from .memory import memories
from .properties import FORMAT_VERSION

_INHERITED = ("hide_render", "color", "pass_index", "is_holdout", "is_shadow_catcher")


def add_result(cage: bpy.types.Object, settings: Any, context: bpy.types.Context) -> None:
    """Give the cage a result with these properties. The next update of the scene fills it."""
    if is_cage(cage):
        raise InputError("it has a live result already; duplicate that one for a second")
    depsgraph = context.evaluated_depsgraph_get()
    parts = kind_of(cage).read_evaluated(cage.evaluated_get(depsgraph), depsgraph)
    make_jobs(parts, core_settings(settings))  # Refuses now what the update would refuse.

    with Transaction() as transaction:
        data = transaction.own(cage.data.copy())
        result = transaction.own(bpy.data.objects.new(f"{cage.name} Refined", data))
        data.name = result.name
        data.animation_data_clear()
        if getattr(data, "shape_keys", None):
            result.shape_key_clear()
        for name in _INHERITED:
            setattr(result, name, getattr(cage, name))
        live = live_settings(result)
        copy_settings(settings, live)
        live.render_levels = settings.levels
        live.version, live.source = FORMAT_VERSION, cage
        for collection in cage.users_collection:
            collection.objects.link(result)
        tie(result, cage)
    # Renders update the result from another thread, which must not meet the viewport's drawing.
    context.scene.render.use_lock_interface = True


def apply_result(result: bpy.types.Object) -> None:
    """Keep the result as an ordinary object. Its cage is hidden, not deleted."""
    cage = _detach(result)
    if cage is None:
        return
    # A cage that moves by itself stays the parent, so that the result goes on moving.
    if result.parent == cage and not (cage.animation_data or cage.constraints):
        matrix = result.matrix_world.copy()
        for name in ("parent", "parent_type", "parent_bone", "parent_vertices"):
            setattr(result, name, getattr(cage, name))
        result.matrix_world = matrix
    if not is_cage(cage):
        hide(cage)


def remove_result(result: bpy.types.Object) -> None:
    """Delete the result, and leave its cage as it was before."""
    cage, data = _detach(result), result.data
    # A cage that was deleted lives on only in its result, and would be lost with it.
    if cage and not cage.users_collection:
        for collection in result.users_collection:
            collection.objects.link(cage)
    for child in result.children:
        matrix = child.matrix_world.copy()
        child.parent, child.parent_type, child.matrix_world = cage, "OBJECT", matrix
    remove(result)
    if not data.users:
        remove(data)


def _detach(result: bpy.types.Object) -> bpy.types.Object | None:
    cage = cage_of(result)
    untie(result)
    memories.pop(result.session_uid, None)
    if cage:
        release([cage])
    return cage
