"""Making undo take back what an update wrote, too. A link left in place would crash Blender.

Blender stores an undo step before it calls the handlers, so the step lacks what they write. And
undo leaves a data-block as it is in memory if two steps agree on it:

                           step 1    step 2: New Material    handler    undo to step 1
    the cage's material      -               M                  M       read again: -
    the result's material    -               -                  M       left: M, now freed

With Global Undo off, Blender reads the whole step instead. That is slower, so it is asked for only
once a result has gained a link, or an update has changed one of the user's own objects.

From then on, every step must be read whole, until a file is loaded. A whole reading moves all
data-blocks, so the stored steps hold freed addresses. A partial reading that happens to reuse one
breaks a link between any two objects, or crashes.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import bpy

from ..eligibility import is_live


@dataclass
class _State:
    stored_links: set[tuple[int, int]] = field(default_factory=set)
    """The results' links that are known to be in an undo step."""
    reads_whole: bool = False
    has_switched_off: bool = False


_state = _State()


def start_history() -> None:
    """After loading, before any update has written."""
    _state.stored_links, _state.reads_whole = _links(bpy.data.objects), False


def note_stored(results: Iterable[bpy.types.Object]) -> None:
    """For an operator that has updated these results itself, so that its step holds their links."""
    _state.stored_links |= _links(results)


def require_whole_reading() -> None:
    """For an update that changes more than a result: no later update would take that back."""
    _state.reads_whole = True


def prepare() -> None:
    """Before undo or redo: ask for a whole reading, if one is needed."""
    if not _state.reads_whole:
        _state.reads_whole = not _links(bpy.data.objects) <= _state.stored_links
    if _state.reads_whole and bpy.context.preferences.edit.use_global_undo:
        _set_global_undo(False)
        _state.has_switched_off = True


def finish() -> None:
    """After it, before any update has written: give the user's preference back."""
    if _state.has_switched_off:
        _set_global_undo(True)
        _state.has_switched_off = False
    if not _state.reads_whole:
        _state.stored_links = _links(bpy.data.objects)


def _links(objects: Iterable[bpy.types.Object]) -> set[tuple[int, int]]:
    """(user, used) as ``session_uid``, where the user is a result among these, or its data."""
    written_to = {block for obj in filter(is_live, objects) for block in (obj, obj.data)}
    if not written_to:
        return set()
    return {
        (user.session_uid, used.session_uid)
        for used, users in bpy.data.user_map().items()
        for user in users & written_to
    }


def _set_global_undo(is_on: bool) -> None:
    preferences = bpy.context.preferences
    was_dirty = preferences.is_dirty
    preferences.edit.use_global_undo = is_on
    preferences.is_dirty = was_dirty
