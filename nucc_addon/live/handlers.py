"""When live results are updated. Blender calls these only after something has changed.

What a handler writes is evaluated in a second pass that calls no handler, and an update that finds
nothing new writes nothing. So an update never triggers another.
"""

import traceback
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..eligibility import cage_of, is_live
from . import undo
from .links import is_cage, release
from .memory import Memory, memories
from .migration import migrate

_all_are_stale = True


@persistent
def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    global _all_are_stale
    if depsgraph.mode != "RENDER" and bpy.app.is_job_running("RENDER"):
        # The render owns the results until it is done.
        _all_are_stale = True
        return
    objects: list[Any] = []
    reshaped, relinked = set(), False
    for update in depsgraph.updates:
        block = update.id.original
        is_object = isinstance(block, bpy.types.Object)
        relinked |= isinstance(block, bpy.types.Collection)
        if is_object:
            objects.append(block)
        if update.is_updated_geometry or (is_object and update.is_updated_shading):
            reshaped.add(block)
    if _all_are_stale:
        objects = list(bpy.data.objects)
        _all_are_stale, relinked = False, True
        reshaped.update(objects)

    for result in filter(is_live, objects):
        relinked |= _update(result, depsgraph, reshaped)
    if memories:
        _pass_on_settings({obj.session_uid for obj in objects}, depsgraph)
    if relinked and depsgraph.mode != "RENDER" and (memories or any(map(is_cage, objects))):
        _clear_away()


def _update(result: bpy.types.Object, depsgraph: bpy.types.Depsgraph, reshaped: set[Any]) -> bool:
    """Returns whether the result has another cage than it had."""
    from ...nucc_core import InputError
    from .follow import follow

    memory, cage = memories.setdefault(result.session_uid, Memory()), cage_of(result)
    cage_id = cage.session_uid if cage else 0
    is_relinked, memory.cage_id = cage_id != memory.cage_id, cage_id
    if is_relinked and not cage and not result.parent and memory.matrix:
        result.matrix_world = memory.matrix
    memory.matrix = result.matrix_world.copy()
    # Each other depsgraph reports the add-on's own writing once. Any more may be an edit.
    is_caught_up = depsgraph.mode != "RENDER" and depsgraph.as_pointer() in memory.caught_up
    memory.may_be_edited |= is_caught_up and result.data in reshaped
    memory.caught_up.add(depsgraph.as_pointer())
    try:
        follow(result, depsgraph, memory, cage in reshaped)
    except InputError as error:
        memory.failure = str(error)
    except Exception as error:  # One result must not stop the others, or the render.
        traceback.print_exc()
        memory.failure = f"NUCC failed ({error}); the system console has the details"
    return is_relinked


def _pass_on_settings(updated: set[int], depsgraph: bpy.types.Depsgraph) -> None:
    """A result does not depend on its cage's colour and the like, so Blender passes it over."""
    from .inheritance import inherit

    passed_over = {
        result_id
        for result_id, memory in memories.items()
        if memory.request and memory.cage_id in updated and result_id not in updated
    }
    for result in bpy.data.objects if passed_over else ():
        if result.session_uid in passed_over and (cage := cage_of(result)):
            inherit(result, cage.evaluated_get(depsgraph))


def _clear_away() -> None:
    """Forget deleted results, and release the cages that none follows any more."""
    release(bpy.data.objects)
    present = {result.session_uid for result in filter(is_live, bpy.data.objects)}
    for gone in memories.keys() - present:
        del memories[gone]


@persistent
def _after_load(*_: Any) -> None:
    undo.start_history()
    _start_over()


@persistent
def _before_undo(*_: Any) -> None:
    undo.prepare()


@persistent
def _after_undo(*_: Any) -> None:
    undo.finish()
    # A whole reading leaves no depsgraph to ask, and a new one calls no handler the first time.
    if not bpy.context.view_layer.depsgraph and any(map(is_live, bpy.data.objects)):
        bpy.context.evaluated_depsgraph_get()
    _start_over()


def _start_over() -> None:
    """After undo or loading, a result may hold anything. Ask Blender for an update of each."""
    global _all_are_stale
    memories.clear()
    _all_are_stale = True
    for result in filter(is_live, bpy.data.objects):
        migrate(result)
        result.update_tag(refresh={"OBJECT"})


HANDLERS = (
    (bpy.app.handlers.depsgraph_update_post, _after_update),
    (bpy.app.handlers.frame_change_post, _after_update),
    (bpy.app.handlers.load_post, _after_load),
    (bpy.app.handlers.undo_pre, _before_undo),
    (bpy.app.handlers.redo_pre, _before_undo),
    (bpy.app.handlers.undo_post, _after_undo),
    (bpy.app.handlers.redo_post, _after_undo),
)


def start() -> None:
    """Catch up with what changed while the add-on was disabled."""
    global _all_are_stale
    _all_are_stale = True
    # The file cannot be read while an add-on registers.
    bpy.app.timers.register(_start_over)


def stop() -> None:
    """Let go of all that is remembered. The results stay as they are."""
    if bpy.app.timers.is_registered(_start_over):
        bpy.app.timers.unregister(_start_over)
    memories.clear()
