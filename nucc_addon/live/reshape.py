"""A live result's geometry and materials, redone only where the cage differs from before."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...nucc_core import Settings
from ...nucc_core.methods import resolved
from ..eligibility import live_settings
from ..geometry import Geometry
from ..jobs import left_alone_notes, make_jobs
from ..jobs.base import Job
from ..kinds import kind_of
from ..kinds.curve_arrays import curve_sizes
from .edits import note_written
from .memory import Memory, Part, spent_hair
from .records import record_of
from .undo import holds_stored_data, replace_data


def reshape(
    result: bpy.types.Object,
    cage: bpy.types.Object,
    depsgraph: bpy.types.Depsgraph,
    settings: Settings,
    memory: Memory,
) -> None:
    """Refine the evaluated cage into the result, and remember how."""
    cages = kind_of(result).read_evaluated(cage, depsgraph)
    settings = _with_pick(result, cages, settings)
    before = memory.parts if len(memory.parts) == len(cages) else []
    # Taken out while they are worked on, so that a failure leaves nothing half updated in memory.
    memory.parts = []
    parts = _refined_parts(cages, settings, before)
    memory.was_written = _write(result, cage, memory, parts, before)
    if memory.was_written:
        memory.data_id, memory.caught_up = result.data.session_uid, {depsgraph.as_pointer()}
    memory.parts, memory.failure, memory.may_be_edited = parts, "", False
    notes = [note for part in parts if part.refinement for note in part.refinement.notes]
    notes += [hint for part in parts for hint in part.job.hints]
    memory.notes = list(dict.fromkeys(left_alone_notes([part.job for part in parts]) + notes))


def _with_pick(
    result: bpy.types.Object, cages: list[Geometry[Any]], settings: Settings
) -> Settings:
    """Auto picks once and the result stores it, so that no edit or pose flips the method."""
    if settings.method != "auto":
        return settings
    live = live_settings(result)
    if not live.picked:
        mesh = (cages[0].topology, cages[0].points) if result.type == "MESH" else ()
        live.picked = resolved(settings, *mesh).method.upper()
    return replace(settings, method=live.picked.lower())


def _refined_parts(
    cages: list[Geometry[Any]], settings: Settings, before: list[Part]
) -> list[Part]:
    # Blender reports every cage as changed after undo, and when any object comes or goes.
    if before and before[0].settings == settings and all(map(_is_same_cage, cages, before)):
        return before
    earlier: list[Part | None] = [*before] or [None] * len(cages)
    jobs = make_jobs(cages, settings)
    return [_refined(*each, settings) for each in zip(cages, jobs, earlier, strict=True)]


def _refined(cage: Geometry[Any], job: Job, before: Part | None, settings: Settings) -> Part:
    uses_levels = not settings.tolerance and settings.output == "poly"
    if (uses_levels and settings.levels == 0) or not job.has_work:
        return Part(cage, settings, job, None)
    if not (before and before.refinement and before.job.can_replace(job)):
        return Part(cage, settings, job, job.positions(cage.points, settings))
    if before.settings == settings and np.array_equal(before.cage.points, cage.points):
        return replace(before, cage=cage)
    refinement = before.job.positions(cage.points, settings, before.refinement)
    return Part(cage, settings, before.job, refinement)


def _write(
    result: bpy.types.Object,
    cage: bpy.types.Object,
    memory: Memory,
    parts: list[Part],
    before: list[Part],
) -> bool:
    """Write what differs from the parts that were there before. Returns whether anything did."""
    kind = kind_of(result)
    kind.match(result, cage)
    materials = [slot.material and slot.material.original for slot in cage.material_slots]
    has_slots = len(result.material_slots) == len(materials)  # Undo can leave it too many.
    has_materials = has_slots and materials == list(result.data.materials)
    has_parts = memory.data_id and len(parts) == len(before)
    if has_materials and has_parts and all(map(_same_but_for_positions, parts, before)):
        moved = [
            replace(new.cage, points=(new.refinement or new.cage).points)
            for new, old in zip(parts, before, strict=True)
            if memory.may_be_edited or new.refinement is not old.refinement
        ]
        if moved:
            kind.move(result, moved)
        return bool(moved)

    results = [_whole(part) for part in parts]
    if _needs_new_data(result, results):
        _set_data_aside(result)
    if not has_materials:
        result.data.materials.clear()
        for material in materials:
            result.data.materials.append(material)
    kind.write(result, results)
    note_written(result)
    return True


def _needs_new_data(result: Any, results: list[Geometry[Any]]) -> bool:
    """Blender 4.2 cannot resize hair, so writing it deletes the data of the last update."""
    hair = result.data
    if result.type != "CURVES" or hasattr(hair, "resize_curves"):
        return False
    return not np.array_equal(curve_sizes(hair.curve_offset_data), results[0].topology.sizes)


def _set_data_aside(result: Any) -> None:
    """Give the result a copy to delete instead, which neither the depsgraph nor undo knows."""
    old, name = result.data, result.data.name
    copy = kind_of(result).copy(old)
    if record_of(old).written and holds_stored_data(result):
        replace_data(result, copy)
    else:
        result.data = copy
        spent_hair.add(old.session_uid)
        old.name, copy.name = f"{name} (spent)", name


def _whole(part: Part) -> Geometry[Any]:
    if part.refinement is None:
        return part.cage
    result, _ = part.job.run(part.cage, part.refinement.settings, part.refinement)
    return result


def _same_but_for_positions(new: Part, old: Part) -> bool:
    if new is old:
        return True
    if new.refinement and old.refinement:
        return new.job is old.job and new.job.only_moves(
            old.cage, old.refinement, new.cage, new.refinement
        )
    return not (new.refinement or old.refinement) and _is_same_cage(new.cage, old)


def _is_same_cage(cage: Geometry[Any], part: Part) -> bool:
    is_unmoved = np.array_equal(cage.points, part.cage.points)
    return is_unmoved and cage.same_topology(part.cage) and cage.same_values(part.cage)
