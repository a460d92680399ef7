"""Making undo take back what an update wrote, too. A link left in place would crash Blender.

Blender stores an undo step before it calls the handlers, so the step lacks what they write. And
undo leaves a data-block as it is in memory if two steps agree on it:

                           step 1    step 2: New Material    handler    undo to step 1
    the cage's material      -               M                  M       read again: -
    the result's material    -               -                  M       left: M, now freed

With Global Undo off, Blender reads the whole step instead. That is slower, so it is switched off
only for the length of one undo, and only if something has happened since the last whole reading:
a result or cage has gained a link, or an update has changed one of the user's own objects.
"""

from dataclasses import dataclass, field

import bpy

from ..eligibility import cage_of, is_live


@dataclass
class _State:
    stored_links: set[tuple[int, int]] = field(default_factory=set)
    """The links that the last whole reading, of a file or a step, brought."""
    scene_addresses: set[int] | None = None
    """Where the scenes were in memory. Set only while Global Undo is switched off."""


_state = _State()


def prepare() -> None:
    """Before undo or redo: ask for a whole reading, unless every link is known to be stored."""
    if bpy.context.preferences.edit.use_global_undo and not _links() <= _state.stored_links:
        _state.scene_addresses = _scene_addresses()
        _set_global_undo(False)


def finish() -> None:
    """After it: give the user's preference back."""
    addresses, _state.scene_addresses = _state.scene_addresses, None
    if addresses is None:
        return
    _set_global_undo(True)
    # A whole reading moves every data-block. A step within Edit Mode reads none.
    if addresses != _scene_addresses():
        note_whole_reading()


def note_whole_reading() -> None:
    """For when all has just been read, and no update has written yet."""
    _state.stored_links = _links()


def require_whole_reading() -> None:
    """For an update that changes more than a result: no later update would take that back."""
    _state.stored_links = set()


def _links() -> set[tuple[int, int]]:
    """(user, used) as ``session_uid``, where the user is a result, a cage or their data."""
    results = list(filter(is_live, bpy.data.objects))
    if not results:
        return set()
    objects = [*results, *filter(None, map(cage_of, results))]
    written_to = {*objects, *(obj.data for obj in objects)}
    return {
        (user.session_uid, used.session_uid)
        for used, users in bpy.data.user_map().items()
        for user in users & written_to
    }


def _scene_addresses() -> set[int]:
    return {scene.as_pointer() for scene in bpy.data.scenes}


def _set_global_undo(is_on: bool) -> None:
    preferences = bpy.context.preferences
    was_dirty = preferences.is_dirty
    preferences.edit.use_global_undo = is_on
    preferences.is_dirty = was_dirty
