"""Bringing a live result up to date with its cage, with as little work as will do."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...nucc_core.errors import InputError
from ...nucc_core.settings import Settings
from ..eligibility import cage_of, is_live, live_settings
from ..geometry import Geometry
from ..jobs import left_alone_notes, make_jobs
from ..jobs.base import Job
from ..kinds import kind_of
from ..properties import core_settings
from .links import tie
from .memory import Memory, Part
from .properties import FORMAT_VERSION


def follow(
    result: bpy.types.Object, depsgraph: bpy.types.Depsgraph, memory: Memory, cage_changed: bool
) -> None:
    """Update the result. If its cage cannot be refined, raise before anything is written."""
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
    levels = properties.render_levels if depsgraph.mode == "RENDER" else properties.levels
    settings = core_settings(properties, levels=levels)
    request = settings, depsgraph.mode, cage.original.session_uid, result.data.session_uid
    if request == memory.request and not cage_changed:
        return
    memory.request = request

    cages = kind_of(result).read_evaluated(cage, depsgraph)
    jobs = make_jobs(cages, settings)
    # Taken out while they are worked on, so that a failure leaves nothing half updated in memory.
    before, memory.parts = memory.parts, []
    if len(before) != len(cages):
        before = []
    earlier: list[Part | None] = [*before] or [None] * len(cages)
    parts = [_refined(*each, settings) for each in zip(cages, jobs, earlier, strict=True)]
    _write(result, cage, memory, parts, before)
    memory.parts = parts
    notes = [note for part in parts if part.refinement for note in part.refinement.notes]
    memory.message = "; ".join(dict.fromkeys(left_alone_notes(jobs) + notes))


def _checked_cage(result: bpy.types.Object) -> bpy.types.Object:
    cage = cage_of(result)
    if live_settings(result).version > FORMAT_VERSION:
        raise InputError("it was made by a newer NUCC; update the add-on")
    if cage is None:
        raise InputError("its cage is gone; pick another, or apply the result")
    if cage.type != result.type or is_live(cage):
        raise InputError(f"{cage.name} cannot be its cage; pick a plain object of the same type")
    if result.data.library:
        raise InputError("it is linked from a library, and stays as it was saved there")
    if getattr(result.data, "shape_keys", None):
        raise InputError("an update would ruin its shape keys; put them on the cage, or apply it")
    if result.mode != "OBJECT":
        raise InputError("it is being edited, and edits will not last; edit the cage, or apply it")
    return cage


def _refined(cage: Geometry[Any], job: Job, before: Part | None, settings: Settings) -> Part:
    if settings.levels == 0 or not job.has_work:
        return Part(cage, job, None)
    if not (before and before.refinement and before.job.can_replace(job)):
        return Part(cage, job, job.positions(cage.points, settings))
    if before.refinement.settings == settings and np.array_equal(before.cage.points, cage.points):
        return replace(before, cage=cage)
    return Part(cage, before.job, before.job.positions(cage.points, settings, before.refinement))


def _write(
    result: bpy.types.Object,
    cage: bpy.types.Object,
    memory: Memory,
    parts: list[Part],
    before: list[Part],
) -> None:
    kind = kind_of(result)
    # A linked duplicate shares its data, but has settings of its own.
    if result.data.users - result.data.use_fake_user > 1:
        result.data = result.data.copy()
    kind.match(result, cage)
    materials = [slot.material and slot.material.original for slot in cage.material_slots]
    only_moved = (
        memory.data_id == result.data.session_uid
        and materials == list(result.data.materials)
        and len(parts) == len(before)
        and all(map(_same_but_for_positions, parts, before))
    )
    if only_moved:
        moved = [
            replace(new.cage, points=new.refinement.points)
            for new, old in zip(parts, before, strict=True)
            if new.refinement and new.refinement is not old.refinement
        ]
        if moved:
            kind.move(result, moved)
        return

    results = [p.job.result(p.cage, p.refinement) if p.refinement else p.cage for p in parts]
    if materials != list(result.data.materials):
        result.data.materials.clear()
        for material in materials:
            result.data.materials.append(material)
    kind.write(result, results)
    memory.data_id = result.data.session_uid


def _same_but_for_positions(new: Part, old: Part) -> bool:
    if new.refinement:
        return new.job is old.job and new.cage.same_values(old.cage)
    unmoved = new.cage.same_topology(old.cage) and np.array_equal(new.cage.points, old.cage.points)
    return not old.refinement and unmoved and new.cage.same_values(old.cage)
