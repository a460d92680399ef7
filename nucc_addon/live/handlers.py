"""When live results are updated. Blender calls these only after something has changed.

What a handler writes is evaluated in a second pass that calls no handler, and an update that finds
nothing new writes nothing. So an update never triggers another; see `_pass_down_chains`.
"""

import traceback
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..eligibility import cage_of, is_live
from ..stage import is_stage
from . import interface_lock, undo
from .inheritance import inherit
from .links import is_cage, release
from .memory import Memory, delete_spent_hair, memories
from .migration import migrate

# Of results that each shape the next one's cage. It ends a ring of them.
_LONGEST_CHAIN = 4

_all_are_stale = True
_is_evaluating = False


@persistent
def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    global _all_are_stale
    if _is_evaluating or is_stage(scene):
        return
    if depsgraph.mode != "RENDER" and bpy.app.is_job_running("RENDER"):
        # The render owns the results until it is done.
        _all_are_stale = True
        return
    delete_spent_hair()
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

    results = list(filter(is_live, objects))
    for result in results:
        relinked |= _update(result, depsgraph, reshaped)
    if memories:
        _pass_on_settings({obj.session_uid for obj in objects}, depsgraph)
        _pass_down_chains(results, depsgraph)
    if depsgraph.mode == "RENDER":
        return
    if relinked and (memories or any(map(is_cage, objects))):
        _clear_away()
    if relinked or (memories and interface_lock.have_scenes_changed()):
        interface_lock.follow_results()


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
    memory.was_written = False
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
    passed_over = {
        result_id
        for result_id, memory in memories.items()
        if memory.request and memory.cage_id in updated and result_id not in updated
    }
    for result in bpy.data.objects if passed_over else ():
        if result.session_uid in passed_over and (cage := cage_of(result)):
            inherit(result, cage.evaluated_get(depsgraph))


def _pass_down_chains(results: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> None:
    """A cage may be shaped by another result, as by a Curve modifier, and lag a pass behind."""
    global _is_evaluating
    if depsgraph.mode == "RENDER" and depsgraph.scene.render.use_persistent_data:
        return  # A pass of our own would hide from the renderer what has changed.
    for _ in range(_LONGEST_CHAIN):
        written = {r.session_uid for r in results if memories[r.session_uid].was_written}
        waiting = {uid for uid, memory in memories.items() if memory.shaped_by & written}
        if not waiting:
            return
        _is_evaluating = True
        try:
            depsgraph.update()
        finally:
            _is_evaluating = False
        results = [obj for obj in bpy.data.objects if obj.session_uid in waiting and is_live(obj)]
        for result in results:
            _update(result, depsgraph, {cage_of(result)})


def _clear_away() -> None:
    """Forget deleted results, and release the cages that none follows any more."""
    release(bpy.data.objects)
    present = {result.session_uid for result in filter(is_live, bpy.data.objects)}
    for gone in memories.keys() - present:
        del memories[gone]


@persistent
def _after_load(*_: Any) -> None:
    undo.start_history()
    memories.clear()
    _catch_up()


@persistent
def _before_undo(*_: Any) -> None:
    delete_spent_hair()
    undo.prepare()


@persistent
def _after_undo(*_: Any) -> None:
    kept = undo.finish()
    for result_id in [uid for uid, memory in memories.items() if memory.data_id not in kept]:
        del memories[result_id]
    _catch_up()


def _catch_up() -> None:
    """After undo or loading, a result may be out of date. Ask Blender for an update of each."""
    global _all_are_stale
    results = list(filter(is_live, bpy.data.objects))
    # Without a window, loading leaves no depsgraph, and a new one calls no handler the first time.
    if results and bpy.context.view_layer and not bpy.context.view_layer.depsgraph:
        bpy.context.evaluated_depsgraph_get()
    _all_are_stale = True
    for result in results:
        migrate(result)
        result.update_tag(refresh={"OBJECT"})
    interface_lock.follow_results()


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
    bpy.app.timers.register(_catch_up)


def stop() -> None:
    """Let go of all that is remembered. The results stay as they are."""
    if bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.unregister(_catch_up)
    undo.store_step()
    memories.clear()
