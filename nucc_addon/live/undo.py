"""Making undo safe from what updates write. A link left in place would crash Blender.

Blender stores an undo step before it calls the handlers, so the step lacks what they write. And
undo *keeps* a data-block as it is in memory if two steps agree on it:

                           step 1    step 2: New Material    handler    undo to step 1
    the cage's material      -               M                  M       read again: -
    the result's material    -               -                  M       kept: M, now freed

So links that may be in no step are lifted before undo, and put back where both ends are still
there. The next update mends whatever else is out of date on a result. It could not mend a change to
one of the artist's own objects, so that is taken back here, when undo takes back its cause.

Python cannot tell when a step is stored. Only loading and undo show what the steps hold.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import bpy

from ..eligibility import is_live
from .records import has_record, record_of
from .slots import Link, Slot, material_slots, slots

Blocks = dict[int, Any]
"""Data-blocks by ``session_uid``."""
TakeBack = Callable[[Any, Blocks], None]
"""Given the changed data-block and all others. It must hold no Blender data itself."""

# A custom property that is in no step, so a data-block that has it after undo was kept.
_KEPT = "nucc_kept"


class _SideEffect(NamedTuple):
    cause: int
    stamp: int
    changed: int
    take_back: TakeBack


@dataclass
class _History:
    """Every key, and every data-block among the values, is a ``session_uid``."""

    stored_links: dict[int, set[object]] = field(default_factory=dict)
    """The links of a data-block that the steps are known to hold."""
    stored_data: dict[int, int] = field(default_factory=dict)
    """The data that a result had before an update gave it other data."""
    side_effects: list[_SideEffect] = field(default_factory=list)
    lifted_links: dict[int, dict[object, Any]] = field(default_factory=dict)
    """During undo: all the slots of a data-block, if any of them was emptied."""
    lifted_data: dict[int, int] = field(default_factory=dict)
    """During undo: the data that a result is to get back."""


_history = _History()


def start_history() -> None:
    """When the results are as a file or a step has them, before any update has written."""
    global _history
    _history = _History()
    note_stored(filter(is_live, bpy.data.objects))


def note_stored(results: Iterable[bpy.types.Object]) -> None:
    """For an operator that has updated these results itself, so that its step holds their links."""
    for result in results:
        for block in (result, result.data):
            _history.stored_links[block.session_uid] = _links(slots(block))


def note_side_effect(cause: Any, changed: Any, take_back: TakeBack) -> None:
    """For an update that changes the artist's own data because of what was done to a result."""
    record = record_of(cause)
    record.stamp += 1
    effect = _SideEffect(cause.session_uid, record.stamp, changed.session_uid, take_back)
    _history.side_effects.append(effect)


def holds_stored_data(result: bpy.types.Object) -> bool:
    """Whether an undo step may need the result's present data, so that it must not be deleted."""
    stored = _history.stored_data.get(result.session_uid)
    return stored == result.data.session_uid or stored not in _all_blocks()


def replace_data(result: bpy.types.Object, data: Any) -> None:
    """Give a result new data in an update."""
    if holds_stored_data(result):
        _history.stored_data[result.session_uid] = result.data.session_uid
    result.data = data


def prepare() -> None:
    """Before undo or redo: lift the links that it could leave dangling."""
    for block, its_slots in _written_to():
        block[_KEPT] = True
        if unstored := _unstored(block, its_slots):
            _history.lifted_links[block.session_uid] = {s.path: s.value() for s in its_slots}
            for slot in reversed(unstored):
                slot.put(None)
    blocks = _all_blocks()
    for result_id, data_id in [*_history.stored_data.items()]:
        if result_id not in blocks or data_id not in blocks:
            del _history.stored_data[result_id]
        elif is_live(result := blocks[result_id]) and result.mode == "OBJECT":
            _history.lifted_data[result_id], result.data = result.data.session_uid, blocks[data_id]


def finish() -> set[int]:
    """After it, before any update has written. Returns the data-blocks that were kept."""
    before, blocks = _history, _all_blocks()
    kept = {uid for uid, block in blocks.items() if block.pop(_KEPT, False)}
    start_history()
    # What was read again is as the steps have it. The rest may still be in none.
    _history.side_effects = [e for e in before.side_effects if {e.cause, e.changed} <= kept]
    _history.stored_data = {uid: data for uid, data in before.stored_data.items() if uid in kept}

    for result_id, data_id in before.lifted_data.items():
        if result_id in kept and data_id in blocks:
            blocks[result_id].data = blocks[data_id]
    for uid in kept.intersection(before.lifted_links):
        _put_back(blocks[uid], before.lifted_links[uid], blocks)
    for effect in reversed(before.side_effects):
        if effect.changed in kept and _is_undone(effect, blocks):
            effect.take_back(blocks[effect.changed], blocks)
    return kept


def store_step() -> None:
    """Before the handlers go, after which nothing could lift a link: put all links in a step."""
    push: Any = bpy.ops.ed.undo_push
    is_at_risk = _history.stored_data or _history.side_effects
    if (is_at_risk or any(_unstored(*each) for each in _written_to())) and push.poll():
        # In Edit Mode, a step holds the whole file only if a data-block has come or gone.
        bpy.data.texts.remove(bpy.data.texts.new("NUCC"))
        push(message="Disable NUCC")
    start_history()


def _written_to() -> list[tuple[Any, list[Slot]]]:
    """The data-blocks that an update may have changed, and the slots that it may have filled."""
    blocks, results = _all_blocks(), filter(is_live, bpy.data.objects)
    own = [block.session_uid for result in results for block in (result, result.data)]
    finders = {effect.changed: material_slots for effect in _history.side_effects}
    finders |= dict.fromkeys([*own, *_history.stored_data.values()], slots)
    local = (uid for uid in finders if uid in blocks and not blocks[uid].library)
    return [(blocks[uid], list(finders[uid](blocks[uid]))) for uid in local]


def _links(its_slots: Iterable[Slot]) -> set[object]:
    return {(slot.path, value) for slot in its_slots if isinstance(value := slot.value(), Link)}


def _unstored(block: Any, its_slots: list[Slot]) -> list[Slot]:
    stored = _history.stored_links.get(block.session_uid, set())
    return [slot for slot in its_slots if not _links([slot]) <= stored]


def _put_back(block: Any, values: dict[object, Any], blocks: Blocks) -> None:
    for slot in slots(block):
        if (value := values.get(slot.path)) not in (None, slot.value()):
            slot.put(blocks.get(value.target) if isinstance(value, Link) else value)


def _is_undone(effect: _SideEffect, blocks: Blocks) -> bool:
    cause = blocks.get(effect.cause)
    return cause is not None and has_record(cause) and record_of(cause).stamp < effect.stamp


def _all_blocks() -> Blocks:
    lists = (prop.identifier for prop in bpy.data.bl_rna.properties if prop.type == "COLLECTION")
    return {block.session_uid: block for name in lists for block in getattr(bpy.data, name)}
